// What a program adds to Weft's engines and schedulers. docs/protocols.md is the guide.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "weft/engines/scheduler.hpp"
#include "weft/engines/scope.hpp"

namespace weft::protocol {

class Site;
class Base;

/// Each includes those before it.
enum class Isolation : std::uint8_t {
  none,
  read_committed,
  snapshot_isolation,
  serializable,
  strict_serializable
};

/// What a protocol needs and promises. `check` holds it to its promises, and a job that asks for
/// more is refused. Every protocol runs on an edge cut.
struct Declaration {
  /// For --engine: letters, digits and hyphens.
  std::string name;
  Isolation isolation = Isolation::none;
  /// Two updates that conflict never run at the same time.
  bool is_exclusive = false;
  /// It works in rounds, takes --staleness, and no read is more rounds old than that.
  bool bounds_staleness = false;
  /// It takes --consistency. Its promises hold only under a model that is safe for the program.
  bool takes_consistency = false;
  /// It takes --snapshot-mode async: no update commits before one that it must follow in the serial
  /// order has committed, and has sent word of that along a chain of messages.
  bool takes_asynchronous_snapshots = false;
  /// The most that a program may write.
  Writes writes = Writes::neighbors;
  /// The default of --pipeline, the tasks that a worker may have taken at once. With 0 there is no
  /// limit and no such flag.
  std::uint32_t pipeline = 1000;
  /// The names that it passes to `Site::fault_point`.
  std::vector<std::string> fault_points{};
};

/// A protocol of any type. `protocol::of` in protocol.hpp makes one.
struct AnyProtocol {
  Declaration declaration;
  std::function<std::unique_ptr<Base>(Site&)> make;
};

}  // namespace weft::protocol

namespace weft {

/// Their names stand beside the built-in ones, and must differ from those.
struct Extensions {
  std::vector<protocol::AnyProtocol> protocols{};
  std::vector<scheduler::AnyScheduler> schedulers{};
};

}  // namespace weft
