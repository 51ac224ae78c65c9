// Brings the rows of a test to the workers that have their users.
#pragma once

#include "recommenders/testing.hpp"

namespace weft::algorithms {

/// Collective; blocks. On worker 0, the users of these files. Their rows lose any times.
std::vector<TestUser> test_users_of(const Worker& worker, const GraphPart& graph,
                                    const std::vector<const Pairs*>& files);

/// Collective; blocks. Users meet their masters' addresses at a worker that their id picks. Those
/// without a master stay there.
std::vector<TestUser> send_to_masters(const Worker& worker, const GraphPart& graph,
                                      std::vector<TestUser> users);

}  // namespace weft::algorithms
