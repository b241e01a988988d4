# What the FFmpeg module needs too. It holds no state, so each can have its own copy.
media_files_dep = declare_dependency(
  dependencies: base_dep,
  link_with: static_library('media_files',
    'input_file.cpp', 'link.cpp', 'mp4_movie.cpp', 'output_file.cpp', 'tags.cpp', 'warnings.cpp',
    dependencies: base_dep, override_options: 'optimization=s'),
)

subdir('ffmpeg')

# Apart, so that the daemon can load the module without linking the libraries for files.
media_loader_dep = declare_dependency(
  dependencies: base_dep,
  link_with: static_library('media_loader', 'ffmpeg_module.cpp',
    dependencies: base_dep, override_options: 'optimization=s'),
)

media_needs = [
  dsp_dep,
  media_files_dep,
  media_loader_dep,
  dependency('flac', version: '>= 1.3', include_type: 'system'),
  dependency('taglib', version: '>= 1.11', include_type: 'system'),
  dependency('threads'),
]
media_dep = declare_dependency(
  dependencies: media_needs,
  link_with: [
    static_library('media',
      'companions.cpp', 'core_audio.cpp', 'flac_writer.cpp', 'formats.cpp', 'reader.cpp',
      'channel_mix.cpp', 'tag_formats.cpp', 'wav_chunks.cpp', 'wav_header.cpp', 'writer.cpp',
      dependencies: media_needs, override_options: 'optimization=2'),
    # These touch every sample.
    static_library('media_samples',
      'bitstream_decoder.cpp', 'carrier.cpp', 'coded_frame.cpp', 'flac_decoder.cpp',
      'muted_stderr.cpp', 'pcm.cpp', 'wav_decoder.cpp', 'wav_writer.cpp',
      dependencies: media_needs),
  ],
)
