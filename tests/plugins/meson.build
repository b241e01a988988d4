test('library',
  executable('library_tests', 'library_test.cpp', link_with: libupmix,
    dependencies: [doctest_dep, engine_dep], override_options: test_options),
  env: sanitizer_options, timeout: 600)

if have_plugins
  test('plugins',
    executable('plugin_tests', 'host.cpp', 'plugin_test.cpp',
      cpp_args: ['-DUPMIX_LADSPA="@0@"'.format(ladspa_plugin.full_path()),
        '-DUPMIX_LV2="@0@"'.format(lv2_plugin.full_path())],
      dependencies: [doctest_dep, hrtf_dep, lv2_dep], override_options: test_options),
    depends: [ladspa_plugin, lv2_plugin], env: sanitizer_options, timeout: 600)
endif
