dsp_tests += files('native_path_test.cpp', 'padding_detector_test.cpp', 'phantom_scaler_test.cpp')
