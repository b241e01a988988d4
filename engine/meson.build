settings_library = static_library('engine_settings',
  'built_in_presets.cpp', 'setting.cpp', 'table.cpp', 'value.cpp',
  dependencies: [base_dep, dsp_dep], override_options: 'optimization=s')
resampling_dep = declare_dependency(
  link_with: static_library('resampled_response', 'resampled_response.cpp',
    dependencies: [base_dep, dependency('soxr', include_type: 'system')]),
)
subdir('equaliser')
subdir('hrtf')

engine_needs = [base_dep, dsp_dep, hrtf_dep, stretch_dep, dependency('threads')]
engine_dep = declare_dependency(
  dependencies: engine_needs,
  link_with: [
    static_library('engine_control', 'builder.cpp', 'hrir_cache.cpp', 'live_engine.cpp', 'wiring.cpp',
      dependencies: engine_needs, override_options: 'optimization=s'),
    static_library('engine_audio',
      'app_slots.cpp', 'callback.cpp', 'engine.cpp', 'field_meter.cpp', 'hot_swap.cpp', 'meters.cpp',
      dependencies: engine_needs),
    static_library('engine_bitstream', 'bitstream/burst_queue.cpp', 'bitstream/iec61937.cpp',
      dependencies: engine_needs, override_options: 'optimization=2'),
    # Apart, so that a program which plays live does not link the resampler.
    static_library('engine_offline', 'offline.cpp', dependencies: engine_needs),
    equaliser_library,
    settings_library,
  ],
)
