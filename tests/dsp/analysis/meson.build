dsp_tests += files(
  'channel_aligner_test.cpp',
  'event_integrator_test.cpp',
  'frequency_smoother_test.cpp',
)
