dsp_tests += files('centre_curves_test.cpp')
