dsp_sources += files('simd.cpp')
