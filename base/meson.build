module_dir = get_option('libdir') / 'upmixd'
install_paths = [
  '-DUPMIX_BINDIR="@0@"'.format(get_option('prefix') / get_option('bindir')),
  '-DUPMIX_MODULE_DIR="@0@"'.format(get_option('prefix') / module_dir),
]

base_dep = declare_dependency(
  include_directories: root_include,
  dependencies: [fmt_dep, cpp.find_library('dl', required: false)],
  link_with: static_library('base',
    'atomic_file.cpp', 'encoding.cpp', 'file_io.cpp', 'module.cpp', 'state_folder.cpp', 'text.cpp',
    cpp_args: install_paths, include_directories: root_include, dependencies: fmt_dep,
    override_options: 'optimization=s'),
)
