dsp_sources += files('centre_spill.cpp', 'speaker_pairs.cpp', 'spill_envelope.cpp')
dsp_sources += files('stem_renderer.cpp', 'surround_spill.cpp')
