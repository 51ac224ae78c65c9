engines_private = include_directories('src')
engines_headers = include_directories('include', 'internal')

engines_library = static_library(
  'weft-engines',
  'src/async/async_engine.cpp',
  'src/async/forks.cpp',
  'src/graphlab/agenda.cpp',
  'src/graphlab/chandy_lamport.cpp',
  'src/graphlab/chromatic_engine.cpp',
  'src/graphlab/coloring.cpp',
  'src/graphlab/locking_engine.cpp',
  'src/graphlab/scope_layout.cpp',
  'src/graphlab/scope_rows.cpp',
  'src/graphlab/scope_store.cpp',
  'src/graphlab/serial.cpp',
  'src/shared/address_book.cpp',
  'src/shared/conductor.cpp',
  'src/shared/engines.cpp',
  'src/shared/mailroom.cpp',
  'src/shared/recorder.cpp',
  'src/shared/sweep.cpp',
  'src/shared/task_queue.cpp',
  'src/shared/totals.cpp',
  capnp_compiler.process('src/snapshot.capnp'),
  'src/snapshot/fingerprint.cpp',
  'src/snapshot/folder.cpp',
  'src/snapshot/manifest.cpp',
  'src/snapshot/parts.cpp',
  'src/snapshot/row_exchange.cpp',
  'src/snapshot/snapshots.cpp',
  'src/snapshot/writer.cpp',
  'src/sync/burst.cpp',
  'src/sync/joined_rows.cpp',
  'src/sync/solver_engine.cpp',
  'src/sync/supersteps.cpp',
  'src/sync/sync_engine.cpp',
  'src/sync/tiles.cpp',
  include_directories: [engines_headers, engines_private],
  dependencies: [core, capnp, fmt, xxhash],
)
engines = declare_dependency(
  link_with: engines_library,
  include_directories: engines_headers,
  dependencies: core,
  compile_args: exact_arithmetic,
)

if with_tests
  engines_tests = executable(
    'engines-tests',
    'tests/gas_concept_test.cpp',
    'tests/scheduling_test.cpp',
    'tests/tiles_test.cpp',
    include_directories: engines_private,
    dependencies: [engines, doctest],
    override_options: test_options,
  )
  test('engines', engines_tests, timeout: 300)
endif
