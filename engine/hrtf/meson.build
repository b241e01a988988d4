mysofa_dep = dependency('libmysofa', include_type: 'system')
mysofa_prefix = mysofa_dep.get_variable(pkgconfig: 'prefix', default_value: '/usr')
default_sofa = mysofa_prefix / 'share/libmysofa/default.sofa'
hrtf_deps = [base_dep, dsp_dep, mysofa_dep, sndfile_dep, resampling_dep]

hdf5_module = shared_library('upmix-hdf5', 'hdf5_module.cpp',
  name_prefix: '', include_directories: root_include,
  dependencies: [
    dependency('hdf5-serial', 'hdf5', include_type: 'system'),
    mysofa_dep.partial_dependency(compile_args: true),
  ],
  gnu_symbol_visibility: 'hidden', override_options: ['optimization=s', 'b_lundef=false'],
  install: true, install_dir: module_dir)

hrtf_dep = declare_dependency(
  dependencies: hrtf_deps,
  link_with: static_library('hrtf',
    'hesuvi.cpp', 'interpolation.cpp', 'load.cpp', 'sofa.cpp', 'sofa_geometry.cpp',
    'sofa_responses.cpp', 'stand_ins.cpp',
    cpp_args: '-DUPMIX_DEFAULT_SOFA="@0@"'.format(default_sofa), dependencies: hrtf_deps),
)
