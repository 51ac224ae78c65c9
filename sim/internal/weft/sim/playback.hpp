// Runs a recorded job again, all its workers in this thread.
#pragma once

#include <string>
#include <vector>

#include "weft/sim/simulate.hpp"

namespace weft::sim {

struct LogView {
  std::string name;
  /// Empty if the worker never began.
  ByteView bytes;
};

struct Played {
  Trace trace;
  /// Why the attempt did not end well, or empty.
  std::string failure;
};

/// Runs `main` as each worker of one attempt ran it, as far as its log goes. Of the cluster, it
/// uses the threads, the seed and `after_event`. Input is read from `host`, and nothing is written.
/// `trace` is that of the attempts before. Throws InputError if the run leaves the logs' track.
Played play_back(const Cluster& cluster, const std::vector<LogView>& logs, Storage& host,
                 Trace trace, const WorkerMain& main);

}  // namespace weft::sim
