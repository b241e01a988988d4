dsp_tests += files(
  'chirp_test.cpp',
  'mono_widener_test.cpp',
  'subband_reverb_test.cpp',
  'surround_decorrelator_test.cpp',
)
