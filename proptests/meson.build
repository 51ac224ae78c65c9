rapidcheck = cpp.find_library('rapidcheck', has_headers: 'rapidcheck.h', required: false)
if forces_wraps or not rapidcheck.found()
  rapidcheck = dependency('rapidcheck', include_type: 'system')
endif

# The references and programs do real work, so unlike the tests they are optimised.
# These need neither the command nor the learning programs.
analytics = declare_dependency(link_with: [analytics_library, ranking_library], include_directories: [algorithms_headers, cli_headers],
                               dependencies: weft_library)
test_programs = static_library(
  'proptest-programs',
  'harness.cpp',
  'message_programs.cpp',
  'phase_programs.cpp',
  'programs.cpp',
  'scope_programs.cpp',
  include_directories: library_private,
  dependencies: [analytics, zlib],
  override_options: light_options,
)
support = static_library(
  'proptest-support',
  'analytics_reference.cpp',
  'loaded_graph.cpp',
  'reference.cpp',
  link_with: test_programs,
  include_directories: library_private,
  dependencies: [algorithms, zlib],
  override_options: light_options,
)

proptests = executable(
  'proptests',
  'analytics_test.cpp',
  'atoms_test.cpp',
  'consistency_test.cpp',
  'convert_test.cpp',
  'coordination_test.cpp',
  'cuts_test.cpp',
  'disk_test.cpp',
  'formats_test.cpp',
  'generators.cpp',
  'held_columns_test.cpp',
  'held_test.cpp',
  'input_test.cpp',
  'outer_products_test.cpp',
  'phases_test.cpp',
  'recovery_test.cpp',
  'rows_test.cpp',
  'shard_test.cpp',
  'shortcuts_test.cpp',
  'snapshots_test.cpp',
  'sync_engine_test.cpp',
  'verdicts_test.cpp',
  'thresholds_test.cpp',
  include_directories: [io_private, library_private],
  link_with: support,
  dependencies: [algorithms, doctest, highway, rapidcheck],
  override_options: test_options,
)
foreach name : ['analytics', 'atoms', 'consistency', 'convert', 'coordination', 'cuts', 'disk', 'formats', 'held', 'held_columns', 'input', 'outer_products', 'phases', 'recovery', 'rows', 'shard', 'shortcuts', 'snapshots', 'sync_engine', 'thresholds', 'verdicts']
  test(name, proptests, args: '--source-file=*/@0@_test.cpp'.format(name), timeout: 900)
endforeach

lab = executable('weft-lab', 'lab.cpp', include_directories: cli_private, link_with: support, dependencies: algorithms, override_options: test_options)

user_programs = executable(
  'weft-user-programs',
  'user_programs/averaging.cpp',
  'user_programs/choosing.cpp',
  'user_programs/components.cpp',
  'user_programs/main.cpp',
  'user_programs/moving.cpp',
  'user_programs/paths.cpp',
  'user_programs/phases.cpp',
  dependencies: weft_dep,
  override_options: test_options,
)

protocol_tests = executable('protocol-tests', 'protocol_rules_test.cpp', 'protocols_test.cpp', dependencies: [weft_dep, doctest],
                            override_options: test_options)
test('protocols', protocol_tests, timeout: 900)

test('scenarios', pytest, args: [pytest_args, files('test_scenarios.py')], env: pytest_env + {'WEFT_LAB': lab.full_path()},
     depends: lab, timeout: 900)
test('user-programs', pytest, args: [pytest_args, files('test_user_programs.py')],
     env: pytest_env + {'WEFT_USER_PROGRAMS': user_programs.full_path()}, depends: user_programs, timeout: 900)
test('seam', pytest, args: [pytest_args, files('test_seam.py')], env: pytest_env)

thread_tests = executable('thread-tests', 'threads_test.cpp', link_with: [test_programs, centrality_library, communities_library, similarity_library],
                          dependencies: [analytics, doctest, threads], override_options: test_options)
test('threads', thread_tests, suite: 'threaded', timeout: 600)

# These need no built-in program.
part_tests = executable(
  'part-tests',
  'engine_cache_test.cpp',
  'tables_test.cpp',
  dependencies: [engines, sim, doctest],
  override_options: test_options,
)
test('parts', part_tests, timeout: 300)
