dsp_sources += files(
  'ambience_expander.cpp', 'channel_activity.cpp', 'channel_spectra.cpp', 'fold.cpp',
  'multichannel_ratio.cpp', 'native_path.cpp', 'padding_detector.cpp', 'phantom_scaler.cpp',
)
