// The part of a PlainProgram that both models have. Only checks call it, so it is compiled for
// size.
#pragma once

#include <utility>

#include "weft/engines/detail/check_concept.hpp"
#include "weft/engines/detail/gas_adapter.hpp"
#include "weft/engines/detail/plain_program.hpp"
#include "weft/engines/detail/scope_concept.hpp"

namespace weft::detail {

/// The data, and all that programs of both models do with them.
template <class P, bool is_gas>
class PlainData : public PlainProgram {
 public:
  using Value = typename P::Value;
  using State = WholeState<P>;
  using Total = decltype(State::total);
  using Inbox = typename decltype(State::messages)::value_type;
  using EdgeValue = typename decltype(State::edge_values)::value_type;

  /// A program of steps sets its total itself.
  static constexpr bool has_aggregator = HasTotal<P> && (is_gas || HasUpdates<P>);

  PlainData(P program, const LocalGraph& graph)
      : program_(std::move(program)),
        graph_(graph),
        values_(graph.ids.size()),
        inboxes_(graph.ids.size()) {}

  [[gnu::cold]] bool init(LocalId vertex) final {
    values_[vertex] = program_.init(at(vertex));
    on_change(vertex);
    return starts_active(program_, at(vertex), values_[vertex]);
  }
  [[gnu::cold]] Bytes value_of(LocalId vertex) const final { return encode(values_[vertex]); }
  [[gnu::cold]] void set_value(LocalId vertex, ByteView value) final {
    values_[vertex] = decode<Value>(value);
    inboxes_[vertex].reset();
    on_change(vertex);
  }
  [[gnu::cold]] void set_edge([[maybe_unused]] std::size_t edge, [[maybe_unused]] LocalId source,
                              [[maybe_unused]] LocalId target,
                              [[maybe_unused]] ByteView value) final {
    if constexpr (is_gas && HasMessage<P>) {
      auto waiting = decode<typename AdaptedEdges<P>::EdgeValue>(value).waiting;
      post(target, std::move(waiting[0]));
      post(source, std::move(waiting[1]));
    } else if constexpr (!is_gas && HasEdgeData<P>) {
      edges_.resize(graph_.in.neighbors.size());
      edges_[edge] = decode<EdgeValue>(value);
    }
  }
  double weight(double stored) const final { return make_edge(program_, stored).weight; }

  [[gnu::cold]] bool take_total([[maybe_unused]] std::span<const LocalId> order,
                                [[maybe_unused]] Operands terms) final {
    if constexpr (has_aggregator) {
      for (const LocalId vertex : order) {
        Total term = program_.map(at(vertex), values_[vertex]);
        if (terms != nullptr) terms->push_back(encode(term));
        if (vertex != order.front()) term = program_.combine(std::move(total_), std::move(term));
        total_ = std::move(term);
      }
      if constexpr (HasFinalize<P>) total_ = program_.finalize(std::move(total_));
      if constexpr (HasDone<P>) return program_.done(total_);
    }
    return false;
  }
  [[gnu::cold]] Bytes total() const final { return encode(total_); }
  [[gnu::cold]] void set_total(ByteView total) final { total_ = decode<Total>(total); }
  [[gnu::cold]] Bytes finalize(ByteView total) const final {
    if constexpr (HasFinalize<P>) return encode<Total>(program_.finalize(decode<Total>(total)));
    return {total.begin(), total.end()};
  }
  [[gnu::cold]] void append_outputs(std::span<const LocalId> vertices,
                                    ColumnSet& columns) const final {
    detail::append_outputs(columns, vertices, [&](LocalId vertex) {
      return output_of(program_, values_[vertex], &total_);
    });
  }

  [[gnu::cold]] Bytes join([[maybe_unused]] Operator which, [[maybe_unused]] ByteView a,
                           [[maybe_unused]] ByteView b) const final {
    if constexpr (is_gas && !GathersNothing<P>) {
      using Sum = typename P::Sum;
      if (which == Operator::sum) return encode<Sum>(program_.sum(decode<Sum>(a), decode<Sum>(b)));
    }
    if constexpr (is_gas && HasMessage<P>) {
      using Sent = typename P::Message;
      if (which == Operator::merge)
        return encode<Sent>(program_.merge(decode<Sent>(a), decode<Sent>(b)));
    }
    if constexpr (is_gas && HasShardSolver<P>) {
      if (which == Operator::better)
        return encode<Value>(program_.merge(decode<Value>(a), decode<Value>(b)));
    }
    if constexpr (has_aggregator)
      return encode<Total>(program_.combine(decode<Total>(a), decode<Total>(b)));
    return {};
  }

  bool holds([[maybe_unused]] LocalId source, [[maybe_unused]] LocalId target) const final {
    if constexpr (is_gas && HasEdgeHolds<P>)
      return program_.holds(values_[source], values_[target]);
    return true;
  }
  std::string check([[maybe_unused]] Moment moment,
                    [[maybe_unused]] const PlacedGraph& graph) const final {
    if constexpr (ChecksEnd<P>) {
      if (moment == Moment::end) return program_.check_end(state_of(graph));
    }
    if constexpr (ChecksAlways<P>) {
      if (moment == Moment::always) return program_.check_always(state_of(graph));
    }
    return {};
  }
  bool accepts([[maybe_unused]] const WholeGraph& graph) const final {
    if constexpr (HasPrecondition<P>) return program_.accepts_graph(graph);
    return true;
  }
  std::vector<Bytes> reference([[maybe_unused]] const WholeGraph& graph) const final {
    std::vector<Bytes> rows;
    if constexpr (HasAnswer<P>) {
      rows.push_back(encode(program_.reference(graph)));
    } else if constexpr (HasReferenceRows<P>) {
      for (const auto& row : program_.reference(graph))
        rows.push_back(encode<std::ranges::range_value_t<ReferenceOf<P>>>(row));
    }
    return rows;
  }
  Bytes answer([[maybe_unused]] const PlacedGraph& graph) const final {
    if constexpr (HasAnswer<P>) return encode(program_.answer(state_of(graph)));
    return {};
  }

  // A program of update functions has no steps.
  void gather(LocalId /*vertex*/, std::span<const PlainArc> /*arcs*/, Operands /*terms*/) override {
  }
  void gather(const ShardHost& /*host*/) override {}
  Bytes sum_of(LocalId /*vertex*/) const override { return {}; }
  PlainEffects apply(LocalId /*vertex*/, std::uint64_t /*superstep*/, Operands /*delta*/) override {
    return {};
  }
  bool scatter(LocalId /*vertex*/, const PlainArc& /*arc*/, Operands /*message*/) override {
    return false;
  }
  bool next_phase(LocalId /*vertex*/) override { return false; }
  Bytes zero() const override { return {}; }
  std::pair<Bytes, PlainEffects> try_apply(LocalId /*vertex*/, std::uint64_t /*superstep*/,
                                           Operator /*which*/,
                                           ByteView /*operand*/) const override {
    return {};
  }

 protected:
  virtual void on_change(LocalId /*vertex*/) {}
  Vertex at(LocalId vertex) const { return Maker::vertex(graph_, vertex); }

  void post(LocalId to, Inbox message) {
    Inbox& waiting = inboxes_[to];
    if (message && waiting) message = program_.merge(std::move(*waiting), std::move(*message));
    if (message) waiting = std::move(message);
  }
  // NOLINTBEGIN(readability-identifier-naming): only PlainSteps shares them.
  const P program_;
  const LocalGraph& graph_;
  PerVertex<Value> values_;
  PerVertex<Inbox> inboxes_;
  Total total_{};
  // NOLINTEND(readability-identifier-naming)
 private:
  State state_of(const PlacedGraph& graph) const {
    State state{graph};
    for (const LocalId vertex : graph.locals) {
      state.values.push_back(values_[vertex]);
      if constexpr (HasMessage<P>) state.messages.push_back(inboxes_[vertex]);
    }
    state.edge_values = edges_;
    state.total = total_;
    return state;
  }

  std::vector<EdgeValue> edges_;
};

}  // namespace weft::detail
