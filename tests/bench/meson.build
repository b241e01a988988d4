# No test runs the benchmark, so sanitizer builds leave it out.
build_measurers = get_option('b_sanitize') == 'none'

figures_dep = declare_dependency(
  dependencies: [fmt_dep, sound_file_dep],
  link_with: static_library('figures', 'placed_sources.cpp', 'programme.cpp', 'recordings.cpp',
    'table.cpp', dependencies: [fmt_dep, sound_file_dep], override_options: test_options,
    build_by_default: build_measurers),
)
executable('bench', 'contender.cpp', 'cost.cpp', 'main.cpp', 'speakers.cpp', 'two_speakers.cpp',
  dependencies: [figures_dep, hrtf_dep], override_options: test_options,
  build_by_default: build_measurers)
if have_plugins
  executable('plugin_making', 'plugin_making.cpp', dependencies: base_dep,
    override_options: test_options, build_by_default: build_measurers)
endif
