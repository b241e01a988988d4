dsp_sources = files(
  'app_path.cpp',
  'bed.cpp', 'format.cpp', 'input_hop.cpp', 'input_path.cpp', 'layout.cpp', 'output_chain.cpp',
  'parameters.cpp', 'passive_path.cpp', 'plan.cpp', 'timing.cpp', 'tuning.cpp',
  'upmix_path.cpp', 'upmixer.cpp',
)
subdir('core')
subdir('transform')
subdir('analysis')
subdir('transients')
subdir('voice')
subdir('steering')
subdir('stems')
subdir('render')
subdir('decorrelation')
subdir('downmix')
subdir('native')
subdir('speakers')
subdir('dynamics')
subdir('equaliser')
subdir('headphones')
subdir('transaural')

if get_option('fft') == 'fftw'
  message('-Dfft=fftw has no effect: every build uses KissFFT, which is as fast')
endif
fft_dep = dependency('kissfft-float', include_type: 'system')

dsp_dep = declare_dependency(
  include_directories: root_include,
  link_with: static_library('dsp', dsp_sources,
    # Or GCC will not inline a member function into `vectorised`, and it runs at the baseline.
    cpp_args: '-fno-semantic-interposition',
    include_directories: root_include, dependencies: fft_dep),
)

subdir('stretch')
