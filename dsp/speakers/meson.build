dsp_sources += files(
  'bass_manager.cpp', 'bass_redirect.cpp', 'keep_alive.cpp', 'limiter.cpp', 'linkwitz_riley.cpp',
  'speaker_trims.cpp',
)
