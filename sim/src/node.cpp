#include "node.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace weft::sim {

Node::Node(const World& world, Network& network, WorkerId self, const WorkerMain& main)
    : world_(world),
      network_(network),
      self_(self),
      ledger_(world.attempts.ledger),
      hooks_(world.timeline, self),
      transport_(network, self, scheduler_),
      cores_(world.cluster, self, world.stragglers[raw(self)], world.timeline, scheduler_),
      disk_(world.cluster.profile, self, world.files, world.timeline, scheduler_),
      runtime_{scheduler_, transport_, *this, cores_, disk_, *this, Random(world.cluster.seed)} {
  if (world.timeline.policy() != nullptr) scheduler_.search = &hooks_;
  world.timeline.schedule(now(), self, EventKind::start, [this, &main] {
    fiber_ = scheduler_.spawn([this, &main] { main(runtime_); });
    running_ = true;
  });
}

bool Node::advance() {
  if (!running_ || now() < frozen_until_) return false;
  scheduler_.run_ready();
  if (!crashed_ && !fiber_.finished()) return false;
  if (crashed_) {
    fiber_ = {};
    RandomStream luck = runtime_.random.stream("power cut", mix(now().count()) + raw(self_));
    world_.files.lose_unsynced(&disk_, &luck);
    failure_ = std::make_exception_ptr(PeerLost(fmt::format("worker {} crashed", raw(self_))));
  }
  try {
    fiber_.join();
  } catch (...) {  // Outside any fiber, so never a cancellation.
    failure_ = std::current_exception();
  }
  running_ = false;
  network_.leave(self_, failure_ != nullptr);
  return true;
}

void Node::sleep_until(Duration deadline) {
  world_.timeline.block_until(deadline, self_, EventKind::timer, scheduler_);
}

void Node::yield() {
  world_.timeline.block_until(now() + Duration(1), self_, EventKind::yield, scheduler_);
}

void Node::note(Milestone milestone, std::uint64_t number) {
  const Note note{milestone, number, now().count()};
  if (milestone == Milestone::compute) cores_.start_computing();
  ledger_.add(note);
  if (ledger_.attempt() == world_.attempts.ledger.attempt()) world_.attempts.ledger.add(note);
  if (milestone == Milestone::compute)
    world_.timeline.begin_computing(self_, world_.cluster.workers, scheduler_);
  if (milestone == Milestone::computed) world_.timeline.end_computing();
}

void Node::crash() {
  crashed_ = true;
  for (;;) scheduler_.park();
}

void Node::freeze(Duration length) {
  frozen_until_ = std::max(frozen_until_, now() + length);
  world_.timeline.schedule(frozen_until_, self_, EventKind::timer, [] {});
}

}  // namespace weft::sim
