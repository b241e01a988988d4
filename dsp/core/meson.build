dsp_sources += files('levels.cpp', 'mix_bus.cpp', 'ramp.cpp', 'simd.cpp')
