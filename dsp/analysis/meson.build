dsp_sources += files(
  'adaptive_estimator.cpp',
  'band_estimator.cpp',
  'bands.cpp',
  'channel_aligner.cpp',
  'event_integrator.cpp',
  'frequency_smoother.cpp',
  'pair_finder.cpp',
  'rear_presence.cpp',
  'stereo_powers.cpp',
)
