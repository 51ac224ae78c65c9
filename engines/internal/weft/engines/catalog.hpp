// What each engine declares, and the list in which engines and schedulers are found by name.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/function_ref.hpp"
#include "weft/engines/extensions.hpp"

namespace weft {

class Engine;
struct EngineSetup;

/// What puts an engine's updates in order.
enum class Ordering : std::uint8_t {
  /// All active vertices run at once, and there is no serial history.
  supersteps,
  /// A colour at a time, in sweeps, so every run gives the same result.
  color_steps,
  /// One after another, in passes over the graph.
  passes,
  /// A scheduler on each worker.
  queues
};

struct EngineType {
  /// A protocol's own. The other engines fill in what applies to them.
  protocol::Declaration declared;
  std::function<std::unique_ptr<Engine>(const EngineSetup&)> make;
  Ordering order = Ordering::queues;
  /// It runs update functions, and a GAS program through the adapter.
  bool runs_scopes = false;
  /// It prefers a program's ShardSolver to its steps.
  bool runs_solvers = false;
  /// Its `order`, `runs_scopes` and promises depend on the program: see `settled_on_disk`.
  bool is_on_disk = false;
  bool is_protocol = false;

  const std::string& name() const { return declared.name; }
  bool has_supersteps() const { return order == Ordering::supersteps; }
  bool has_color_steps() const { return order == Ordering::color_steps; }
  bool has_queues() const { return order == Ordering::queues; }
  bool has_pipeline() const { return has_queues() && declared.pipeline > 0; }
  bool needs_edge_cut() const { return runs_scopes && !is_on_disk; }
};

/// The built-in engines and schedulers, and then a program's own. It never changes, and copies are
/// cheap.
class Catalog {
 public:
  Catalog();
  /// Throws InputError for a bad declaration.
  explicit Catalog(const Extensions& extensions);

  /// The first of each is the default.
  std::span<const EngineType> engines() const { return lists_->engines; }
  std::span<const scheduler::AnyScheduler> schedulers() const { return lists_->schedulers; }
  std::vector<std::string_view> engine_names() const;
  std::vector<std::string_view> scheduler_names() const;

  /// These two throw InputError with the valid names.
  const EngineType& engine(std::string_view name) const;
  const scheduler::AnyScheduler& scheduler(std::string_view name) const;
  /// The built-in engine to advise among those that suit, or null.
  const EngineType* advised(FunctionRef<bool(const EngineType&)> suits) const;

 private:
  struct Lists {
    std::vector<EngineType> engines;
    std::vector<scheduler::AnyScheduler> schedulers;
  };

  std::shared_ptr<const Lists> lists_;
};

}  // namespace weft
