dsp_tests += files(
  'bands_test.cpp',
  'channel_aligner_test.cpp',
  'leaky_integrator_test.cpp',
  'frequency_smoother_test.cpp',
  'pair_finder_test.cpp',
  'partial_resolver_test.cpp',
  'rear_presence_test.cpp',
)
