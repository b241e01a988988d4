dsp_tests = files('../support/allocations_test.cpp', 'input_path_test.cpp', 'layout_test.cpp')
dsp_tests += files('heights_test.cpp', 'sound_field_test.cpp', 'timing_test.cpp', 'tuning_test.cpp')
dsp_tests += files('passive_path_test.cpp', 'upmixer_properties_test.cpp', 'upmixer_test.cpp')
dsp_tests += files('dump_test.cpp')
fixture_sources = files('upmixer_fixtures.cpp')
subdir('core')
subdir('transform')
subdir('analysis')
subdir('transients')
subdir('voice')
subdir('steering')
subdir('stems')
subdir('render')
subdir('decorrelation')
subdir('downmix')
subdir('native')
subdir('speakers')
subdir('dynamics')
subdir('headphones')
subdir('transaural')

fixtures_dep = declare_dependency(
  dependencies: doctest_dep,
  link_with: static_library('fixtures', fixture_sources, dependencies: signals_dep,
    override_options: test_options),
)

test('dsp',
  executable('dsp_tests', dsp_tests, dependencies: fixtures_dep, override_options: test_options),
  timeout: 600)

subdir('stretch')
