// Boruvka's method: in each round every tree takes the lightest edge that leaves it, which at least
// halves the trees. No edge is copied or sorted. A vertex remembers its lightest edge to another
// tree, reads its row again only when that edge has come to lie inside, and drops out when all do.
#include "forests/boruvka.hpp"

#include <atomic>
#include <cmath>

#include "weft/core/radix_sort.hpp"

namespace weft::algorithms::forests {
namespace {

constexpr std::size_t exits_per_task = 1024;
constexpr std::uint32_t no_exit = UINT32_MAX;

}  // namespace

/// To a root, from a worker that has vertices of its tree.
struct Boruvka::Offer {
  Address root;
  Address far_root;
  Hook hook;
};

Boruvka::Boruvka(const DistributedGraph& graph)
    : graph_(graph), trees_(graph), exits_(graph.masters()), roots_(graph.masters()) {
  graph.for_each(1, [&](LocalId v) {
    exits_[raw(v)] = {0, v, v};
    roots_[raw(v)] = v;
  });
}

void Boruvka::restore(HookOf hook_of) {
  Executor& executor = graph_.worker().executor();
  Array<LocalId> hooked;
  Array<std::uint64_t> far_ends;
  executor.run(3 * roots_.size(), [&] {
    for (const LocalId v : roots_) {
      if (!hook_of(v).exists()) continue;
      hooked.push_back(v);
      far_ends.push_back(hook_of(v).far);
    }
    std::erase_if(roots_, [&](LocalId v) { return hook_of(v).exists(); });
  });
  const Array<Address> parents = graph_.ask(far_ends, [&](LocalId v) { return trees_.address(v); });
  executor.run(hooked.size(), [&] {
    for (std::size_t i = 0; i < hooked.size(); ++i) trees_.set_parent(hooked[i], parents[i]);
  });
  trees_.flatten(hooked);
}

Hook Boruvka::as_hook(const Exit& exit) const {
  return {exit.weight, graph_.id(exit.near), graph_.id(exit.far)};
}

/// Among the edges of one vertex, the order of hooks is by weight and then by the far end.
Boruvka::Exit Boruvka::lightest_exit(LocalId master) const {
  const std::span<const LocalId> row = graph_.targets(master);
  const RowWeights weights = graph_.target_weights(master);
  const Address own = trees_.parent(master);
  Exit best{HUGE_VAL, master, master};
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (trees_.parent(row[i]) == own || weights[i] > best.weight) continue;
    if (weights[i] < best.weight || graph_.id(row[i]) < graph_.id(best.far))
      best = {weights[i], master, row[i]};
  }
  return best;
}

void Boruvka::renew_exits() {
  Executor& executor = graph_.worker().executor();
  const Work per_exit = 2 + graph_.arcs() / (graph_.masters() + Work{1});
  executor.for_ranges(exits_.size(), exits_per_task, per_exit, [&](std::size_t i, std::size_t end) {
    for (Exit& exit : std::span(exits_).subspan(i, end - i)) {
      if (trees_.parent(exit.near) == trees_.parent(exit.far)) exit = lightest_exit(exit.near);
    }
  });
  executor.run(exits_.size(), [&] {
    std::erase_if(exits_, [](const Exit& exit) { return exit.near == exit.far; });
  });
}

/// For each master that is a root: the place of the lightest of its tree's exits here. A minimum
/// does not show the order in which tasks lower it.
Array<std::uint32_t> Boruvka::choose_exits() const {
  Executor& executor = graph_.worker().executor();
  Array<std::uint32_t> chosen(graph_.masters());
  executor.run(roots_.size(), [&] {
    for (const LocalId root : roots_) chosen[raw(root)] = no_exit;
  });
  const auto is_lighter = [&](const Exit& a, const Exit& b) {
    return a.weight != b.weight ? a.weight < b.weight : as_hook(a).order() < as_hook(b).order();
  };
  executor.for_ranges(exits_.size(), 8 * exits_per_task, 3, [&](std::size_t i, std::size_t end) {
    for (; i < end; ++i) {
      const Address root = trees_.parent(exits_[i].near);
      if (!trees_.is_here(root)) continue;
      const std::atomic_ref best(chosen[raw(root.master)]);
      std::uint32_t seen = best.load(std::memory_order_relaxed);
      while ((seen == no_exit || is_lighter(exits_[i], exits_[seen])) &&
             !best.compare_exchange_weak(seen, static_cast<std::uint32_t>(i),
                                         std::memory_order_relaxed)) {
      }
    }
  });
  return chosen;
}

/// Collective. Each worker makes one offer to each root on another.
std::vector<Boruvka::Offer> Boruvka::exchange_offers() const {
  const Worker& worker = graph_.worker();
  if (worker.count() == 1) return {};
  std::vector<std::vector<Offer>> outgoing(worker.count());
  worker.executor().run(10 * exits_.size(), [&] {
    Array<Offer> offers;
    for (const Exit& exit : exits_) {
      const Address root = trees_.parent(exit.near);
      if (!trees_.is_here(root)) offers.push_back({root, trees_.parent(exit.far), as_hook(exit)});
    }
    radix_sort(offers, [](const Offer& offer) { return raw(offer.root.master); });
    for (const Offer& offer : offers) {
      std::vector<Offer>& list = outgoing[offer.root.worker];
      if (list.empty() || list.back().root != offer.root) list.push_back(offer);
      if (offer.hook.order() < list.back().hook.order()) list.back() = offer;
    }
  });
  return worker.exchange(std::move(outgoing));
}

std::uint64_t Boruvka::run_round(HookOf hook_of) {
  Executor& executor = graph_.worker().executor();
  const auto for_roots = [&](const auto& visit) {
    executor.for_ranges(roots_.size(), 8 * exits_per_task, 4, [&](std::size_t i, std::size_t end) {
      for (; i < end; ++i) visit(i, roots_[i]);
    });
  };
  renew_exits();
  const std::vector<Offer> offers = exchange_offers();
  const Array<std::uint32_t> chosen = choose_exits();
  Array<Address> far_roots(roots_.size());
  for_roots([&](std::size_t i, LocalId root) {
    far_roots[i] = trees_.address(root);
    if (chosen[raw(root)] == no_exit) return;
    hook_of(root) = as_hook(exits_[chosen[raw(root)]]);
    far_roots[i] = trees_.parent(exits_[chosen[raw(root)]].far);
  });
  for_roots([&](std::size_t i, LocalId root) { trees_.set_parent(root, far_roots[i]); });
  executor.run(4 * offers.size(), [&] {
    for (const auto& [root, far_root, offered] : offers) {
      Hook& own = hook_of(root.master);
      if (own.exists() && own.order() < offered.order()) continue;
      own = offered;
      trees_.set_parent(root.master, far_root);
    }
  });

  // Two trees that chose each other chose the same edge. The one with its lower end stays a root.
  release(far_roots);
  far_roots = trees_.grandparents(roots_);
  Array<LocalId> hooked;
  Array<LocalId> staying;
  executor.run(2 * roots_.size(), [&] {
    hooked.reserve(roots_.size());
    for (std::size_t i = 0; i < roots_.size(); ++i) {
      const LocalId root = roots_[i];
      if (far_roots[i] != trees_.address(root) || hook_of(root).near > hook_of(root).far) {
        hooked.push_back(root);
      } else if (std::exchange(hook_of(root), {}).exists()) {
        trees_.set_parent(root, trees_.address(root));
        staying.push_back(root);
      }
    }
  });
  release(far_roots);
  roots_ = std::move(staying);
  trees_.flatten(hooked);
  return graph_.worker().all_reduce(std::uint64_t{hooked.size()}, std::plus());
}

}  // namespace weft::algorithms::forests
