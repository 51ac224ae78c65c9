// The engines, each made as `make_engine` describes.
#pragma once

#include "weft/engines/engine.hpp"
#include "weft/engines/extensions.hpp"

namespace weft {

struct EngineSetup {
  Messenger& messenger;
  const Shard& shard;
  const detail::AnyProgram& program;
  const EngineOptions& options;

  /// Throws InvariantError if the program has no GAS form.
  const detail::AnyGasProgram& gas() const;
};

std::unique_ptr<Engine> make_sync_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_solver_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_step_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_async_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_chromatic_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_protocol_engine(const EngineSetup& setup,
                                             const protocol::AnyProtocol& protocol);
std::unique_ptr<Engine> make_disk_engine(const EngineSetup& setup);

/// As `Snapshots::restore`, if the job has any. It also sets the engine's histories and its count
/// of updates.
std::optional<Position> restore(const EngineOptions& options, Engine& engine, EngineResult& result,
                                std::span<const Datum> edges,
                                FunctionRef<void(std::uint64_t, const Row&)> set);
/// The same, given what `Snapshots::restore` returned.
std::optional<Position> adopt(std::optional<Restored> restored, Engine& engine,
                              EngineResult& result);
/// A capture of all that engines have in common, still without rows.
Capture capture_of(const EngineOptions& options, const Engine& engine, const EngineResult& result);

/// Collective; blocks. Gives each mirror the version of its master.
void copy_to_mirrors(Messenger& messenger, const Shard& shard, std::span<std::uint64_t> versions);

/// Blocks. Adds a batch to the count of updates, and enforces the limit on those.
void count_batch(const EngineOptions& options, EngineResult& result, std::uint64_t updates);
/// Blocks. The same for an engine without supersteps, which also has a history to limit, and
/// reports its progress in updates.
void count_updates(const EngineOptions& options, EngineResult& result, std::uint64_t updates);

}  // namespace weft
