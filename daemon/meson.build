# None of this is hot, and it compiles faster when optimised for size.
control_options = ['optimization=s']

# PipeWire's C interface behind small classes. The `upmix` command uses them too.
pipewire_client_dep = declare_dependency(
  dependencies: engine_dep,
  link_with: static_library('pipewire_client',
    'pipewire/connection.cpp',
    'pipewire/filter_node.cpp',
    'pipewire/graph.cpp',
    'pipewire/loop.cpp',
    'pipewire/sink_node.cpp',
    'pipewire/stream.cpp',
    dependencies: [engine_dep, pipewire_dep], override_options: control_options),
)

daemon_needs = [config_dep, hrtf_dep, pipewire_client_dep, systemd_dep, dependency('threads')]
daemon_dep = declare_dependency(
  dependencies: daemon_needs,
  link_with: static_library('daemon',
    'bus/interface.cpp',
    'bus/message.cpp',
    'bus/service.cpp',
    'control.cpp',
    'daemon.cpp',
    'guest_list.cpp',
    'player.cpp',
    'status.cpp',
    'status_log.cpp',
    'system/instance_lock.cpp',
    'system/log.cpp',
    'system/path_watch.cpp',
    'system/service_manager.cpp',
    'target_tracker.cpp',
    dependencies: daemon_needs, override_options: control_options),
)

upmixd = executable('upmixd', 'main.cpp',
  dependencies: [daemon_dep, cli11_dep], override_options: 'optimization=0', install: true)
