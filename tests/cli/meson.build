sound_file_dep = declare_dependency(
  dependencies: [signals_dep, sndfile_dep],
  link_with: static_library('sound_file', 'sound_file.cpp',
    dependencies: [signals_dep, sndfile_dep], override_options: test_options),
)

cli_tests = files(
  'audio_test.cpp',
  'bitstream_test.cpp',
  'cinema.cpp',
  'companions_test.cpp',
  'control_test.cpp',
  'damage_test.cpp',
  'eq_test.cpp',
  'film_test.cpp',
  'film_times_test.cpp',
  'formats_test.cpp',
  'input_test.cpp',
  'output_test.cpp',
  'render_test.cpp',
  'setup_test.cpp',
  'tags_test.cpp',
  'tree_test.cpp',
  'workshop.cpp',
)
test('cli',
  executable('cli_tests', cli_tests,
    cpp_args: [
      '-DUPMIX_FOLDER="@0@"'.format(meson.project_build_root() / 'cli'),
      install_paths,
    ],
    dependencies: [cli_dep, doctest_dep, sound_file_dep], override_options: test_options),
  depends: upmix, env: sanitizer_options, timeout: 600)
