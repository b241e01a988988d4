equaliser_needs = [base_dep, dsp_dep, resampling_dep, sndfile_dep]
equaliser_library = static_library('equaliser_files', 'last_good.cpp',
  'file.cpp', 'filter_line.cpp', 'impulse_file.cpp', 'lines.cpp', 'loader.cpp', 'reader.cpp',
  'scanner.cpp', 'tally.cpp',
  dependencies: equaliser_needs, link_with: settings_library, override_options: 'optimization=s')
