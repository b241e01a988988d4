dsp_sources += files('ducker.cpp', 'subband_reverb.cpp', 'surround_decorrelator.cpp')
