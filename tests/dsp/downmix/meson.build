dsp_tests += files('comb_free_downmix_test.cpp')
