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
  'src/paths/component_groups.cpp',
  'src/paths/delta_stepping.cpp',
  'src/paths/diameter.cpp',
  'src/paths/diameter_bounds.cpp',
  'src/paths/diameter_on_disk.cpp',
  'src/paths/levels.cpp',
  'src/paths/neighborhood.cpp',
  'src/paths/path_tree.cpp',
  'src/paths/plain_distances.cpp',
  'src/paths/routes.cpp',
  'src/paths/search.cpp',
  'src/paths/shortest_paths.cpp',
  'src/paths/striped_search.cpp',
  'src/triangles/pivot_triangles.cpp',
  'src/triangles/triangle_census.cpp',
  'src/triangles/triangle_counter.cpp',
  'src/triangles/triangles.cpp',
  dependencies: [algorithms_view, fmt],
  kwargs: fast_code,
)

centrality_library = static_library(
  'weft-centrality',
  'src/centrality/degree.cpp',
  'src/centrality/eigenvector.cpp',
  'src/centrality/hop_search.cpp',
  'src/centrality/joint_dependencies.cpp',
  'src/centrality/joint_search.cpp',
  'src/centrality/katz.cpp',
  'src/centrality/path_centralities.cpp',
  'src/centrality/path_centrality.cpp',
  'src/centrality/references.cpp',
  'src/centrality/ritz.cpp',
  'src/centrality/separate_searches.cpp',
  'src/centrality/single_search.cpp',
  'src/centrality/sources.cpp',
  'src/centrality/weights.cpp',
  dependencies: [algorithms_view, fmt],
  kwargs: fast_code,
)

similarity_library = static_library(
  'weft-similarity',
  'src/forests/boruvka.cpp',
  'src/forests/spanning_forest.cpp',
  'src/forests/trees.cpp',
  'src/similarity/embed.cpp',
  'src/similarity/ordered_rows.cpp',
  'src/similarity/overlap_index.cpp',
  'src/similarity/overlap_search.cpp',
  'src/similarity/plain_methods.cpp',
  'src/similarity/similar.cpp',
  'src/similarity/walkers.cpp',
  'src/similarity/walks.cpp',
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
  'src/learning/saved_tables.cpp',
  'src/learning/statistics.cpp',
  'src/recommenders/als.cpp',
  'src/recommenders/bptf.cpp',
  'src/recommenders/catalog.cpp',
  'src/recommenders/conclusion.cpp',
  'src/recommenders/fold_in.cpp',
  'src/recommenders/hold_out.cpp',
  'src/recommenders/lanczos.cpp',
  'src/recommenders/least_squares.cpp',
  'src/recommenders/rating_model.cpp',
  'src/recommenders/ratings.cpp',
  'src/recommenders/recommend.cpp',
  'src/recommenders/served_model.cpp',
  'src/recommenders/sgd.cpp',
  'src/recommenders/svd.cpp',
  'src/recommenders/test_scores.cpp',
  'src/recommenders/test_users.cpp',
  'src/recommenders/testing.cpp',
  'src/recommenders/titles.cpp',
  'src/text/coem.cpp',
  'src/text/coherence.cpp',
  'src/text/corpus.cpp',
  'src/text/document_tables.cpp',
  'src/text/lda.cpp',
  'src/text/new_documents.cpp',
  'src/text/perplexity.cpp',
  'src/text/topic_mixer.cpp',
  'src/text/topic_model.cpp',
  'src/text/vocabulary.cpp',
  cpp_args: eigen_args,
  link_with: [analytics_library, centrality_library, similarity_library, communities_library, ranking_library, coloring_library, vector_code],
  dependencies: [algorithms_view, eigen, fmt],
  kwargs: fast_code,
)
algorithms_archives = [algorithms_library, analytics_library, centrality_library, similarity_library, communities_library, ranking_library, coloring_library, vector_code]
