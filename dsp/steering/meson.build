dsp_sources += files(
  'centre_scaler.cpp',
  'correlation_decoder.cpp',
  'frame_mix.cpp',
  'frame_steerer.cpp',
  'primary_decoder.cpp',
  'voice_follower.cpp',
)
