# PipeWire's C interface behind small classes.
libpipewire_dep = dependency('libpipewire-0.3', version: '>= 0.3.65', include_type: 'system')
pipewire_dep = declare_dependency(
  dependencies: engine_dep,
  link_with: static_library('pipewire_client',
    'connection.cpp',
    'context.cpp',
    'default_metadata.cpp',
    'filter_node.cpp',
    'graph.cpp',
    'input_mixer.cpp',
    'loop.cpp',
    'own_links.cpp',
    'params.cpp',
    'pending_writes.cpp',
    'sink_node.cpp',
    'stream.cpp',
    'stream_properties.cpp',
    'transmitter.cpp',
    'wake_lock.cpp',
    'real_time_thread.cpp',
    dependencies: [engine_dep, libpipewire_dep], override_options: 'optimization=s'),
)
