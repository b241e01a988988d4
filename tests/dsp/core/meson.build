dsp_tests += files('vectors_test.cpp')
