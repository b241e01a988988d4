mysofa_dep = dependency('libmysofa', include_type: 'system')
mysofa_prefix = mysofa_dep.get_variable(pkgconfig: 'prefix', default_value: '/usr')
default_sofa = mysofa_prefix / 'share/libmysofa/default.sofa'
hrtf_deps = [base_dep, dsp_dep, mysofa_dep, sndfile_dep, dependency('soxr', include_type: 'system')]

hrtf_dep = declare_dependency(
  dependencies: hrtf_deps,
  link_with: static_library('hrtf',
    'hesuvi.cpp', 'load.cpp', 'sofa.cpp', 'sofa_geometry.cpp', 'stand_ins.cpp',
    cpp_args: '-DUPMIX_DEFAULT_SOFA="@0@"'.format(default_sofa), dependencies: hrtf_deps),
)
