dsp_sources += files('extrapolator.cpp', 'transient_detector.cpp', 'transient_splitter.cpp')
