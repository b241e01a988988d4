project('upmixd', 'cpp',
  version: '0.4.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2', 'unity_size=1000'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow', '-Wconversion', '-Wno-sign-conversion', '-Wno-psabi'),
  # These let loops with square roots and selects vectorise. NaN and infinity keep their meaning.
  '-fno-math-errno', '-fno-trapping-math', '-fopenmp-simd',
  # With --gc-sections, a program holds only the code that it can run.
  '-ffunction-sections',
  '-DUPMIX_VERSION="@0@"'.format(meson.project_version()),
  language: 'cpp',
)
add_project_link_arguments('-Wl,--gc-sections', language: 'cpp')
root_include = include_directories('.')

subdir('dsp')
if get_option('programs')
  fmt_dep = dependency('fmt', include_type: 'system')
  cli11_dep = dependency('CLI11', include_type: 'system')
  sndfile_dep = dependency('sndfile', include_type: 'system')
  subdir('base')
  subdir('engine')
  subdir('calibration')
  subdir('config')
  subdir('bus')
  subdir('pipewire')
  subdir('client')
  subdir('media')
  subdir('daemon')
  subdir('systemd')
  subdir('wireplumber')
  subdir('cli')
  subdir('plugins')
  subdir('gui')
  subdir('data')
  foreach part : [
    ['ffmpeg', ffmpeg_deps[0].found(), 'films, AC-3, and formats other than WAV and FLAC',
      'FFmpeg 5.1'],
    ['gui', has_gui, 'the window', 'libadwaita 1.2 and JSON-GLib'],
    ['plugins', have_plugins, 'the plug-ins', 'LV2 1.16 and LADSPA'],
  ]
    if get_option(part[0]).auto() and not part[1]
      message('Left out: @0@, for want of the headers of @1@'.format(part[2], part[3]))
    endif
  endforeach
  # Both programs can be run from the top of the build folder.
  foreach program : ['cli/upmix', 'daemon/upmixd']
    run_command('ln', '-sf', program, meson.current_build_dir(), check: true)
  endforeach
endif
if get_option('tests')
  subdir('tests')
  if get_option('programs')
    subdir('tools')
  endif
endif
