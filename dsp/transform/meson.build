dsp_sources += files('convolver.cpp', 'filter_design.cpp', 'qmf.cpp', 'qmf_fractional_delay.cpp', 'stft.cpp')
