dsp_tests += files('centre_curves_test.cpp', 'correlation_decoder_test.cpp', 'stereo_upmix_test.cpp',
  'voice_follower_test.cpp')
