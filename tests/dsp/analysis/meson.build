dsp_tests += files(
  'bands_test.cpp',
  'channel_aligner_test.cpp',
  'event_integrator_test.cpp',
  'frequency_smoother_test.cpp',
)
