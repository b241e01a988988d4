dsp_sources += files('centre_spill.cpp', 'speaker_pairs.cpp', 'stem_renderer.cpp')
