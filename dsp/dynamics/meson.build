dsp_sources += files('leveller.cpp', 'loudness_meter.cpp', 'scene_tracker.cpp', 'voice_lead.cpp')
