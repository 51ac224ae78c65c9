// Tries every order of a job's events, but for those that no worker could tell apart.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "weft/sim/order.hpp"

namespace weft::sim {

inline constexpr std::uint32_t max_explored_workers = 64;

/// The policy of one run after another. The runs must differ in nothing else, have no faults, and
/// receive only through a Messenger.
class Explorer final : public Policy {
 public:
  /// After `most_steps` moves, a run goes on in virtual time. `on_move` is told of each.
  Explorer(std::uint32_t workers, std::uint64_t most_steps,
           std::function<void(const Move&)> on_move = {});

  /// After a run: prepares the next, or returns false if no order is left.
  bool advance();
  /// Whether some run had more moves than `most_steps`, so that orders were left out.
  bool was_cut() const { return was_cut_; }

  std::optional<Move> pick(std::span<const Move> enabled) override;
  std::uint64_t most_steps() const override { return most_steps_; }
  void note_send(WorkerId from, WorkerId to) override;
  std::uint32_t choose(WorkerId worker, std::uint32_t ways) override;
  void note_miss(WorkerId worker, WorkerId end) override;
  void begin_wait(WorkerId worker, std::optional<WorkerId> from) override;
  void end_wait(WorkerId worker, std::optional<WorkerId> from) override;

 private:
  /// Of the links into one worker: a bit for each sender.
  using Links = std::uint64_t;
  /// For each worker, how many of its moves have happened before.
  using VectorClock = std::vector<std::uint32_t>;

  /// What one worker may do next.
  struct Branch {
    WorkerId worker{};
    Moves moves{};
    /// The one that this run makes. After the last, the worker defers.
    std::size_t taken = 0;
    /// The worker's, as it came here.
    Links asleep = 0;
    /// The links that hold a frame, and those whose frames could change what the worker does.
    Links full = 0;
    Links wanted = 0;
    /// In some run, a frame that did not depend on this move was sent on these later.
    Links raced = 0;

    void want(Links links);
  };

  struct WorkerState {
    VectorClock clock{};
    /// By sender: the clock at which each frame on the link was sent.
    std::vector<std::deque<VectorClock>> sent{};
    /// The place in `path_` of each move that it has made.
    std::vector<std::size_t> branches{};
    std::vector<std::optional<WorkerId>> waits{};
    /// Other runs hand it a frame of these links before it next runs.
    Links asleep = 0;
    /// If any, it has deferred, and its next move is a frame of one of these.
    Links awaited = 0;
    /// The links whose frames it has gone on without, and in how many of its last turns.
    Links ignored = 0;
    std::uint32_t turns_ignoring = 0;
  };

  void start_run();
  Branch branch_of(WorkerId worker, std::span<const Move> enabled) const;
  std::optional<Branch> next_branch(std::span<const Move> enabled) const;
  bool has_step_left();
  void make(const Move& move);

  std::uint32_t worker_count_;
  std::uint64_t most_steps_;
  std::function<void(const Move&)> on_move_;
  bool was_cut_ = false;
  std::vector<Branch> path_;

  /// The rest is of the present run, which has passed so many branches of the path.
  std::size_t depth_ = 0;
  std::uint64_t steps_ = 0;
  std::vector<WorkerState> workers_;
};

}  // namespace weft::sim
