dsp_sources += files('stereo_upmix.cpp')
