dsp_tests += files('centre_spill_test.cpp', 'stem_renderer_test.cpp')
