// Invariant: a task is ready only while it holds a write lock on its vertex and a lock on each
// neighbour, and its copies of them are current. Locks live with masters. Every scope takes its
// locks in order of (worker, local id), so no cycle of waiting can form.
//
//   lock      passes along the scope's workers in order; each takes its part, then forwards it
//   grant     from each of them to the scope's own worker, after the ghosts that were stale
//   (the update runs once all have granted)
//   release   to each of them, after what the update wrote and scheduled
//
// Links keep their order, so data always arrive before the grant or release that depends on them.
#pragma once

#include "lock_table.hpp"
#include "weft/core/stages.hpp"
#include "weft/engines/protocol.hpp"

namespace weft::protocol {

// Each names the scope by its vertex, as the receiver numbers that.
struct LockScope {
  LocalId center;
};
struct GrantScope {
  LocalId center;
};
struct ReleaseScope {
  LocalId center;
};

/// A protocol that can lock whole scopes, and may have further messages.
template <class... More>
class ScopeLocking : public Protocol<LockScope, GrantScope, ReleaseScope, More...> {
 public:
  using Base::site;

  explicit ScopeLocking(Site& own)
      : Protocol<LockScope, GrantScope, ReleaseScope, More...>(own),
        locks(own),
        missing_grants_(own) {}

  void on_message(WorkerId /*from*/, const LockScope& lock) final { advance(open(lock.center)); }
  void on_message(WorkerId /*from*/, const GrantScope& grant) final { on_grant(grant.center); }
  void on_message(WorkerId /*from*/, const ReleaseScope& done) final { release(done.center); }

  std::string describe(LocalId vertex) const override {
    if (raw(vertex) >= site.masters()) return {};
    std::string text = locks.describe(vertex);
    if (missing_grants_[vertex] == 0) return text;
    if (!text.empty()) text += "; ";
    return text + "its task waits for " + std::to_string(missing_grants_[vertex]) + " grants";
  }

  /// Asks for the scopes of taken tasks. All lists are sought before any is read, so that their
  /// misses in the cache overlap.
  void lock_scopes(std::span<const LocalId> masters) {
    for (const LocalId master : masters) {
      const std::span<const Replica> ghosts = ghosts_of(master);
      missing_grants_[master] = static_cast<std::uint32_t>(ghosts.size() + 1);
      if (ghosts.empty() || ghosts.front().worker > self_) {
        opened_.push_back(open(master));
      } else {
        this->send(ghosts.front().worker, LockScope{ghosts.front().vertex});
      }
    }
    for (const std::uint32_t slot : opened_) advance(slot);
    opened_.clear();
  }

  /// Runs the tasks that hold their scopes, and frees those.
  void run_locked() {
    resume_granted();
    site.run(ready_);
    for (const LocalId master : ready_) {
      for (const Replica& ghost : ghosts_of(master))
        this->send(ghost.worker, ReleaseScope{ghost.vertex});
      release(master);
    }
    ready_.clear();
    resume_granted();
  }

  void unlock(LocalId master) { locks.release(master, granted_); }

  LockTable locks;

 private:
  /// One worker's part of locking a scope.
  struct Request {
    LocalId center{};
    std::span<const LocalId> wanted;
    std::uint32_t locks_held = 0;
  };

  std::span<const Replica> ghosts_of(LocalId master) const {
    return is_alone_ ? std::span<const Replica>() : site.ghosts_of(master);
  }

  std::uint32_t open(LocalId center) {
    if (free_requests_.empty()) {
      free_requests_.push_back(static_cast<std::uint32_t>(requests_.size()));
      requests_.emplace_back();
    }
    const std::uint32_t slot = free_requests_.back();
    free_requests_.pop_back();
    const std::span<const LocalId> wanted = site.masters_in_scope(center);
    prefetch(wanted.data());
    requests_[slot] = {center, wanted};
    return slot;
  }

  /// Takes locks until one must be waited for. With all of them, it grants and forwards.
  void advance(std::uint32_t slot) {
    const auto [center, wanted, locks_held] = requests_[slot];
    for (std::uint32_t next = locks_held; next < wanted.size(); ++next) {
      const LocalId master = wanted[next];
      if (locks.acquire(master, master == center || writes_neighbors_, slot)) continue;
      requests_[slot].locks_held = next + 1;
      ++waits_;
      return;
    }
    free_requests_.push_back(slot);
    if (is_alone_) return on_grant(center);
    const Replica origin = site.master_of(center);
    if (origin.worker == self_) {
      on_grant(center);
    } else {
      for (const LocalId master : wanted) site.refresh(master, origin.worker);
      this->send(origin.worker, GrantScope{origin.vertex});
    }
    if (const std::optional<Replica> next = site.next_replica(center)) {
      forwards_ += origin.worker == self_ ? 0 : 1;
      this->send(next->worker, LockScope{next->vertex});
    }
  }

  void resume_granted() {
    for (const std::uint32_t slot : granted_) advance(slot);
    granted_.clear();
  }

  void on_grant(LocalId master) {
    require(missing_grants_[master] > 0, "only a scope that was asked for is granted");
    if (--missing_grants_[master] == 0) ready_.push_back(master);
  }

  void release(LocalId center) {
    for (const LocalId master : site.masters_in_scope(center)) unlock(master);
  }

  bool is_alone_ = site.workers() == 1;
  WorkerId self_ = site.self();
  bool writes_neighbors_ = site.consistency() == Consistency::full;
  /// The workers, this one included, that have yet to grant each master's scope.
  PerMaster<std::uint32_t> missing_grants_;
  std::vector<LocalId> ready_;
  std::vector<Request> requests_;
  std::vector<std::uint32_t> opened_;
  std::vector<std::uint32_t> free_requests_;
  /// Requests that got the lock that they waited for.
  std::vector<std::uint32_t> granted_;
  std::uint64_t& waits_ = site.counter("lock_waits");
  std::uint64_t& forwards_ = site.counter("locks_forwarded");
};

}  // namespace weft::protocol
