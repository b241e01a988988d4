dsp_tests += files('int8_matrix_test.cpp', 'voice_detector_test.cpp')
fixture_sources += files('speech.cpp')
fixture_sources += configure_file(input: 'voice_data_folder.hpp.in',
  output: 'voice_data_folder.hpp', configuration: {'folder': meson.current_source_dir()})
