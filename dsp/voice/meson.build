dsp_sources += files(
  'int8_matrix.cpp',
  'voice_bands.cpp',
  'voice_detector.cpp',
  'voice_features.cpp',
  'voice_network.cpp',
  'voice_regridder.cpp',
  'voice_weights.cpp',
)
dsp_sources += custom_target('voice_weights_file',
  input: 'weights.bin',
  output: 'voice_weights_file.cpp',
  command: [find_program('embed-weights'), '@INPUT@'],
  capture: true,
)
