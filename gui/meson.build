adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system',
  required: get_option('gui'))
json_glib_dep = dependency('json-glib-1.0', include_type: 'system', required: get_option('gui'))
has_gui = adwaita_dep.found() and json_glib_dep.found()
if not has_gui
  subdir_done()
endif

app_id = 'org.upmixd.Upmix'
text_domain = 'upmix-gui'
# These need no GTK.
gui_words = files('model/setting_words.cpp', 'model/titles.cpp')
gui_sources = gui_words + files(
  'context.cpp', 'main.cpp', 'main_menu.cpp', 'window.cpp',
  'glib/json.cpp', 'glib/worker.cpp',
  'model/change_keeper.cpp', 'model/command.cpp', 'model/daemon_link.cpp',
  'model/desktop_watch.cpp', 'model/listening.cpp', 'model/render_request.cpp',
  'pages/app_card.cpp', 'pages/apps_page.cpp',
  'pages/calibration_page.cpp', 'pages/calibration_result.cpp',
  'pages/files_page.cpp', 'pages/headphones_page.cpp', 'pages/render_job.cpp',
  'pages/settings_page.cpp', 'pages/sound_page.cpp', 'pages/speaker_row.cpp',
  'pages/speakers_page.cpp', 'pages/start_page.cpp',
  'widgets/choice_row.cpp', 'widgets/compare_button.cpp', 'widgets/correction_search.cpp',
  'widgets/parts.cpp', 'widgets/preset_picker.cpp', 'widgets/problem_banner.cpp',
  'widgets/response_plot.cpp', 'widgets/room_picture.cpp', 'widgets/room_view.cpp',
  'widgets/setting_row.cpp', 'widgets/two_columns.cpp', 'widgets/virtual_surround.cpp',
)
upmix_gui = executable('upmix-gui', gui_sources,
  cpp_args: [
    '-DUPMIX_APP_ID="@0@"'.format(app_id),
    '-DUPMIX_TEXT_DOMAIN="@0@"'.format(text_domain),
    '-DUPMIX_LOCALE_FOLDER="@0@"'.format(get_option('prefix') / get_option('localedir')),
    # The oldest that it runs on. What later releases deprecate has no successor there.
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2', '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  ],
  dependencies: [adwaita_dep, client_dep, fmt_dep, json_glib_dep],
  override_options: 'optimization=1', install: true, install_tag: 'gui')

i18n = import('i18n')
subdir('po')
subdir('data')
