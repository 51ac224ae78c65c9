// Stale synchronous parallel (Ho et al., 2013).
//
// Invariant: a worker begins round r only when it has heard that every worker has ended round
// r - S - 1. Links keep their order, so it then has all that those rounds wrote.
//
//   round ended   to all, after what the round wrote and scheduled
//
// A round runs the tasks that are queued when it begins. If the program has colours, it runs those
// of one colour, so with S = 0 neighbours alternate as on the chromatic engine. A worker without
// tasks ends empty rounds until it has caught up, and no further, so that the job can end.
#include <algorithm>

#include "weft/engines/detail/builtin_protocols.hpp"
#include "weft/engines/protocol.hpp"

namespace weft::protocol {
namespace {

struct RoundEnded {
  std::uint32_t round;
};

class Bounded final : public Protocol<RoundEnded> {
 public:
  static Declaration declare() {
    return {.name = "bounded",
            .isolation = Isolation::read_committed,
            .bounds_staleness = true,
            .writes = Writes::edges,
            .pipeline = 0};
  }

  using Protocol::Protocol;

  void on_message(WorkerId from, const RoundEnded& news) override {
    ended_[raw(from)] = news.round;
    latest_ = std::max(latest_, news.round);
  }

  void on_turn() override {
    const std::uint32_t first = site.round();
    // A turn has one round with updates at most, so that what it wrote leaves at once.
    bool has_run = false;
    while (!(has_run && site.has_task()) && may_begin_round()) has_run |= run_round();
    if (site.round() == first) return;
    site.publish();
    for (std::uint32_t worker = 0; worker < site.workers(); ++worker) {
      if (WorkerId{worker} != site.self()) send(WorkerId{worker}, RoundEnded{site.round() - 1});
    }
  }

  std::string describe(LocalId /*vertex*/) const override {
    return "its worker is in round " + std::to_string(site.round()) +
           ", and knows that all have ended round " + std::to_string(std::ranges::min(ended_));
  }

 private:
  bool may_begin_round() {
    const bool has_reason = site.has_task() || (site.may_start() && site.round() <= latest_);
    site.charge(ended_.size());
    return has_reason && site.round() - 1 - std::ranges::min(ended_) <= site.staleness();
  }

  /// Returns whether any update ran.
  bool run_round() {
    const std::uint32_t color = (site.round() - 1) % site.colors();
    std::vector<LocalId> batch;
    std::vector<LocalId> later;
    while (site.has_task()) {
      const LocalId master = site.take();
      (site.color_of(master) == color ? batch : later).push_back(master);
    }
    for (const LocalId master : later) site.put_back(master);
    site.run(batch);
    ended_[raw(site.self())] = site.round();
    site.end_round();
    return !batch.empty();
  }

  /// The last round that each worker is known to have ended, and the greatest of those.
  std::vector<std::uint32_t> ended_ = std::vector<std::uint32_t>(site.workers());
  std::uint32_t latest_ = 0;
};

}  // namespace

AnyProtocol detail::bounded() { return of<Bounded>(); }

}  // namespace weft::protocol
