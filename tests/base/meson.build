test('base',
  executable('base_tests', 'text_test.cpp',
    dependencies: [doctest_dep, base_dep], override_options: 'optimization=0'))
