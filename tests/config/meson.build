config_tests = files(
  'app_rules_test.cpp',
  'assignment_test.cpp',
  'config_file_test.cpp',
  'configuration_test.cpp',
  'fuzz/corpus_test.cpp',
  'fuzz/properties.cpp',
  'preset_sound_test.cpp',
  'presets_test.cpp',
  'save_test.cpp',
  'setting_sound_test.cpp',
  'stored_settings_test.cpp',
  'table_test.cpp',
)
test('config',
  executable('config_tests', config_tests,
    cpp_args: '-DUPMIX_SOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
    dependencies: [config_dep, fixtures_dep, dependency('threads')],
    override_options: 'optimization=0'),
  timeout: 120)

reference_files = [upmix, upmixd]
foreach name, target : filled
  reference_files += target
endforeach
test('reference', find_program('reference_test.sh'),
  args: [meson.project_source_root(), meson.project_build_root()], depends: reference_files)

if cpp.get_id() == 'clang'
  executable('config_fuzzer', 'fuzz/properties.cpp', '../support/fuzz_target.cpp',
    dependencies: config_dep, link_args: '-fsanitize=fuzzer', build_by_default: false)
endif
