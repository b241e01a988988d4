dsp_tests += files('speech.cpp', 'voice_detector_test.cpp')
dsp_tests += configure_file(input: 'voice_data_folder.hpp.in', output: 'voice_data_folder.hpp',
  configuration: {'folder': meson.current_source_dir()})
