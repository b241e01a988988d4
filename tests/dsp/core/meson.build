dsp_tests += files('fast_math_test.cpp', 'levels_test.cpp', 'vectors_test.cpp')
