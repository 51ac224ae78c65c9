executable(
  'kernels',
  'checker.cpp',
  'kernels.cpp',
  'links.cpp',
  'scopes.cpp',
  'stall.cpp',
  include_directories: [io_private, engines_private, net_private],
  dependencies: [algorithms, fmt, openssl, threads, dependency('benchmark')],
)
executable('judge-bench', 'judge_bench.cpp', dependencies: [sim, fmt])
executable('bare-als', 'bare_als.cpp', cpp_args: '-DEIGEN_NO_DEBUG', dependencies: [eigen, threads])
executable('own-pagerank', 'own_pagerank.cpp', dependencies: weft_dep)
executable('pregel-pagerank', 'pregel_pagerank.cpp', dependencies: weft_dep)
executable('bandwidth', 'bandwidth.cpp', include_directories: engines_private, dependencies: [algorithms, fmt])
executable('library-bench', 'library_bench.cpp', dependencies: [weft_dep, fmt], override_options: test_options)
executable('two-programs', 'two_programs.cpp', dependencies: weft_dep, override_options: test_options)
