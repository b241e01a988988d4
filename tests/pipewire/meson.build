test('pipewire',
  executable('pipewire_tests', 'input_mixer_test.cpp', 'pending_writes_test.cpp',
    'rendezvous_test.cpp',
    dependencies: [doctest_dep, pipewire_dep], override_options: 'optimization=0'))
