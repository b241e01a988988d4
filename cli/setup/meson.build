cli_sources += files(
  'diagnosis.cpp',
  'doctor.cpp',
  'probe.cpp',
  'profiles.cpp',
  'routing_script.cpp',
  'saved_settings.cpp',
  'session_manager.cpp',
  'setup.cpp',
  'virtual_surround.cpp',
  'watch.cpp',
)
cli_sources += wireplumber_files_source
