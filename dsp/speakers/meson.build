dsp_sources += files(
  'bass_feed.cpp', 'bass_manager.cpp', 'bass_redirect.cpp', 'keep_alive.cpp', 'limiter.cpp',
  'speaker_trims.cpp',
)
