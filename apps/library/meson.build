library_private = include_directories('src')
library_headers = include_directories('include', 'internal')

page_script = ''
foreach name : ['story', 'graph', 'rows', 'timeline', 'tables', 'main']
  page_script += fs.read('src/report/page' / name + '.js')
endforeach
configure_file(
  input: 'src/report/page_parts.hpp.in',
  output: 'page_parts.hpp',
  configuration: {
    'FRAME': fs.read('src/report/page/frame.html'),
    'THEME': fs.read('src/report/page/theme.css'),
    'BODY': fs.read('src/report/page/body.html'),
    'STYLE': fs.read('src/report/page/style.css'),
    'SCRIPT': page_script,
  },
)

steps_library = static_library(
  'weft-steps',
  'src/steps/contraction.cpp',
  'src/steps/directory.cpp',
  'src/steps/distributed_graph.cpp',
  'src/steps/groups.cpp',
  'src/steps/merge_rows.cpp',
  'src/steps/numbering.cpp',
  include_directories: [library_headers, library_private],
  dependencies: [engines, fmt],
  kwargs: fast_code,
)

# Jobs, checks and reports spend their time in the engines, so they are built for a quick compile.
library_library = static_library(
  'weft-library',
  'src/check/check_algorithm.cpp',
  'src/check/draw.cpp',
  'src/check/draw_graph.cpp',
  'src/check/draw_trouble.cpp',
  'src/check/exhaustive.cpp',
  'src/check/explain.cpp',
  'src/check/findings.cpp',
  'src/check/inline_graph.cpp',
  'src/check/judge.cpp',
  'src/check/livelock_watch.cpp',
  'src/check/names.cpp',
  'src/check/oracles/by_other_runs.cpp',
  'src/check/oracles/by_program.cpp',
  'src/check/oracles/compare.cpp',
  'src/check/oracles/laws.cpp',
  'src/check/oracles/levels.cpp',
  'src/check/oracles/oracles.cpp',
  'src/check/oracles/phase_changes.cpp',
  'src/check/oracles/plain_run.cpp',
  'src/check/oracles/serial_replay.cpp',
  'src/check/oracles/snapshots.cpp',
  'src/check/oracles/whole_program.cpp',
  'src/check/read_scenario.cpp',
  'src/check/recorded_result.cpp',
  'src/check/run_record.cpp',
  'src/check/scenario.cpp',
  'src/check/search.cpp',
  'src/check/search_models.cpp',
  'src/check/shrink.cpp',
  'src/check/snapshot_watch.cpp',
  'src/check/spell_scenario.cpp',
  'src/check/tiny_scenario.cpp',
  'src/check/trial.cpp',
  'src/context/context.cpp',
  'src/context/graph.cpp',
  'src/context/run.cpp',
  'src/context/table.cpp',
  'src/context/venue.cpp',
  'src/job/choice.cpp',
  'src/job/column_reading.cpp',
  'src/job/files_read.cpp',
  'src/job/folder_manifest.cpp',
  'src/job/graph_part.cpp',
  'src/job/job.cpp',
  'src/job/job_input.cpp',
  'src/job/objections.cpp',
  'src/job/output.cpp',
  'src/job/own_results.cpp',
  'src/job/packed_rows.cpp',
  'src/job/program_run.cpp',
  'src/job/result_rows.cpp',
  'src/job/several_programs.cpp',
  'src/job/simulated_job.cpp',
  'src/job/worker.cpp',
  'src/report/activity.cpp',
  'src/report/findings.cpp',
  'src/report/history_page.cpp',
  'src/report/html.cpp',
  'src/report/lanes.cpp',
  'src/report/page.cpp',
  'src/report/story.cpp',
  'src/report/trace.cpp',
  'src/report/tracer.cpp',
  cpp_args: version_define,
  link_with: steps_library,
  include_directories: [library_headers, library_private],
  dependencies: [engines, net, sim, boost, fmt, json, toml],
  kwargs: light_code,
)
weft_library = declare_dependency(link_with: library_library, include_directories: library_headers, dependencies: [engines, net, sim])

if with_tests
  library_test_headers = include_directories('tests')
  library_tests = executable('library-tests', 'tests/algorithm_concept_test.cpp', 'tests/attributes_test.cpp', 'tests/context_test.cpp',
                             'tests/extensions_test.cpp', 'tests/lock_table_test.cpp', 'tests/steps_test.cpp', include_directories: engines_private,
                             dependencies: [weft_library, doctest, threads], override_options: test_options)
  test('library', library_tests, suite: 'threaded', timeout: 300)
endif
