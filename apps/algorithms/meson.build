algorithms_private = include_directories('src')
algorithms_headers = include_directories('include')
# They are compiled with no other headers than a user's program has.
algorithms_view = declare_dependency(include_directories: [algorithms_headers, algorithms_private, public_headers], link_with: library_library)

# The demo and the fuzz targets need no other programs than these two.
ranking_library = static_library('weft-ranking', 'src/ranking/pagerank.cpp', dependencies: [algorithms_view, fmt], kwargs: fast_code)
coloring_library = static_library('weft-coloring', 'src/groups/color.cpp', dependencies: [algorithms_view, fmt], kwargs: fast_code)

# The tests of threads need these, and not the learning programs.
analytics_library = static_library(
  'weft-analytics',
  'src/groups/components.cpp',
  'src/groups/kcore.cpp',
  'src/groups/label_propagation.cpp',
  'src/groups/strong_components.cpp',
  'src/paths/delta_stepping.cpp',
  'src/paths/diameter.cpp',
  'src/paths/shortest_paths.cpp',
  'src/paths/striped_search.cpp',
  'src/triangles/pivot_triangles.cpp',
  'src/triangles/triangle_census.cpp',
  'src/triangles/triangle_counter.cpp',
  'src/triangles/triangles.cpp',
  dependencies: [algorithms_view, fmt],
  kwargs: fast_code,
)

communities_library = static_library(
  'weft-communities',
  'src/communities/communities.cpp',
  'src/communities/iteration.cpp',
  'src/communities/moving.cpp',
  'src/communities/partition.cpp',
  'src/communities/pieces.cpp',
  'src/communities/refinement.cpp',
  'src/communities/verification.cpp',
  dependencies: [algorithms_view, fmt],
  kwargs: fast_code,
)

# This file includes itself once for each instruction set, so it is compiled alone.
vector_code = static_library('weft-vector-code', 'src/recommenders/outer_products.cpp', include_directories: algorithms_private,
                             dependencies: highway, kwargs: fast_code + {'override_options': own_options + ['unity=off']})

algorithms_library = static_library(
  'weft-algorithms',
  'src/all_algorithms.cpp',
  'src/graphical/bp.cpp',
  'src/graphical/domains.cpp',
  'src/graphical/gibbs.cpp',
  'src/graphical/inference.cpp',
  'src/graphical/mplp.cpp',
  'src/graphical/network.cpp',
  'src/learning/planning.cpp',
  'src/learning/statistics.cpp',
  'src/recommenders/als.cpp',
  'src/recommenders/bptf.cpp',
  'src/recommenders/lanczos.cpp',
  'src/recommenders/least_squares.cpp',
  'src/recommenders/rating_model.cpp',
  'src/recommenders/ratings.cpp',
  'src/recommenders/recommend.cpp',
  'src/recommenders/sgd.cpp',
  'src/recommenders/svd.cpp',
  'src/text/coem.cpp',
  'src/text/lda.cpp',
  'src/text/vocabulary.cpp',
  cpp_args: eigen_args,
  link_with: [analytics_library, communities_library, ranking_library, coloring_library, vector_code],
  dependencies: [algorithms_view, eigen, fmt],
  kwargs: fast_code,
)
algorithms_archives = [algorithms_library, analytics_library, communities_library, ranking_library, coloring_library, vector_code]
