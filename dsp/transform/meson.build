dsp_sources += files('stft.cpp')
