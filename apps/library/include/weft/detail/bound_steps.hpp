// Binds a program of steps to the StepKernel interface.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "weft/detail/algorithm_concept.hpp"
#include "weft/engines/detail/bind.hpp"

namespace weft::detail {

template <class Program>
class BoundSteps final : public StepKernel {
  using Value = typename Program::Value;
  using Total = decltype(total_or_none<Program>());
  using Workspace = std::remove_pointer_t<decltype(workspace_or_none<Program>())>;

 public:
  BoundSteps(Program program, const LocalGraph& shard)
      : program_(std::move(program)), shard_(shard), values_(shard.master_count) {}

  void open(const StepHost& host) override {
    graph_.emplace(Maker::make<DistributedGraph>(worker_.emplace(host.messenger), host));
    workspace_ = std::make_unique<Workspace>();
  }
  void init(IdRange masters) override {
    for (std::uint32_t v = masters.begin; v < masters.end; ++v)
      values_[LocalId{v}] = program_.init(Maker::vertex(shard_, LocalId{v}));
  }
  StepOutcome step(std::uint64_t number) override {
    if (!graph_) throw InvariantError("broken invariant: a step runs while its kernel is open");
    StepOutcome outcome;
    auto own = Maker::make<Step<Program>>(*graph_, shard_, number, &values_, &total_,
                                          workspace_.get(), outcome);
    outcome.goes_on = program_.step(own);
    return outcome;
  }
  void close() override {
    workspace_.reset();
    graph_.reset();
  }

  Bytes encoded_total() const override { return encode(total_); }
  bool publish_total(ByteView total) override {
    total_ = decode<Total>(total);
    return false;
  }
  const void* total() const override { return &total_; }
  void append_outputs(std::span<const LocalId> masters, ColumnSet& columns) const override {
    detail::append_outputs(columns, masters, [&](LocalId master) {
      return output_of(program_, values_[master], &total_);
    });
  }
  const void* value(LocalId master) const override { return &values_[master]; }
  void save(LocalId master, Writer& value, Writer& /*aside*/) const override {
    value.put(values_[master]);
  }
  void restore(LocalId master, ByteView value, ByteView /*aside*/) override {
    values_[master] = decode<Value>(value);
  }
  std::string show(LocalId replica) const override {
    return raw(replica) < values_.size() ? detail::show(values_[replica]) : "";
  }

 private:
  const Program program_;
  const LocalGraph& shard_;
  PerVertex<Value> values_;
  Total total_{};
  std::optional<Worker> worker_;
  std::optional<DistributedGraph> graph_;
  std::unique_ptr<Workspace> workspace_;
};

/// A program of any of the three models.
template <class P>
AnyProgram bind_any_model(const P& program) {
  if constexpr (MeansSteps<P>) {
    AnyProgram any;
    any.plain = bind_plain<P, false>(program);
    bind_common_members(program, any);
    any.make_stepper = [program](const LocalGraph& graph) -> std::unique_ptr<StepKernel> {
      return std::make_unique<BoundSteps<P>>(program, graph);
    };
    any.needs_supersteps = any.needs_edges_in_memory = true;
    if constexpr (requires { program.reads_weights; }) any.reads_weights |= program.reads_weights;
    if constexpr (requires { program.needs_undirected; })
      any.needs_undirected = program.needs_undirected;
    if constexpr (requires { program.needs_nonnegative_weights; })
      any.needs_nonnegative_weights = program.needs_nonnegative_weights;
    return any;
  } else {
    return bind_program(program);
  }
}

}  // namespace weft::detail
