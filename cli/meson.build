cli_sources = files(
  'progress_bar.cpp',
  'render.cpp',
  'render_companions.cpp',
  'render_file.cpp',
  'render_plan.cpp',
  'render_tree.cpp',
)
subdir('calibration')
subdir('control')
subdir('eq')
subdir('routing')
subdir('setup')
subdir('tracking')
cli_deps = [calibration_dep, client_dep, config_dep, curl_dep, dsp_dep, fmt_dep, hrtf_dep,
  media_dep, pipewire_dep, stretch_dep]

cli_dep = declare_dependency(
  dependencies: cli_deps,
  link_with: static_library('cli', cli_sources, dependencies: cli_deps),
)

# Parsing arguments takes no time to run, and optimising CLI11 takes long to compile.
upmix = executable('upmix', 'main.cpp', link_depends: [ffmpeg_module, hdf5_module],
  dependencies: [cli_dep, cli11_dep], override_options: 'optimization=0', install: true)
