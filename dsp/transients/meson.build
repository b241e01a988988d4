dsp_sources += files(
  'spectral_predictor.cpp', 'transient_detector.cpp', 'transient_replacer.cpp',
  'transient_splitter.cpp',
)
