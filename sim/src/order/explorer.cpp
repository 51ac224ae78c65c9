// A depth-first search with dynamic partial-order reduction and sleep sets.
//
// Moves of different workers commute. So each branch takes one worker, and divides the orders by
// that worker's next move: one of those that are enabled, or a frame that is not sent yet, for
// which the worker defers to the others. Three rules leave out what would repeat another run.
//
//   wanted   A frame can wait until its worker waits for it or looks for it. A look shows only as
//            the worker runs, so its own moves come first, and add the links that they missed.
//   asleep   Frames of different links commute, since a mailbox files them by sender. Once the
//            orders with one of them are done, it stays out until the worker has run.
//   raced    A worker defers only if some run sent it a wanted frame that did not depend on its
//            move. If the others could have sent one first, they can as well after the move, so
//            one of the runs below that move shows it.
#include "weft/sim/explorer.hpp"

#include <algorithm>
#include <bit>

#include "weft/core/check.hpp"

namespace weft::sim {
namespace {

// Then the frames come first, so that the first runs of a worker that spins are short.
constexpr std::uint32_t most_turns_ignoring = 4;

std::uint64_t link_from(std::uint32_t sender) { return std::uint64_t{1} << sender; }

std::uint64_t links_below(std::uint32_t end) {
  return end == max_explored_workers ? UINT64_MAX : link_from(end) - 1;
}

}  // namespace

void Explorer::Branch::want(Links links) {
  links &= ~asleep & ~link_from(raw(worker));
  for (Links rest = links & full & ~wanted; rest != 0; rest &= rest - 1)
    moves.push_back(
        {worker, Move::Kind::frame, static_cast<std::uint32_t>(std::countr_zero(rest))});
  wanted |= links;
}

Explorer::Explorer(std::uint32_t workers, std::uint64_t most_steps,
                   std::function<void(const Move&)> on_move)
    : worker_count_(workers), most_steps_(most_steps), on_move_(std::move(on_move)) {
  check(workers <= max_explored_workers, "each link into a worker has a bit");
  start_run();
}

void Explorer::start_run() {
  depth_ = 0;
  steps_ = 0;
  workers_.assign(worker_count_, {.clock = VectorClock(worker_count_),
                                  .sent = std::vector<std::deque<VectorClock>>(worker_count_)});
}

bool Explorer::advance() {
  path_.resize(depth_);
  start_run();
  for (; !path_.empty(); path_.pop_back()) {
    Branch& last = path_.back();
    const bool may_defer = (last.raced & last.wanted & ~last.full) != 0;
    if (++last.taken < last.moves.size() + (may_defer ? 1 : 0)) return true;
  }
  return false;
}

Explorer::Branch Explorer::branch_of(WorkerId worker, std::span<const Move> enabled) const {
  const WorkerState& state = workers_[raw(worker)];
  Branch branch{.worker = worker, .asleep = state.asleep};
  for (const Move& move : enabled) {
    if (move.worker == worker && move.kind == Move::Kind::frame)
      branch.full |= link_from(move.number);
  }
  if (state.awaited != 0) {
    branch.want(state.awaited);
    return branch;
  }
  const auto offer = [&](Move::Kind kind) {
    const bool is_enabled = std::ranges::binary_search(enabled, Move{worker, kind});
    if (is_enabled) branch.moves.push_back({worker, kind});
    return is_enabled;
  };
  if (state.turns_ignoring >= most_turns_ignoring) branch.want(state.ignored);
  offer(Move::Kind::work);
  const bool wakes = !state.waits.empty() && offer(Move::Kind::wake);
  if (!wakes || state.waits.size() > 1) {
    for (const std::optional<WorkerId> from : state.waits)
      branch.want(from ? link_from(raw(*from)) : links_below(worker_count_));
  }
  offer(Move::Kind::timer);
  return branch;
}

/// Any worker would do. The one that has waited longest goes first, and timers last, so that the
/// first run is fair and computations overlap.
std::optional<Explorer::Branch> Explorer::next_branch(std::span<const Move> enabled) const {
  const auto rank = [&](const Branch& branch) {
    const std::vector<std::size_t>& made = workers_[raw(branch.worker)].branches;
    return std::pair(branch.moves.front().kind == Move::Kind::timer,
                     made.empty() ? 0 : made.back() + 1);
  };
  std::optional<Branch> best;
  for (std::uint32_t worker = 0; worker < worker_count_; ++worker) {
    Branch branch = branch_of(WorkerId{worker}, enabled);
    if (!branch.moves.empty() && (!best || rank(branch) < rank(*best))) best = std::move(branch);
  }
  return best;
}

bool Explorer::has_step_left() {
  was_cut_ |= steps_ == most_steps_;
  return steps_ < most_steps_;
}

std::optional<Move> Explorer::pick(std::span<const Move> enabled) {
  while (has_step_left()) {
    if (depth_ == path_.size()) {
      std::optional<Branch> next = next_branch(enabled);
      if (!next) break;  // A deadlock, or a worker has deferred in vain.
      path_.push_back(std::move(*next));
    }
    const Branch& branch = path_[depth_++];
    WorkerState& state = workers_[raw(branch.worker)];
    for (const Move& done : std::span(branch.moves).first(branch.taken)) {
      if (done.kind == Move::Kind::frame) state.asleep |= link_from(done.number);
    }
    if (branch.taken == branch.moves.size()) {
      state.awaited = branch.wanted & ~branch.full;
      continue;
    }
    const Move move = branch.moves[branch.taken];
    check(std::ranges::binary_search(enabled, move), "the same moves give the same run");
    make(move);
    return move;
  }
  return std::nullopt;
}

void Explorer::make(const Move& move) {
  ++steps_;
  if (on_move_) on_move_(move);
  if (move.kind == Move::Kind::choice) return;
  WorkerState& state = workers_[raw(move.worker)];
  state.branches.push_back(depth_ - 1);
  ++state.clock[raw(move.worker)];
  if (move.kind != Move::Kind::frame) {
    state.asleep = 0;
    state.turns_ignoring += state.ignored != 0 ? 1 : 0;
    return;
  }
  std::deque<VectorClock>& link = state.sent[move.number];
  std::ranges::transform(state.clock, link.front(), state.clock.begin(), std::ranges::max);
  link.pop_front();
  state.awaited = 0;
  state.ignored &= ~link_from(move.number);
  if (state.ignored == 0) state.turns_ignoring = 0;
}

void Explorer::note_send(WorkerId from, WorkerId to) {
  const VectorClock& clock = workers_[raw(from)].clock;
  WorkerState& receiver = workers_[raw(to)];
  receiver.sent[raw(from)].push_back(clock);
  for (const std::size_t place : std::span(receiver.branches).subspan(clock[raw(to)]))
    path_[place].raced |= link_from(raw(from));
}

std::uint32_t Explorer::choose(WorkerId worker, std::uint32_t ways) {
  if (!has_step_left()) return 0;
  if (depth_ == path_.size()) {
    Moves& moves = path_.emplace_back(Branch{worker}).moves;
    for (std::uint32_t way = 0; way < ways; ++way)
      moves.push_back({worker, Move::Kind::choice, way});
  }
  const Branch& branch = path_[depth_++];
  check(branch.moves.size() == ways && branch.moves[0] == Move{worker, Move::Kind::choice},
        "the same moves give the same run");
  make(branch.moves[branch.taken]);
  return branch.moves[branch.taken].number;
}

void Explorer::note_miss(WorkerId worker, WorkerId end) {
  WorkerState& state = workers_[raw(worker)];
  if (state.branches.empty()) return;
  Branch& branch = path_[state.branches.back()];
  branch.want(links_below(raw(end)));
  state.ignored |= links_below(raw(end)) & branch.full;
}

void Explorer::begin_wait(WorkerId worker, std::optional<WorkerId> from) {
  workers_[raw(worker)].waits.push_back(from);
}

void Explorer::end_wait(WorkerId worker, std::optional<WorkerId> from) {
  auto& waits = workers_[raw(worker)].waits;
  waits.erase(std::ranges::find(waits, from));
}

}  // namespace weft::sim
