test('daemon',
  executable('daemon_tests', 'app_inlets_test.cpp', 'desktop_test.cpp', 'routing_rules_test.cpp',
    'offer_test.cpp', 'speaker_set_test.cpp', 'watchdog_test.cpp', 'world.cpp',
    dependencies: [doctest_dep, daemon_dep], override_options: test_options),
  timeout: 600)
