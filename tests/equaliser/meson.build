test('equaliser',
  executable('equaliser_tests', 'curve_test.cpp', 'easyeffects_test.cpp', 'fuzz/properties.cpp',
    'loader_test.cpp', 'reader_test.cpp', 'table_test.cpp',
    cpp_args: '-DUPMIX_CORPUS="@0@"'.format(meson.current_source_dir() / 'fuzz/corpus'),
    dependencies: [doctest_dep, engine_dep, sound_file_dep], override_options: test_options),
  timeout: 300)

if cpp.get_id() == 'clang'
  executable('equaliser_fuzzer', 'fuzz/properties.cpp', '../support/fuzz_target.cpp',
    dependencies: engine_dep, link_args: '-fsanitize=fuzzer', build_by_default: false)
endif
