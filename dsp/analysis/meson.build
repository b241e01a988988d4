dsp_sources += files(
  'adaptive_estimator.cpp',
  'band_estimator.cpp',
  'bands.cpp',
  'channel_aligner.cpp',
  'event_integrator.cpp',
  'frequency_smoother.cpp',
  'stereo_powers.cpp',
)
