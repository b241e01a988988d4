test('hrtf',
  executable('hrtf_tests', 'default_head_test.cpp', 'headphones_test.cpp', 'load_test.cpp',
    'room_test.cpp', 'sofa_test.cpp', 'tracking_test.cpp', 'two_speakers_test.cpp',
    dependencies: [doctest_dep, hrtf_dep], override_options: test_options),
  depends: hdf5_module, env: sanitizer_options, timeout: 300)
