executable('tune', 'tune.cpp', dependencies: [cli11_dep, figures_dep],
  override_options: test_options, build_by_default: build_measurers)
executable('ablate', 'ablate.cpp', dependencies: figures_dep,
  override_options: test_options, build_by_default: build_measurers)
executable('dump', 'dump.cpp', dependencies: [engine_dep, figures_dep],
  override_options: test_options, build_by_default: build_measurers)
