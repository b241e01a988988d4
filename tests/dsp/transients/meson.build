dsp_tests += files('transient_detector_test.cpp', 'transient_splitter_test.cpp')
