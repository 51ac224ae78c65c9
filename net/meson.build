net_private = include_directories('src')
net_headers = include_directories('internal')

net_library = static_library(
  'weft-net',
  capnp_compiler.process('src/hello.capnp'),
  'src/child_process.cpp',
  'src/descriptor.cpp',
  'src/file_replacement.cpp',
  'src/file_storage.cpp',
  'src/held_signals.cpp',
  'src/host.cpp',
  'src/launch.cpp',
  'src/log_file.cpp',
  'src/mesh.cpp',
  'src/outcome.cpp',
  'src/pool_executor.cpp',
  'src/process_supervisor.cpp',
  'src/tcp_transport.cpp',
  'src/understudy.cpp',
  'src/worker.cpp',
  include_directories: [net_headers, net_private],
  dependencies: [core, boost, capnp, fmt, threads],
)
net = declare_dependency(link_with: net_library, include_directories: net_headers, dependencies: core)

if with_tests
  net_tests = executable(
    'net-tests',
    'tests/contract_runtime.cpp',
    'tests/file_storage_test.cpp',
    'tests/launch_test.cpp',
    'tests/mesh_test.cpp',
    include_directories: net_private,
    dependencies: [net, contract_suite, threads],
    override_options: test_options,
  )
  test('net', net_tests, suite: 'threaded', timeout: 300)
endif
