libupmix = shared_library('upmix',
  'descriptions.cpp', 'glide_gate.cpp', 'processor.cpp', 'upmix.cpp',
  version: meson.project_version(), soversion: '0',
  dependencies: embedding_dep, override_options: 'optimization=2',
  link_args: export_only.format(meson.current_source_dir()), link_depends: 'exports.map',
  install: true, install_tag: 'library')

install_headers('upmix.h')

# Named by flags, or the file would list the static libraries inside this one.
import('pkgconfig').generate(name: 'upmix', filebase: 'upmix',
  description: 'Real-time upmixer from stereo to surround and headphones',
  libraries: ['-L${libdir}', '-lupmix'])
