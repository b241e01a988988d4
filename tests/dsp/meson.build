dsp_tests = files('../support/allocations_test.cpp', 'input_path_test.cpp', 'layout_test.cpp')
dsp_tests += files('timing_test.cpp', 'tuning_test.cpp')
dsp_tests += files('upmixer_fixtures.cpp', 'upmixer_properties_test.cpp', 'upmixer_test.cpp')
subdir('core')
subdir('transform')
subdir('analysis')
subdir('transients')
subdir('voice')
subdir('steering')
subdir('render')
subdir('decorrelation')
subdir('downmix')
subdir('native')
subdir('speakers')
subdir('dynamics')
subdir('headphones')

test('dsp',
  executable('dsp_tests', dsp_tests, dependencies: doctest_dep, override_options: test_options),
  timeout: 600)

subdir('stretch')
