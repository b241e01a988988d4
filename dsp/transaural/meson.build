dsp_sources += files('crosstalk_canceller.cpp', 'crosstalk_filters.cpp')
