dsp_sources += files(
  'adaptive_estimator.cpp',
  'band_estimator.cpp',
  'bands.cpp',
  'bin_splitter.cpp',
  'channel_aligner.cpp',
  'frequency_smoother.cpp',
  'image_estimator.cpp',
  'leaky_integrator.cpp',
  'pair_finder.cpp',
  'partial_resolver.cpp',
  'rear_presence.cpp',
  'stereo_powers.cpp',
)
