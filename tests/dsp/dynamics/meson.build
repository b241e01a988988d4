dsp_tests += files('leveller_test.cpp', 'loudness_meter_test.cpp', 'voice_lead_test.cpp')
