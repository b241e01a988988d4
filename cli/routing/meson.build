cli_sources += files(
  'app_preset.cpp',
  'audio_session.cpp',
  'default_sink.cpp',
  'route.cpp',
  'speaker_stream.cpp',
  'speaker_test.cpp',
  'test_burst.cpp',
)
