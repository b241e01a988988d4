wireplumber_scripts = files('hide-inlets.lua', 'route.lua')
wireplumber_config = files('upmixd.conf')
wireplumber_data = get_option('datadir') / 'wireplumber'

install_data(wireplumber_scripts, install_dir: wireplumber_data / 'scripts/upmixd')
# WirePlumber 0.4 reads the same folder in another format, and systems with an older PipeWire may
# have that. There `upmix setup` adds the file for the user, once it has seen 0.5.
if libpipewire_dep.version().version_compare('>= 1.2')
  install_data(wireplumber_config, install_dir: wireplumber_data / 'wireplumber.conf.d')
endif

wireplumber_files_source = custom_target('wireplumber_files',
  input: wireplumber_scripts + wireplumber_config,
  output: 'wireplumber_files.cpp',
  command: [find_program('embed-files'), '@INPUT@'],
  capture: true,
)
