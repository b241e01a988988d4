test('base',
  executable('base_tests', 'atomic_file_test.cpp', 'text_test.cpp',
    dependencies: [doctest_dep, base_dep], override_options: 'optimization=0'))
