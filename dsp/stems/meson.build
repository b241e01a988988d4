dsp_sources += files('stem_separator.cpp')
