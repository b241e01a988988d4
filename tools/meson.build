executable('tune', 'tune.cpp', dependencies: [cli11_dep, figures_dep],
  override_options: test_options, build_by_default: build_measurers)
