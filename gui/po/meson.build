# A translation is LANGUAGE.po in this folder, with its name in LINGUAS.
translations = meson.current_source_dir()
i18n.gettext(text_domain)

if meson.can_run_host_binaries()
  list_messages = executable('list_messages', '../list_messages.cpp', gui_words,
    dependencies: config_dep, override_options: 'optimization=0', build_by_default: false)
  table_messages = custom_target('table_messages', output: 'settings-table.cpp',
    command: list_messages, capture: true)
  message_template = custom_target('message_template', output: text_domain + '.pot',
    input: [gui_sources, table_messages, '../data' / app_id + '.desktop.in',
      '../data' / app_id + '.metainfo.xml.in'],
    command: [find_program('xgettext'), '--keyword=tr', '--from-code=UTF-8', '--add-location=never',
      '--package-name=upmixd', '--output=@OUTPUT@', '@INPUT@'])
endif
