config_sources = files(
  'app_identity.cpp',
  'app_rules.cpp',
  'assignment.cpp',
  'channel_map.cpp',
  'config_file.cpp',
  'configuration.cpp',
  'edit.cpp',
  'last_good.cpp',
  'named_files.cpp',
  'notes.cpp',
  'paths.cpp',
  'presets.cpp',
  'save.cpp',
  'stored_settings.cpp',
  'syntax.cpp',
  'table.cpp',
  'tokens.cpp',
)
config_needs = [engine_dep, dependency('libconfig++', include_type: 'system')]

config_dep = declare_dependency(
  dependencies: [engine_dep],
  # None of this is hot, and it compiles much faster when optimised for size.
  link_with: static_library('config', config_sources, dependencies: config_needs,
    override_options: 'optimization=s'),
)
