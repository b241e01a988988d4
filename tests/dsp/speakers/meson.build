dsp_tests += files('bass_manager_test.cpp', 'limiter_test.cpp', 'speaker_trims_test.cpp')
