dsp_sources += files(
  'centre_scaler.cpp',
  'correlation_decoder.cpp',
  'frame_mix.cpp',
  'frame_steerer.cpp',
  'primary_decoder.cpp',
  'routing.cpp',
  'stereo_upmix.cpp',
  'surround_feed.cpp',
)
