# sd-bus behind small classes.
systemd_dep = dependency('libsystemd', include_type: 'system')
bus_dep = declare_dependency(
  dependencies: engine_dep,
  link_with: static_library('bus', 'bus.cpp', 'message.cpp', 'notifier.cpp', 'object.cpp',
    dependencies: [engine_dep, systemd_dep], override_options: 'optimization=s'),
)
