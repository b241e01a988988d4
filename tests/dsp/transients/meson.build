dsp_tests += files(
  'spectral_predictor_test.cpp', 'transient_detector_test.cpp', 'transient_splitter_test.cpp',
)
