calibration_needs = [base_dep, dsp_dep]
calibration_dep = declare_dependency(
  dependencies: calibration_needs,
  link_with: static_library('calibration',
    'arrival.cpp', 'calibration.cpp', 'deconvolver.cpp', 'microphone.cpp', 'pass_band.cpp',
    'programme.cpp', 'room_response.cpp', 'survey.cpp', 'tone.cpp',
    dependencies: calibration_needs, override_options: 'optimization=2'),
)
