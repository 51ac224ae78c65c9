// What the forms of the sync engine have in common.
#pragma once

#include "shared/engines.hpp"
#include "shared/sweep.hpp"

namespace weft {

/// For a kernel that works on the whole shard. All arguments must outlive it.
detail::ShardHost lend_shard(Messenger& messenger, const Sweep& rows, const VertexSet& active,
                             std::uint64_t superstep, bool reads_weights);

/// Blocks. Tells of the superstep that is about to start, and takes a snapshot if one `is_due`.
/// Between supersteps the masters hold all there is to know, with `pending` as the active ones.
void open_superstep(const EngineOptions& options, const Engine& engine, const EngineResult& result,
                    std::uint64_t active, bool is_due, const VertexSet& pending);
/// Blocks. Only the snapshot.
void snapshot_superstep(const EngineOptions& options, const Engine& engine,
                        const EngineResult& result, const VertexSet& pending);

}  // namespace weft
