embedding_dep = declare_dependency(
  dependencies: engine_dep,
  link_with: static_library('embedding', 'head.cpp', 'layered_settings.cpp', 'patch.cpp',
    dependencies: engine_dep, override_options: 'optimization=s'),
  # Binding a function at its first call could take a lock on the audio thread.
  link_args: '-Wl,-z,now',
)
# Each binary holds its own engine. Were that exported, two of them could not share a process.
export_only = '-Wl,--version-script=@0@/exports.map'

subdir('library')

lv2_dep = dependency('lv2', version: '>= 1.16', include_type: 'system',
  required: get_option('plugins'))
# The LV2 descriptions are written by a tool that has to run here.
have_plugins = get_option('plugins').require(
  lv2_dep.found() and cpp.has_header('ladspa.h') and meson.can_run_host_binaries(),
  error_message: 'they need ladspa.h, and an exe_wrapper in a cross build').allowed()
if not have_plugins
  subdir_done()
endif

built_in_head = custom_target('built_in_head', output: 'built_in_head.cpp', capture: true,
  command: executable('write_head', 'write_head.cpp', dependencies: hrtf_dep,
    override_options: 'optimization=0'),
  # libmysofa leaks.
  env: {'ASAN_OPTIONS': 'detect_leaks=0'})

plugin_dep = declare_dependency(
  dependencies: embedding_dep,
  link_with: static_library('plugin',
    'control.cpp', 'control_panel.cpp', 'engine_bank.cpp', 'instance.cpp', 'shared_head.cpp',
    'variants.cpp', built_in_head,
    dependencies: embedding_dep, override_options: 'optimization=s'),
)
# Hosts look in lib or lib64, but not in Debian's folder for one architecture.
plugin_dir = get_option('libdir').startswith('lib/') ? 'lib' : get_option('libdir')

subdir('ladspa')
subdir('lv2/upmix.lv2')
