unit_paths = {'bindir': get_option('prefix') / get_option('bindir')}

# systemd reads lib/ under /usr and /usr/local, but only share/ under ~/.local.
unit_root = get_option('prefix').startswith('/usr') ? 'lib' : get_option('datadir')

configure_file(input: 'upmixd.service.in', output: '@BASENAME@', configuration: unit_paths,
  install_dir: unit_root / 'systemd/user')
configure_file(input: 'org.upmixd.Upmix1.service.in', output: '@BASENAME@',
  configuration: unit_paths, install_dir: get_option('datadir') / 'dbus-1/services')
install_data('org.upmixd.Upmix1.xml', install_dir: get_option('datadir') / 'dbus-1/interfaces')
