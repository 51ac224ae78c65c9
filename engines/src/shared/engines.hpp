// The engines, each made as `make_engine` describes.
#pragma once

#include "weft/engines/engine.hpp"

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
std::unique_ptr<Engine> make_async_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_chromatic_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_locking_engine(const EngineSetup& setup);

/// Adds to the count of updates, enforces the limits, and reports progress.
void count_updates(const EngineOptions& options, const History& history, EngineResult& result,
                   std::uint64_t updates);

}  // namespace weft
