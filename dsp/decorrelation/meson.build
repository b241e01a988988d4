dsp_sources += files(
  'chirp.cpp',
  'ducker.cpp',
  'mono_widener.cpp',
  'subband_reverb.cpp',
  'surround_decorrelator.cpp',
)
