profile_entries = []
foreach name : ['cc1.4xlarge', 'cc2.8xlarge', 'c5n', 'm1.small', 'cross-zone', 'hostile']
  text = fs.read('profiles' / name + '.toml')
  profile_entries += '{"' + name + '", R"toml(' + text + ')toml"}'
endforeach
configure_file(
  input: 'src/builtin_profiles.hpp.in',
  output: 'builtin_profiles.hpp',
  configuration: {'PROFILES': ',\n'.join(profile_entries)},
)

sim_private = include_directories('src')
sim_headers = include_directories('internal')

sim_library = static_library(
  'weft-sim',
  'src/disk.cpp',
  'src/file_system.cpp',
  'src/histories/assess.cpp',
  'src/histories/edn_reader.cpp',
  'src/histories/edn_value.cpp',
  'src/histories/jepsen_operations.cpp',
  'src/histories/list_append.cpp',
  'src/histories/list_wording.cpp',
  'src/histories/parse_history.cpp',
  'src/histories/renumber_versions.cpp',
  'src/histories/update_lines.cpp',
  'src/latency.cpp',
  'src/network.cpp',
  'src/node.cpp',
  'src/oracles/components.cpp',
  'src/oracles/cuts.cpp',
  'src/oracles/cycles.cpp',
  'src/oracles/dependencies.cpp',
  'src/oracles/judge.cpp',
  'src/oracles/levels.cpp',
  'src/oracles/staleness.cpp',
  'src/oracles/survey.cpp',
  'src/oracles/tasks.cpp',
  'src/oracles/witness.cpp',
  'src/order/explorer.cpp',
  'src/order/lanes.cpp',
  'src/order/moves.cpp',
  'src/order/policies.cpp',
  'src/playback/playback.cpp',
  'src/playback/script.cpp',
  'src/playback/scripted_storage.cpp',
  'src/profile.cpp',
  'src/simulate.cpp',
  'src/timeline.cpp',
  'src/virtual_cores.cpp',
  include_directories: [sim_headers, sim_private],
  dependencies: [core, fmt, json, toml, xxhash],
  kwargs: medium_code,
)
sim = declare_dependency(link_with: sim_library, include_directories: sim_headers, dependencies: core)

if with_tests
  sim_tests = executable(
    'sim-tests',
    'tests/call_sequence_test.cpp',
    'tests/contract_runtime.cpp',
    'tests/history_file_test.cpp',
    'tests/journal_test.cpp',
    'tests/levels_test.cpp',
    'tests/list_append_test.cpp',
    'tests/model_test.cpp',
    'tests/oracles_test.cpp',
    'tests/order_test.cpp',
    'tests/profile_test.cpp',
    include_directories: sim_private,
    dependencies: [sim, contract_suite, toml],
    override_options: test_options,
  )
  test('sim', sim_tests, timeout: 300)
endif
