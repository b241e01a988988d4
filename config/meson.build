config_sources = files(
  'assignment.cpp',
  'built_in_presets.cpp',
  'channel_map.cpp',
  'configuration.cpp',
  'encoding.cpp',
  'paths.cpp',
  'presets.cpp',
  'table.cpp',
  'text.cpp',
  'value.cpp',
)
config_needs = [dsp_dep, fmt_dep, dependency('libconfig++', include_type: 'system')]

config_dep = declare_dependency(
  dependencies: [dsp_dep, fmt_dep],
  # None of this is hot, and it compiles much faster when optimised for size.
  link_with: static_library('config', config_sources, dependencies: config_needs,
    override_options: 'optimization=s'),
)
