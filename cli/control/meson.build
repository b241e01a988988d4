cli_sources += files(
  'canvas.cpp',
  'check.cpp',
  'full_screen.cpp',
  'get.cpp',
  'json.cpp',
  'list.cpp',
  'meter.cpp',
  'meter_picture.cpp',
  'preset.cpp',
  'reload.cpp',
  'set.cpp',
  'status.cpp',
)
