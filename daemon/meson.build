# What the audio thread runs. It needs no PipeWire, so that tests can drive it directly.
live_audio_dep = declare_dependency(
  dependencies: dsp_dep,
  link_with: static_library('live_audio',
    'audio/callback.cpp',
    'audio/engine.cpp',
    'audio/hot_swap.cpp',
    'audio/meters.cpp',
    'audio/wiring.cpp',
    dependencies: dsp_dep),
)

# The rest is not hot, and compiles faster when optimised for size.
control_options = ['optimization=s']

# PipeWire's C interface behind small classes. The `upmix` command uses them too.
pipewire_client_dep = declare_dependency(
  dependencies: live_audio_dep,
  link_with: static_library('pipewire_client',
    'pipewire/connection.cpp',
    'pipewire/filter_node.cpp',
    'pipewire/graph.cpp',
    'pipewire/loop.cpp',
    'pipewire/sink_node.cpp',
    'pipewire/stream.cpp',
    dependencies: [live_audio_dep, pipewire_dep], override_options: control_options),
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
    'hrir_cache.cpp',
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
