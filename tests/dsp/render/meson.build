dsp_tests += files('spill_test.cpp', 'stem_renderer_test.cpp')
