dsp_tests += files('voice_stem_test.cpp')
