// Random graphs and clusters for rapidcheck. Both shrink.
#pragma once

#include <rapidcheck.h>

#include "harness.hpp"

namespace weft::testing {

/// With loops, repeats and hubs. Its ids are small, sparse, huge, negative or names.
rc::Gen<TestGraph> any_graph();

/// Of either kind, but not a file.
rc::Gen<Cut> any_cut();

/// With any vertex cut, and any edge cut for the engines that need one. Often with more workers
/// than the graph has edges.
rc::Gen<Setup> any_setup();

/// With any engine, and six workers at most.
rc::Gen<Setup> any_engine_setup();

}  // namespace weft::testing
