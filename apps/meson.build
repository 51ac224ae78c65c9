cli11 = dependency('CLI11', include_type: 'system')

apps_private = include_directories('src')
apps_headers = include_directories('include', 'internal')

fs = import('fs')
page_script = ''
foreach name : ['story', 'graph', 'timeline', 'main']
  page_script += fs.read('src/report/page' / name + '.js')
endforeach
configure_file(
  input: 'src/report/page_parts.hpp.in',
  output: 'page_parts.hpp',
  configuration: {
    'FRAME': fs.read('src/report/page/frame.html'),
    'STYLE': fs.read('src/report/page/style.css'),
    'SCRIPT': page_script,
  },
)

# Parsing and reporting run once, so they are built for a quick compile.
front_end = static_library(
  'weft-cli',
  'src/check/draw.cpp',
  'src/check/draw_trouble.cpp',
  'src/check/judge.cpp',
  'src/check/judge_snapshots.cpp',
  'src/check/names.cpp',
  'src/check/read_scenario.cpp',
  'src/check/remains.cpp',
  'src/check/scenario.cpp',
  'src/check/search.cpp',
  'src/check/serial_replay.cpp',
  'src/check/shrink.cpp',
  'src/check/snapshot_watch.cpp',
  'src/check/spell_scenario.cpp',
  'src/cli/check_commands.cpp',
  'src/cli/command_line.cpp',
  'src/cli/commands.cpp',
  'src/cli/convert_command.cpp',
  'src/cli/errand.cpp',
  'src/cli/generator_kinds.cpp',
  'src/cli/job_settings.cpp',
  'src/cli/option_groups.cpp',
  'src/cli/outputs.cpp',
  'src/cli/partition.cpp',
  'src/cli/placement.cpp',
  'src/cli/powergraph_flags.cpp',
  'src/cli/recording.cpp',
  'src/cli/replay_command.cpp',
  'src/cli/replay_line.cpp',
  'src/cli/shard_folder.cpp',
  'src/cli/shell_words.cpp',
  'src/cli/side_file.cpp',
  'src/cli/snapshots_command.cpp',
  'src/cli/stats.cpp',
  'src/cli/summary.cpp',
  'src/cli/views.cpp',
  'src/debug/debugger.cpp',
  'src/debug/onlooker.cpp',
  'src/job/choice.cpp',
  'src/job/job.cpp',
  'src/job/load_job.cpp',
  'src/job/output.cpp',
  'src/job/simulated_job.cpp',
  'src/operate/hosts.cpp',
  'src/operate/log.cpp',
  'src/operate/membership.cpp',
  'src/operate/metrics.cpp',
  'src/operate/progress_line.cpp',
  'src/report/page.cpp',
  'src/report/story.cpp',
  'src/report/trace.cpp',
  'src/report/tracer.cpp',
  'src/sizing/calibrate_command.cpp',
  'src/sizing/forecast.cpp',
  'src/sizing/measure_hosts.cpp',
  'src/sizing/measure_programs.cpp',
  'src/sizing/offers.cpp',
  'src/sizing/plan_command.cpp',
  'src/sizing/plan_views.cpp',
  'src/sizing/small_graphs.cpp',
  cpp_args: '-DWEFT_VERSION="@0@"'.format(meson.project_version()),
  include_directories: [apps_headers, apps_private],
  dependencies: [engines, net, sim, cli11, fmt, json, toml],
  override_options: light_options,
)
apps = declare_dependency(link_with: front_end, include_directories: apps_headers, dependencies: [engines, net, sim])

# This file includes itself once for each instruction set, so it is compiled alone.
vector_code = static_library('weft-vector-code', 'toolkits/recommenders/outer_products.cpp', include_directories: 'toolkits',
                             dependencies: highway, override_options: 'unity=off')

# Eigen would otherwise order its sums by the host's cache sizes.
eigen_args = ['-DEIGEN_NO_CPUID', get_option('b_sanitize') == 'none' ? ['-DEIGEN_NO_DEBUG'] : []]

# Only the command links these libraries and what they need.
vision_headers = include_directories('toolkits', 'vision')
subdir('vision/images')
subdir('vision/coseg')
subdir('vision/stitch')

toolkits = declare_dependency(
  link_with: static_library(
    'weft-toolkits',
    'toolkits/all_toolkits.cpp',
    'toolkits/color.cpp',
    'toolkits/components.cpp',
    'toolkits/delta_stepping.cpp',
    'toolkits/diameter.cpp',
    'toolkits/kcore.cpp',
    'toolkits/label_propagation.cpp',
    'toolkits/pagerank.cpp',
    'toolkits/pivot_triangles.cpp',
    'toolkits/shortest_paths.cpp',
    'toolkits/striped_search.cpp',
    'toolkits/strong_components.cpp',
    'toolkits/triangle_census.cpp',
    'toolkits/triangle_counter.cpp',
    'toolkits/triangles.cpp',
    'toolkits/graphical/bp.cpp',
    'toolkits/graphical/domains.cpp',
    'toolkits/graphical/gibbs.cpp',
    'toolkits/graphical/inference.cpp',
    'toolkits/graphical/mplp.cpp',
    'toolkits/graphical/network.cpp',
    'toolkits/learning/offer.cpp',
    'toolkits/recommenders/als.cpp',
    'toolkits/recommenders/bptf.cpp',
    'toolkits/recommenders/lanczos.cpp',
    'toolkits/recommenders/least_squares.cpp',
    'toolkits/recommenders/rating_model.cpp',
    'toolkits/recommenders/ratings.cpp',
    'toolkits/recommenders/recommend.cpp',
    'toolkits/recommenders/sgd.cpp',
    'toolkits/recommenders/svd.cpp',
    'toolkits/text/coem.cpp',
    'toolkits/text/lda.cpp',
    cpp_args: eigen_args,
    include_directories: 'toolkits',
    link_with: [vector_code, coseg_library, stitch_library],
    dependencies: [apps, eigen, fmt],
  ),
  include_directories: 'toolkits',
  dependencies: apps,
)
weft = executable('weft', 'src/main.cpp', dependencies: toolkits, install: not meson.is_subproject())

# What a user's program builds against: the public headers alone.
weft_dep = declare_dependency(
  link_with: front_end,
  include_directories: include_directories('include', '../core/include', '../engines/include'),
  compile_args: exact_arithmetic,
)
meson.override_dependency('weft', weft_dep)


example = executable('shortest-paths', 'examples/shortest_paths.cpp', dependencies: weft_dep)
pregel_example = executable('pregel-components', 'examples/pregel_components.cpp', dependencies: weft_dep, override_options: light_options)

if with_tests
  ported_example = executable('powergraph-pagerank', 'examples/powergraph_pagerank.cpp', dependencies: weft_dep, override_options: test_options)
  executable('independent-set', 'examples/independent_set.cpp', dependencies: weft_dep, override_options: test_options)
  test('check_example', executable('check-transfers', 'examples/check_transfers.cpp', dependencies: [weft_dep, doctest], override_options: test_options), timeout: 300)

  pytest = find_program('pytest-3', 'pytest')
  pytest_args = ['-q', '-p', 'no:cacheprovider']
  pytest_env = {
    'WEFT': weft.full_path(),
    'WEFT_EXAMPLE': example.full_path(),
    'WEFT_PREGEL_EXAMPLE': pregel_example.full_path(),
    'WEFT_PORTED_EXAMPLE': ported_example.full_path(),
    'WEFT_CXX': ' '.join(cpp.cmd_array()),
    'WEFT_SANITIZE': get_option('b_sanitize'),
    'PYTHONDONTWRITEBYTECODE': '1',
  }
  suites = {
    'analytics': 'threaded',
    'checking': 'threaded',
    'cluster': 'processes',
    'command': 'threaded',
    'coseg': 'processes',
    'disk': 'processes',
    'formats': 'processes',
    'graphical': 'processes',
    'guide': 'tools',
    'igraph': 'tools',
    'own_program': 'library',
    'partition': 'long',
    'processes': 'processes',
    'recommenders': 'processes',
    'recovery': 'long',
    'replay': 'processes',
    'report': 'tools',
    's3_client': 'processes',
    'sizing': 'long',
    'stitch': 'processes',
    'text': 'processes',
    'watching': 'processes',
  }
  foreach name, suite : suites
    test('cli_' + name, pytest, args: [pytest_args, files('tests/test_@0@.py'.format(name))], env: pytest_env,
         depends: [weft, example, pregel_example, ported_example], suite: suite, timeout: 900)
  endforeach
endif
