datadir = get_option('datadir')
install_subdir('../docs', strip_directory: true, install_dir: datadir / 'doc/upmixd')

# The rest is made from the settings table, by a tool that has to run here.
filled = {}
if not meson.can_run_host_binaries()
  warning('no exe_wrapper, so no man pages, completions or sample config')
  subdir_done()
endif
fill_template = executable('fill_template', 'fill_template.cpp',
  dependencies: config_dep, override_options: 'optimization=0')

install_dirs = {
  'upmixd.conf': datadir / 'upmixd',
  'upmix.1': get_option('mandir') / 'man1',
  'upmixd.1': get_option('mandir') / 'man1',
  'upmixd.conf.5': get_option('mandir') / 'man5',
  'upmix': datadir / 'bash-completion/completions',
  '_upmix': datadir / 'zsh/site-functions',
}
template_names = {'upmix': 'completion.bash', '_upmix': 'completion.zsh'}

foreach name, install_dir : install_dirs
  template = template_names.get(name, name)
  filled += {template: custom_target(template,
    input: template + '.in', output: name, command: [fill_template, '@INPUT@', '@OUTPUT@'],
    install: true, install_dir: install_dir)}
endforeach

# bash looks for a file with the command's name.
install_symlink('upmixd', pointing_to: 'upmix', install_dir: install_dirs['upmix'])

run_target('update-docs', command: [fill_template, files('settings.md.in'),
  meson.project_source_root() / 'docs/settings.md'])
