#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "weft/engines/engine.hpp"

namespace weft {

/// All of a graph's data, encoded.
using GraphData = std::map<Datum, Bytes>;

/// Whether it records a call of `next_phase`.
inline bool is_phase_call(const UpdateRecord& update) {
  return update.functions == detail::phase_call;
}

/// Runs updates one at a time on a whole graph, with no protocol: the meaning that a serializable
/// run must have.
class SerialInterpreter {
 public:
  /// The graph must be whole, and outlive it.
  SerialInterpreter(const LocalGraph& graph, const detail::AnyProgram& program);
  ~SerialInterpreter();

  /// Runs the history's updates that `order` names.
  void run(const History& history, std::span<const std::uint32_t> order);
  /// Takes the aggregator over the present values, for later updates to read.
  Bytes take_total();
  void set_total(ByteView total);
  GraphData data() const;
  /// Overwrites the data that `data` holds, and takes the total.
  void load(const GraphData& data);
  /// A vertex at which the `holds` of a program of update functions is false.
  std::optional<GlobalId> find_broken_invariant();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace weft
