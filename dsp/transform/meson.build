dsp_sources += files(
  'convolver.cpp', 'fft.cpp', 'filter_design.cpp', 'frame_transform.cpp', 'qmf.cpp',
  'qmf_fractional_delay.cpp', 'stft.cpp',
)
