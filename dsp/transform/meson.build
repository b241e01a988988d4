dsp_sources += files('qmf.cpp', 'qmf_fractional_delay.cpp', 'stft.cpp')
