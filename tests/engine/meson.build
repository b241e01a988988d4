test('engine',
  executable('engine_tests', 'app_slots_test.cpp', 'hot_swap_test.cpp', 'live_engine_test.cpp',
    'meters_test.cpp', 'table_sound_test.cpp', 'wiring_test.cpp',
    dependencies: [doctest_dep, config_dep], override_options: test_options),
  timeout: 600)

test('hand-over',
  executable('hand_over_tests', 'builder_threads_test.cpp', 'burst_queue_test.cpp',
    'hand_over_test.cpp', 'library_threads_test.cpp', '../../plugins/library/glide_gate.cpp',
    link_with: libupmix,
    dependencies: [doctest_dep, engine_dep], override_options: test_options),
  timeout: 600)
