#include "graphlab/lock_chains.hpp"

#include <algorithm>

#include "weft/core/check.hpp"

namespace weft {
namespace {

/// By worker, and by the position of each of its ghosts: the stop that follows.
std::vector<std::vector<Remote>> list_successors(const AddressBook& book, std::uint32_t masters,
                                                 WorkerId self, std::uint32_t workers) {
  std::vector<std::vector<Remote>> lists(workers);
  for (std::uint32_t master = 0; master < masters; ++master) {
    const std::span<const Remote> ghosts = book.mirrors_of(LocalId{master});
    for (std::size_t i = 0; i < ghosts.size(); ++i) {
      const auto [worker, position] = ghosts[i];
      Remote next = ghosts[std::min(i + 1, ghosts.size() - 1)];
      if (worker < self && (next.worker == worker || next.worker > self)) next = {self, master};
      std::vector<Remote>& list = lists[raw(worker)];
      if (list.size() <= position) list.resize(position + std::size_t{1});
      list[position] = next;
    }
  }
  return lists;
}

}  // namespace

LockChains::LockChains(Messenger& messenger, const LocalGraph& graph, const AddressBook& book)
    : self_(messenger.self()),
      master_count_(graph.master_count),
      book_(book),
      after_ghosts_(graph.mirrors().size(), Remote{self_}) {
  const Tag tag = messenger.next_tag();
  if (book.peers().empty()) return;
  std::vector<std::vector<Remote>> lists;
  messenger.executor().run(4 * book.remote_mirrors(), [&] {
    lists = list_successors(book, master_count_, self_, messenger.workers());
  });
  for (const WorkerId peer : book.peers())
    messenger.send(peer, tag, encode(std::exchange(lists[raw(peer)], {})));
  for (const WorkerId peer : book.peers()) {
    std::uint32_t position = 0;
    for (const Remote next : decode<std::vector<Remote>>(messenger.receive(peer, tag).body())) {
      check(next.worker >= self_ && raw(next.worker) < messenger.workers(),
            "a lock request moves up the workers");
      after_ghosts_[raw(book.mirror_at({peer, position++})) - master_count_] = next;
    }
  }
}

Remote LockChains::first(LocalId master) const {
  const std::span<const Remote> ghosts = book_.mirrors_of(master);
  return ghosts.empty() || ghosts.front().worker > self_ ? Remote{self_, raw(master)}
                                                         : ghosts.front();
}

std::optional<Remote> LockChains::next(LocalId replica) const {
  if (!book_.is_master(replica)) {
    const Remote next = after_ghosts_[raw(replica) - master_count_];
    return next.worker == self_ ? std::nullopt : std::optional(next);
  }
  const std::span<const Remote> ghosts = book_.mirrors_of(replica);
  const auto later = std::ranges::upper_bound(ghosts, self_, {}, &Remote::worker);
  return later == ghosts.end() ? std::nullopt : std::optional(*later);
}

}  // namespace weft
