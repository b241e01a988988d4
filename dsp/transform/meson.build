dsp_sources += files(
  'biquad_pair.cpp', 'convolver.cpp', 'fft.cpp', 'filter_design.cpp', 'fractional_delay.cpp',
  'frame_transform.cpp', 'least_squares.cpp', 'long_convolver.cpp', 'qmf.cpp',
  'qmf_fractional_delay.cpp', 'split_fft.cpp', 'stft.cpp',
)
