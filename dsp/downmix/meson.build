dsp_sources += files('comb_free_downmix.cpp', 'exact_fold_down.cpp', 'routes.cpp')
