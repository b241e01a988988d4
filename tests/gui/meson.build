# The window itself is tested in ../live.
if has_gui and meson.can_run_host_binaries()
  test('desktop-files', find_program('desktop_files_test.sh'),
    args: [desktop_file, metainfo_file, message_template])
  test('gui',
    executable('gui_tests', 'setting_words_test.cpp', gui_words,
      dependencies: [config_dep, doctest_dep], override_options: 'optimization=0'))
endif
