executable(
  'kernels',
  'checker.cpp',
  'kernels.cpp',
  'links.cpp',
  'scopes.cpp',
  'stall.cpp',
  include_directories: [core_private, engines_private, net_private],
  dependencies: [toolkits, fmt, openssl, threads, dependency('benchmark')],
)
executable('bare-als', 'bare_als.cpp', cpp_args: '-DEIGEN_NO_DEBUG', dependencies: [eigen, threads])
