dsp_sources += files(
  'binaural_cache.cpp', 'binaural_design.cpp', 'binaural_renderer.cpp', 'ear_filters.cpp',
  'early_responses.cpp', 'head_model.cpp', 'late_response.cpp', 'reverb_send.cpp', 'room.cpp',
  'rotation.cpp', 'timbre.cpp',
)
