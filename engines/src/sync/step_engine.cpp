// The sync engine for a program of steps.
//
// Invariant: between two steps, the masters' values and the total are all there is to know, and
// every worker has the same total. So a snapshot holds only those.
//
//   (each worker runs the step, and exchanges what it likes)
//   all-reduce   whether to go on, a hash of the total, and whether a snapshot is due
#include <fmt/core.h>

#include "sync/joined_rows.hpp"
#include "sync/supersteps.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

/// A run that ends sooner needs no forecast.
constexpr double least_seconds_forecast = 10;

struct StepTally {
  bool goes_on = false;
  std::uint64_t total_hash = 0;
  bool are_alike = true;
  bool wants_snapshot = false;
};

std::string about(double seconds) {
  if (seconds < 100) return fmt::format("about {:.0f} seconds", seconds);
  if (seconds < 6000) return fmt::format("about {:.0f} minutes", seconds / 60);
  if (seconds < 48 * 3600) return fmt::format("about {:.0f} hours", seconds / 3600);
  return fmt::format("about {:.0f} days", seconds / (24 * 3600));
}

class StepEngine final : public Engine {
 public:
  explicit StepEngine(const EngineSetup& setup)
      : messenger_(setup.messenger),
        options_(setup.options),
        graph_(setup.shard.graph),
        joined_(setup, !graph_.directed && messenger_.workers() == 1),
        kernel_(setup.program.make_stepper(graph_)),
        all_(graph_.ids.size()) {
    kernel_->open({messenger_, setup.shard, joined_.get(), setup.program.reads_weights});
    if (messenger_.workers() > 1) free_rows(options_.consumable);
    all_.insert(graph_.masters());
  }

  EngineResult run() override {
    initialize();
    has_data = true;
    StepTally tally{.goes_on = true};
    while (tally.goes_on && result_.supersteps != options_.max_supersteps) {
      if (options_.on_progress)
        options_.on_progress(fmt::format("step {}{}", result_.supersteps + 1, time_left_));
      if (tally.wants_snapshot) snapshot_superstep(options_, *this, result_, all_);
      count_batch(options_, result_, graph_.master_count);
      const detail::StepOutcome outcome = kernel_->step(result_.supersteps);
      ++result_.supersteps;
      result_.total = kernel_->encoded_total();
      tally = agree(outcome.goes_on);
      if (options_.on_total) options_.on_total(result_.total);
      if (tally.goes_on && outcome.share_done > 0) forecast(outcome);
    }
    kernel_->close();
    return result_;
  }

  const detail::Kernel& kernel() const override { return *kernel_; }
  Progress progress() const override { return {result_.updates, result_.supersteps}; }
  ReplicaState state_of(LocalId replica) const override { return {kernel_->show(replica)}; }

 private:
  /// Blocks.
  void initialize() {
    messenger_.executor().for_ranges(
        graph_.master_count, options_.thresholds.chunk_masters, 2,
        [&](std::size_t begin, std::size_t end) {
          kernel_->init({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)});
        });
    const auto restored =
        restore(options_, *this, result_, {}, [&](std::uint64_t v, const Row& row) {
          kernel_->restore(LocalId{static_cast<std::uint32_t>(v)}, row.value, row.aside);
        });
    if (restored) {
      result_.supersteps = restored->superstep;
      kernel_->publish_total(restored->totals.at(0));
    }
    result_.total = kernel_->encoded_total();
  }

  /// Collective; blocks.
  StepTally agree(bool goes_on) {
    StepTally own{.goes_on = goes_on,
                  .wants_snapshot = options_.snapshots != nullptr && options_.snapshots->is_due()};
    for (const std::byte byte : result_.total) own.total_hash = mix(own.total_hash + raw(byte) + 1);
    const StepTally all = all_reduce(messenger_, own, [](StepTally a, const StepTally& b) {
      a.are_alike &= b.are_alike && a.goes_on == b.goes_on && a.total_hash == b.total_hash;
      a.wants_snapshot |= b.wants_snapshot;
      return a;
    });
    if (all.are_alike) return all;
    throw InvariantError(fmt::format(
        "`step` must return the same, and leave the same total, on every worker; step {} did not",
        result_.supersteps - 1));
  }

  /// The first step may have built a workspace, so the pace is taken from its end.
  void forecast(const detail::StepOutcome& outcome) {
    const double now = to_seconds(messenger_.runtime().clock.now());
    if (!first_) first_ = {now, outcome.share_done};
    const auto [began, share_before] = *first_;
    if (outcome.share_done <= share_before || now - began < 0.5) return;
    const double left =
        (now - began) * (1 - outcome.share_done) / (outcome.share_done - share_before);
    time_left_ = left < 2 ? "" : fmt::format(", {} left", about(left));
    if (left < least_seconds_forecast || !options_.on_forecast || std::exchange(has_told_, true))
      return;
    options_.on_forecast(fmt::format("this run will take {} more{}{}", about(left),
                                     outcome.advice.empty() ? "" : "; ", outcome.advice));
  }

  Messenger& messenger_;
  EngineOptions options_;
  const LocalGraph& graph_;
  JoinedRows joined_;
  std::unique_ptr<detail::StepKernel> kernel_;
  /// Every master takes part in every step.
  VertexSet all_;
  EngineResult result_;
  /// The time and the share of the first report.
  std::optional<std::pair<double, double>> first_;
  std::string time_left_;
  bool has_told_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_step_engine(const EngineSetup& setup) {
  return std::make_unique<StepEngine>(setup);
}

}  // namespace weft
