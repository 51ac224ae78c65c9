core_private = include_directories('src')
core_headers = include_directories('include', 'internal')

subdir('src')

core_library = static_library(
  'weft-core',
  capnp_compiler.process('src/frame.capnp'),
  loader_sources,
  'src/faults/fault.cpp',
  'src/faults/faulty_runtime.cpp',
  'src/faults/faulty_storage.cpp',
  'src/faults/faulty_transport.cpp',
  'src/messaging/codec.cpp',
  'src/messaging/collectives.cpp',
  'src/messaging/frame.cpp',
  'src/messaging/heartbeats.cpp',
  'src/messaging/messenger.cpp',
  'src/output/cells.cpp',
  'src/output/count_groups.cpp',
  'src/output/fetched_names.cpp',
  'src/output/history.cpp',
  'src/output/top_rows.cpp',
  'src/output/write_rows.cpp',
  'src/output/write_table.cpp',
  'src/runtime/array.cpp',
  'src/runtime/coroutine.cpp',
  'src/runtime/fiber.cpp',
  'src/runtime/lifeline.cpp',
  'src/runtime/recording_runtime.cpp',
  'src/runtime/runtime.cpp',
  'src/runtime/supervisor.cpp',
  'src/storage/journal.cpp',
  'src/storage/wrapped_storage.cpp',
  'src/text/durations.cpp',
  'src/text/spellings.cpp',
  include_directories: [core_headers, core_private],
  dependencies: [boost, capnp, fmt, xxhash, zstd, loader_dependencies],
)
core = declare_dependency(link_with: core_library, include_directories: core_headers)

if with_tests
  cpp.has_header('doctest/doctest.h', required: true)
  # Tests spend their time in the libraries, so their own code is built for a quick compile.
  test_options = ['optimization=0']

  doctest = declare_dependency(
    link_with: static_library('doctest-main', 'tests/main.cpp', override_options: test_options),
  )
  contract_suite = declare_dependency(
    link_whole: static_library(
      'contract-suite',
      'tests/contract/collectives_contract.cpp',
      'tests/contract/compute_contract.cpp',
      'tests/contract/storage_contract.cpp',
      'tests/contract/transport_contract.cpp',
      dependencies: core,
      override_options: test_options,
    ),
    include_directories: 'tests/contract',
    dependencies: doctest,
  )

  core_tests = executable(
    'core-tests',
    'tests/codec_test.cpp',
    'tests/digits_test.cpp',
    'tests/fault_test.cpp',
    'tests/fiber_test.cpp',
    'tests/generate_test.cpp',
    'tests/radix_sort_test.cpp',
    'tests/vertex_set_test.cpp',
    include_directories: core_private,
    dependencies: [core, doctest, eigen],
    override_options: test_options,
  )
  test('core', core_tests, timeout: 300)
endif
