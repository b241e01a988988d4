dsp_tests += files('crosstalk_canceller_test.cpp')
