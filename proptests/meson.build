rapidcheck = cpp.find_library('rapidcheck', has_headers: 'rapidcheck.h')

# The references and programs do real work, so unlike the tests they are optimised.
support = static_library(
  'proptest-support',
  'harness.cpp',
  'message_programs.cpp',
  'programs.cpp',
  'reference.cpp',
  'scope_programs.cpp',
  dependencies: [toolkits, zlib],
  override_options: ['optimization=1'],
)

proptests = executable(
  'proptests',
  'atoms_test.cpp',
  'consistency_test.cpp',
  'coordination_test.cpp',
  'cuts_test.cpp',
  'generators.cpp',
  'input_test.cpp',
  'shard_test.cpp',
  'sync_engine_test.cpp',
  include_directories: core_private,
  link_with: support,
  dependencies: [toolkits, doctest, rapidcheck],
  override_options: test_options,
)
foreach name : ['atoms', 'consistency', 'coordination', 'cuts', 'input', 'shard', 'sync_engine']
  test(name, proptests, args: '--source-file=*/@0@_test.cpp'.format(name), timeout: 900)
endforeach

test('seam', pytest, args: [pytest_args, files('test_seam.py')], env: pytest_env)
