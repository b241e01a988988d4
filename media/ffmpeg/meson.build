ffmpeg_deps = [
  dependency('libavformat', version: '>= 59.27', include_type: 'system',
    required: get_option('ffmpeg')),
  dependency('libavcodec', include_type: 'system', required: get_option('ffmpeg')),
  dependency('libavutil', include_type: 'system', required: get_option('ffmpeg')),
]
ffmpeg_module = []
if ffmpeg_deps[0].found()
  ffmpeg_module = shared_library('upmix-ffmpeg',
    'ac3_encoder.cpp', 'audio_converter.cpp', 'audio_frame.cpp', 'b_frame_unpacker.cpp',
    'decoder.cpp', 'demuxer.cpp',
    'encoder.cpp', 'film_copier.cpp', 'film_edits.cpp', 'frame_decoder.cpp', 'frame_reader.cpp',
    'library.cpp', 'metadata.cpp', 'module.cpp', 'muxer.cpp', 'packet_clock.cpp',
    'picture_order.cpp', 'retimer.cpp', 'subtitle_converter.cpp', 'writer.cpp',
    name_prefix: '', dependencies: [ffmpeg_deps, media_files_dep],
    gnu_symbol_visibility: 'hidden', link_args: '-Wl,--exclude-libs,ALL',
    override_options: ['optimization=2', 'b_lundef=false'],
    install: true, install_dir: module_dir)
endif
