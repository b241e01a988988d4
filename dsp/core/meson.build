dsp_sources += files('levels.cpp', 'ramp.cpp', 'simd.cpp')
