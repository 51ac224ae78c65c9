executable(
  'kernels',
  'checker.cpp',
  'kernels.cpp',
  'scopes.cpp',
  'stall.cpp',
  include_directories: [core_private, engines_private],
  dependencies: [toolkits, fmt, dependency('benchmark')],
)
