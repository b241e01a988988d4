# Each case runs in a private audio session of its own.
# The distribution's own Python is the one that has its bindings to AT-SPI.
python = find_program('/usr/bin/python3', 'python3')
private_session = find_program('../../scripts/private-session')
runner = files('run.py')

# Meson lists the cases again when one of these changes.
case_files = files(
  'test_app_settings.py',
  'test_apps.py', 'test_bitstream.py', 'test_calibration.py', 'test_commands.py', 'test_control.py',
  'test_devices.py', 'test_effects.py', 'test_equaliser.py', 'test_faults.py', 'test_headphones.py',
  'test_catalogue.py', 'test_layouts.py', 'test_levels.py', 'test_offers.py',
  'test_routing.py', 'test_setup.py', 'test_sink.py', 'test_volume.py',
  'test_script.py', 'test_two_devices.py', 'test_watchdog.py')
environment = sanitizer_options + {'UPMIXD': upmixd.full_path(), 'UPMIX': upmix.full_path(),
  'UPMIX_ROOM': simulated_room.full_path()}
# These run at PipeWire's default quantum. The others compare recordings sample by sample, or look
# for clicks, and their players and recorders need larger blocks on a loaded machine.
about_routing = ['devices', 'effects', 'faults', 'offers', 'routing', 'script', 'setup', 'watchdog']
programs = [upmixd, upmix, simulated_room]
# What the cases of one file need beyond those.
needs = {}
if has_gui
  case_files += files('test_window.py', 'test_window_devices.py', 'test_window_tasks.py')
  environment += {'UPMIX_GUI': upmix_gui.full_path()}
  needs += {'window': upmix_gui, 'window_devices': upmix_gui, 'window_tasks': upmix_gui}
endif
# Other programs cannot load what was built with a sanitizer.
if have_plugins and get_option('b_sanitize') == 'none'
  case_files += files('test_plugins.py')
  environment += {'UPMIX_BUILD_FOLDER': meson.project_build_root()}
  needs += {'plugins': [ladspa_plugin, libupmix, lv2_plugin, lv2_turtle]}
endif

foreach case : run_command(python, '-B', runner, case_files, check: true).stdout().split()
  # A sanitizer's own memory is many times the daemon's.
  if get_option('b_sanitize') == 'none' or not case.endswith('_mib')
    test(case, private_session,
      args: [python.full_path(), '-B', runner, '--case', case],
      env: environment + {'UPMIX_QUANTUM': case.split('/')[0] in about_routing ? '1024' : '4096'},
      depends: [programs, needs.get(case.split('/')[0], [])],
      suite: ['live', case.split('/')[0]],
      timeout: 120)
  endif
endforeach
