#include "order/policies.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "weft/core/random.hpp"

namespace weft::sim {
namespace {

// One that makes so many moves in a row, while others wait, is taken to spin.
constexpr std::uint64_t most_moves_in_a_row = 64;

/// Probabilistic concurrency testing, after Burckhardt, Kothari, Musuvathi and Nagarakatte. Each
/// worker, each link and each worker's timers have a priority, and the highest that can move does.
class PriorityPolicy final : public Policy {
 public:
  PriorityPolicy(Priorities options, std::uint64_t seed)
      : random_(Random(seed).stream("priorities")), most_steps_(4 * options.steps + 100) {
    for (std::uint32_t change = 1; change < options.depth; ++change)
      change_points_.insert(random_.below(options.steps));
  }

  std::optional<Move> pick(std::span<const Move> enabled) override {
    if (steps_ == most_steps_) return std::nullopt;
    if (change_points_.contains(steps_++))
      priority_of(highest(enabled)) = {Level::changed, random_.next()};
    if (in_a_row_ >= most_moves_in_a_row) priority_of(last_) = {Level::spinning, ~steps_};
    const Move move = highest(enabled);
    const bool repeats = std::exchange(last_, mover_of(move)) == mover_of(move);
    in_a_row_ = repeats && enabled.size() > 1 ? in_a_row_ + 1 : 0;
    // Or a timer that is always set again would always win.
    if (move.kind == Move::Kind::timer) priority_of(move).second = random_.next();
    return move;
  }

  std::uint64_t most_steps() const override { return most_steps_; }
  std::uint32_t choose(WorkerId /*worker*/, std::uint32_t ways) override {
    return static_cast<std::uint32_t>(random_.below(ways));
  }

 private:
  enum class Level : std::uint8_t { spinning, changed, first };
  using Priority = std::pair<Level, std::uint64_t>;

  static Move mover_of(const Move& move) {
    return move.kind == Move::Kind::wake ? Move{move.worker} : move;
  }

  Priority& priority_of(const Move& move) {
    const auto [entry, is_new] = priorities_.try_emplace(mover_of(move));
    if (is_new) entry->second = {Level::first, random_.next()};
    return entry->second;
  }

  Move highest(std::span<const Move> enabled) {
    const Move* best = nullptr;
    Priority of_best;
    for (const Move& move : enabled) {
      const Priority priority = priority_of(move);
      if (best != nullptr && priority <= of_best) continue;
      best = &move;
      of_best = priority;
    }
    return best != nullptr ? *best : Move();
  }

  RandomStream random_;
  std::uint64_t most_steps_;
  std::set<std::uint64_t> change_points_;
  std::map<Move, Priority> priorities_;
  std::uint64_t steps_ = 0;
  Move last_;
  std::uint64_t in_a_row_ = 0;
};

class ListedPolicy final : public Policy {
 public:
  explicit ListedPolicy(const Moves& moves) : moves_(moves) {}

  std::optional<Move> pick(std::span<const Move> enabled) override {
    while (next_ < moves_.size()) {
      const Move& move = moves_[next_++];
      if (std::ranges::binary_search(enabled, move)) return move;
    }
    return std::nullopt;
  }

  std::uint64_t most_steps() const override { return moves_.size(); }
  std::uint32_t choose(WorkerId worker, std::uint32_t ways) override {
    const bool is_listed = next_ < moves_.size() && moves_[next_].worker == worker &&
                           moves_[next_].kind == Move::Kind::choice;
    return is_listed ? moves_[next_++].number % ways : 0;
  }

 private:
  const Moves& moves_;
  std::size_t next_ = 0;
};

}  // namespace

std::shared_ptr<Policy> policy_for(const Order& order, std::uint64_t seed) {
  if (const auto* priorities = std::get_if<Priorities>(&order))
    return std::make_shared<PriorityPolicy>(*priorities, seed);
  if (const auto* moves = std::get_if<Moves>(&order)) return std::make_shared<ListedPolicy>(*moves);
  if (Policy* const* given = std::get_if<Policy*>(&order)) return {*given, [](Policy*) {}};
  return nullptr;
}

std::uint64_t most_steps(const Order& order) {
  const std::shared_ptr<Policy> policy = policy_for(order, 0);
  return policy ? policy->most_steps() : 0;
}

}  // namespace weft::sim
