dsp_sources += files('ear_filters.cpp')
