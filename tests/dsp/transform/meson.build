dsp_tests += files('stft_test.cpp')
