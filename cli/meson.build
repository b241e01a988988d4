cli_sources = files(
  'progress_bar.cpp',
  'render.cpp',
)
subdir('audio')
subdir('control')
subdir('routing')
subdir('setup')
flac_dep = dependency('flac', include_type: 'system')
cli_deps = [client_dep, config_dep, dsp_dep, flac_dep, fmt_dep, hrtf_dep, pipewire_dep,
  sndfile_dep, stretch_dep]

cli_dep = declare_dependency(
  dependencies: cli_deps,
  link_with: static_library('cli', cli_sources, dependencies: cli_deps),
)

# Parsing arguments takes no time to run, and optimising CLI11 takes long to compile.
upmix = executable('upmix', 'main.cpp',
  dependencies: [cli_dep, cli11_dep], override_options: 'optimization=0', install: true)
