executable(
  'kernels',
  'engines.cpp',
  'kernels.cpp',
  include_directories: [core_private, engines_private],
  dependencies: [toolkits, dependency('benchmark')],
)
