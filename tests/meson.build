cpp.has_header('doctest/doctest.h', required: true)

# Signals and measures, which the benchmark uses too.
signals_dep = declare_dependency(
  dependencies: dsp_dep,
  link_with: static_library('signals',
    'support/measures.cpp', 'support/render.cpp', 'support/scenes.cpp', 'support/scratch_folder.cpp',
    'support/signals.cpp', dependencies: dsp_dep),
)
doctest_dep = declare_dependency(
  dependencies: signals_dep,
  compile_args: '-DDOCTEST_CONFIG_SUPER_FAST_ASSERTS',
  link_with: [
    static_library('doctest_main', 'support/main.cpp', override_options: 'optimization=0'),
    static_library('allocations', 'support/allocations.cpp', include_directories: root_include),
  ],
)
# Test code compiles several times faster this way. What it tests keeps the build's optimisation.
test_options = ['optimization=1']
# LeakSanitizer can crash when it guesses where a module's thread-local storage lies.
sanitizer_options = {
  'LSAN_OPTIONS': 'intercept_tls_get_addr=0:print_suppressions=0:suppressions="@0@"'.format(
    meson.current_source_dir() / 'support/library-leaks.txt'),
  'TSAN_OPTIONS': 'halt_on_error=1:suppressions="@0@"'.format(
    meson.current_source_dir() / 'support/library-races.txt'),
}

test('layers', find_program('layers_test.sh'), args: meson.project_source_root())

subdir('dsp')
if get_option('programs')
  subdir('base')
  subdir('engine')
  subdir('config')
  subdir('hrtf')
  subdir('pipewire')
  subdir('daemon')
  subdir('cli')
  subdir('equaliser')
  subdir('calibration')
  subdir('gui')
  subdir('plugins')
  subdir('packages')
  subdir('live')
  subdir('bench')
endif
