test('stretch',
  executable('stretch_tests',
    'attack_separator_test.cpp',
    'reinsertion_test.cpp',
    'tempo_and_pitch_test.cpp',
    'time_map_test.cpp',
    dependencies: [doctest_dep, stretch_dep], override_options: test_options),
  timeout: 600)
