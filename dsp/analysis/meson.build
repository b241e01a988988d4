dsp_sources += files(
  'adaptive_estimator.cpp',
  'band_estimator.cpp',
  'bands.cpp',
  'bin_splitter.cpp',
  'channel_aligner.cpp',
  'event_integrator.cpp',
  'frequency_smoother.cpp',
  'pair_finder.cpp',
  'partial_resolver.cpp',
  'rear_presence.cpp',
  'stereo_powers.cpp',
)
