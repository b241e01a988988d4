cli_sources += files(
  'channel_mask.cpp',
  'flac_writer.cpp',
  'input_stream.cpp',
  'output_file.cpp',
  'pcm.cpp',
  'reader.cpp',
  'tags.cpp',
  'wav_header.cpp',
  'wav_writer.cpp',
)
