dsp_sources += files('comb_free_downmix.cpp')
