test('pipewire',
  executable('pipewire_tests', 'rendezvous_test.cpp',
    dependencies: doctest_dep, override_options: 'optimization=0'))
