base_dep = declare_dependency(
  include_directories: root_include,
  dependencies: fmt_dep,
  link_with: static_library('base', 'atomic_file.cpp', 'file_io.cpp', 'text.cpp',
    include_directories: root_include, dependencies: fmt_dep, override_options: 'optimization=s'),
)
