# A library of its own, so that the daemon needs no resampler.
stretch_dep = declare_dependency(
  dependencies: dsp_dep,
  link_with: static_library('stretch',
    'attack_remover.cpp',
    'attack_separator.cpp',
    'phase_vocoder.cpp',
    'reinsertion.cpp',
    'resampler.cpp',
    'spectral_flux_detector.cpp',
    'stretcher.cpp',
    'tape.cpp',
    'tape_stft.cpp',
    'tempo_and_pitch.cpp',
    'time_map.cpp',
    dependencies: [dsp_dep, dependency('soxr', include_type: 'system')],
  ),
)
