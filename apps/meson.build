version_define = '-DWEFT_VERSION="@0@"'.format(meson.project_version())
# Eigen would otherwise order its sums by the host's cache sizes.
eigen_args = ['-DEIGEN_NO_CPUID', get_option('b_sanitize') == 'none' ? ['-DEIGEN_NO_DEBUG'] : []]

public_headers = include_directories('library/include', '../core/include', '../engines/include')
subdir('library')
subdir('cli')
subdir('algorithms')

# What the command has beside the algorithms, and the names of its programs and commands that are left out.
extras = []
left_out = []
if wanted['vision']
  subdir('extras/vision')
  extras += declare_dependency(link_with: vision_archives, include_directories: vision_public, compile_args: '-DWEFT_VISION')
else
  left_out += ['coseg', 'stitch']
endif
if wanted['planner']
  subdir('extras/planner')
  extras += declare_dependency(link_with: planner_library, include_directories: 'extras', compile_args: '-DWEFT_PLANNER')
else
  left_out += ['plan', 'calibrate']
endif

algorithms = declare_dependency(link_with: algorithms_library, dependencies: [apps, algorithms_view])
weft = executable('weft', 'cli/src/main.cpp', include_directories: cli_private, dependencies: [algorithms, extras],
                  install: is_main_project, kwargs: fast_code)
meson.override_find_program('weft', weft)
executable('weft-demo', 'cli/src/demo_main.cpp', include_directories: cli_private, link_with: ranking_library,
           dependencies: [apps, algorithms_view], kwargs: light_code)

# What a user's program builds against: the public headers alone.
weft_dep = declare_dependency(
  link_with: [cli_library, algorithms_library],
  include_directories: [cli_headers, algorithms_headers, public_headers],
  compile_args: exact_arithmetic,
)
meson.override_dependency('weft', weft_dep)
if wanted['vision']
  meson.override_dependency('weft-vision', declare_dependency(link_with: vision_archives, include_directories: vision_public, dependencies: weft_dep))
endif

example = executable('shortest-paths', 'examples/shortest_paths.cpp', dependencies: weft_dep, kwargs: fast_code)
pregel_example = executable('pregel-components', 'examples/pregel_components.cpp', dependencies: weft_dep, kwargs: light_code)

if with_tests
  ported_example = executable('powergraph-pagerank', 'examples/powergraph_pagerank.cpp', dependencies: weft_dep, override_options: test_options)
  side_files = executable('side-files', 'tests/programs/side_files.cpp', dependencies: weft_dep, override_options: test_options)
  verdicts = executable('verdicts', 'tests/programs/verdicts.cpp', dependencies: weft_dep, override_options: test_options)
  extended = executable('extended', 'tests/programs/extended.cpp', include_directories: library_test_headers, dependencies: weft_dep,
                        override_options: test_options)
  executable('max-flow', 'examples/max_flow.cpp', dependencies: weft_dep, override_options: test_options)
  executable('independent-set', 'examples/independent_set.cpp', dependencies: weft_dep, override_options: test_options)
  test('check_example', executable('check-transfers', 'examples/check_transfers.cpp', dependencies: [weft_dep, doctest], override_options: test_options), timeout: 300)

  baton = executable('baton', 'examples/baton.cpp', dependencies: weft_dep, override_options: test_options)
  snapshot_isolation = executable('snapshot-isolation', 'examples/snapshot_isolation.cpp', dependencies: weft_dep, override_options: test_options)
  executable('traffic', 'examples/traffic.cpp', dependencies: weft_dep, override_options: test_options)
  executable('cluster-ranks', 'examples/cluster_ranks.cpp', dependencies: weft_dep, override_options: test_options)
  test('algorithms', executable('algorithms-tests', 'algorithms/tests/algorithms_test.cpp', include_directories: library_test_headers,
                                dependencies: [weft_dep, doctest], override_options: test_options), suite: 'library', timeout: 300)

  subdir('tests/release-0.1')

  pytest = find_program('pytest-3', 'pytest')
  pytest_args = ['-q', '-p', 'no:cacheprovider']
  pytest_env = {
    'WEFT': weft.full_path(),
    'WEFT_EXAMPLE': example.full_path(),
    'WEFT_PREGEL_EXAMPLE': pregel_example.full_path(),
    'WEFT_PORTED_EXAMPLE': ported_example.full_path(),
    'WEFT_SIDE_FILES': side_files.full_path(),
    'WEFT_VERDICTS': verdicts.full_path(),
    'WEFT_EXTENDED': extended.full_path(),
    'WEFT_CXX': ' '.join(cpp.cmd_array()),
    'WEFT_SANITIZE': get_option('b_sanitize'),
    'WEFT_LEFT_OUT': ' '.join(left_out),
    'PYTHONDONTWRITEBYTECODE': '1',
  }
  suites = {
    'analytics': 'threaded',
    'centrality': 'processes',
    'changing_inputs': 'processes',
    'checking': 'threaded',
    'cluster': 'processes',
    'command': 'threaded',
    'corpora': 'threaded',
    'coseg': 'processes',
    'disk': 'processes',
    'engine_choice': 'processes',
    'exports': 'processes',
    'extensions': 'processes',
    'faults': 'processes',
    'foreign_files': 'processes',
    'forests': 'processes',
    'formats': 'processes',
    'graph_files': 'processes',
    'graphical': 'processes',
    'guide': 'tools',
    'histories': 'processes',
    'igraph': 'tools',
    'launchers': 'processes',
    'library': 'library',
    'limits': 'processes',
    'list_quality': 'processes',
    'model_folders': 'processes',
    'own_program': 'library',
    'partition': 'long',
    'paths': 'processes',
    'powergraph': 'processes',
    'processes': 'processes',
    'recommenders': 'processes',
    'recovery': 'long',
    'replay': 'processes',
    'report': 'tools',
    's3_client': 'processes',
    's3_settings': 'processes',
    'search': 'long',
    'serving': 'processes',
    'side_files': 'processes',
    'similarity': 'processes',
    'sizing': 'long',
    'stitch': 'processes',
    'text': 'processes',
    'topic_models': 'processes',
    'verdicts': 'processes',
    'warnings': 'processes',
    'watching': 'processes',
  }
  foreach name, suite : suites
    if name in left_out or (name == 'sizing' and not wanted['planner'])
      continue
    endif
    test('cli_' + name, pytest, args: [pytest_args, files('tests/test_@0@.py'.format(name))], env: pytest_env,
         depends: [weft, example, pregel_example, ported_example, side_files, verdicts, extended], suite: suite, timeout: 900)
  endforeach
endif
