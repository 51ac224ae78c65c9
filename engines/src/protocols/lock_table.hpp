#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/engines/protocol.hpp"

namespace weft::protocol {

/// A readers-writer lock per master that blocks no thread. Requests are numbered by the caller,
/// wait for one lock at a time, and are served in order, so that no writer starves.
class LockTable {
 public:
  explicit LockTable(const Site& site) : locks_(site) {}

  /// Whether `acquire` would succeed at once.
  bool is_free_for(LocalId master, bool write) const {
    const Lock& lock = locks_[master];
    return lock.first == nobody && admits(lock, write);
  }
  bool is_written(LocalId master) const { return locks_[master].holders == writer; }

  /// Returns whether the request holds the lock now. If not, a later `release` will grant it.
  bool acquire(LocalId master, bool write, std::uint32_t request) {
    Lock& lock = locks_[master];
    if (lock.first == nobody && try_take(lock, write)) return true;
    enqueue(lock, write, request);
    return false;
  }

  /// Appends the requests that now hold the lock to `granted`.
  void release(LocalId master, std::vector<std::uint32_t>& granted) {
    Lock& lock = locks_[master];
    require(lock.holders != 0, "only a lock that is held is released");
    lock.holders = lock.holders == writer ? 0 : lock.holders - 1;
    while (lock.first != nobody && try_take(lock, waiters_[lock.first].write)) {
      granted.push_back(lock.first);
      lock.first = waiters_[lock.first].next;
    }
  }

  /// Empty if it is free.
  std::string describe(LocalId master) const {
    const Lock& lock = locks_[master];
    if (lock.holders == 0) return "";
    std::string text = lock.holders == writer ? "held by a writer"
                                              : "held by readers: " + std::to_string(lock.holders);
    for (std::uint32_t next = lock.first; next != nobody; next = waiters_[next].next)
      text.append(next == lock.first ? "; waiting: " : ", ")
          .append(waiters_[next].write ? "writer" : "reader");
    return text;
  }

 private:
  static constexpr std::uint32_t nobody = UINT32_MAX;
  static constexpr std::uint32_t writer = UINT32_MAX;

  struct Lock {
    /// The count of readers, or `writer`.
    std::uint32_t holders = 0;
    std::uint32_t first = nobody;
    std::uint32_t last = nobody;
  };
  struct Waiter {
    std::uint32_t next;
    bool write;
  };

  /// Out of line, so that `acquire` is small enough to go into its callers' loops.
  [[gnu::noinline]] void enqueue(Lock& lock, bool write, std::uint32_t request) {
    if (waiters_.size() <= request) waiters_.resize(request + std::size_t{1});
    waiters_[request] = {nobody, write};
    (lock.first == nobody ? lock.first : waiters_[lock.last].next) = request;
    lock.last = request;
  }

  static bool admits(const Lock& lock, bool write) {
    return write ? lock.holders == 0 : lock.holders != writer;
  }
  static bool try_take(Lock& lock, bool write) {
    if (!admits(lock, write)) return false;
    lock.holders = write ? writer : lock.holders + 1;
    return true;
  }

  PerMaster<Lock> locks_;
  std::vector<Waiter> waiters_;
};

}  // namespace weft::protocol
