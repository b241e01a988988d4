# No test runs it, so sanitizer builds leave it out.
executable('bench', 'contender.cpp', 'cost.cpp', 'main.cpp', 'quality.cpp', 'table.cpp',
  dependencies: [fmt_dep, sound_file_dep], override_options: test_options,
  build_by_default: get_option('b_sanitize') == 'none')
