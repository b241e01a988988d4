test('recipes', find_program('python3'),
  args: ['-B', files('recipes_test.py'), meson.project_build_root()], timeout: 120)
