equaliser_needs = [base_dep, dsp_dep, resampling_dep, sndfile_dep,
  dependency('json-c', version: '>= 0.15', include_type: 'system')]
equaliser_library = static_library('equaliser_files',
  'assembler.cpp', 'easyeffects.cpp', 'easyeffects_kernel.cpp', 'file.cpp', 'filter_line.cpp',
  'impulse_file.cpp', 'json_value.cpp', 'last_good.cpp', 'lines.cpp', 'loader.cpp',
  'lsp_band.cpp', 'other_formats.cpp', 'reader.cpp', 'response_table.cpp', 'scanner.cpp',
  'tally.cpp', 'total_gain.cpp',
  dependencies: equaliser_needs, link_with: settings_library, override_options: 'optimization=s')
