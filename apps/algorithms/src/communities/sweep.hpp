// Visits a worker's masters in parallel, with a result that does not depend on the threads.
//
// The masters are cut into chunks, and a batch is a few chunks that lie far apart. A task proposes
// moves for one chunk, and sees only its own. Then one task weighs the batch's proposals again, in
// order, and makes those that still gain. Workers do not see each other's moves until they
// synchronize, so on a spread level only a random share of the vertices has its turn at a time.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "communities/chooser.hpp"

namespace weft::algorithms::communities {

/// Deals the vertices of a level into turns, alike on all workers.
class Turns {
 public:
  Turns(const Level& level, RandomStream& random)
      : graph_(level.graph), count_(level.is_spread ? turns_if_spread : 1), salt_(random.next()) {}

  std::uint32_t count() const { return count_; }
  bool has(std::uint32_t turn, std::uint32_t replica) const {
    return count_ == 1 || scale_down(mix(graph_.id(LocalId{replica}) + salt_), count_) == turn;
  }

 private:
  static constexpr std::uint32_t turns_if_spread = 4;

  const DistributedGraph& graph_;
  std::uint32_t count_;
  std::uint64_t salt_;
};

/// What a task works with.
struct alignas(64) Task {
  IdRange chunk{};
  /// Those of the chunk to visit, in order.
  std::vector<std::uint32_t> vertices;
  Draft draft;
  Chooser chooser;
  /// Scratch space for the caller.
  std::vector<std::uint8_t> flags;
};

template <class Proposal>
class Sweep {
 public:
  /// Blocks.
  Sweep(const Level& level, const Partition& sets)
      : graph_(level.graph),
        sets_(sets),
        shuffles_(graph_.arcs() <= most_arcs_shuffled),
        lanes_(graph_.worker().executor().threads()) {
    const Work work_per_chunk =
        std::clamp((graph_.arcs() + work_per_vertex * graph_.masters()) / 256, least_work_per_chunk,
                   most_work_per_chunk);
    graph_.worker().executor().run(graph_.masters(), [&] {
      for (std::uint32_t v = 0; v < graph_.masters();) {
        Chunk chunk{{v, v}, 0};
        while (v < graph_.masters() && chunk.work < work_per_chunk)
          chunk.work += graph_.targets(LocalId{v++}).size() + work_per_vertex;
        chunk.masters.end = v;
        chunks_.push_back(chunk);
      }
    });
    batches_ = std::max(std::min(chunks_.size(), least_batches),
                        (chunks_.size() + most_chunks_in_batch - 1) / most_chunks_in_batch);
  }

  /// Blocks. Before each batch, one task calls `open(chunk)` for its chunks. Then tasks call
  /// `propose(task, proposals)`, to visit the masters that are `wanted`. Then one calls
  /// `apply(proposal)`.
  template <class Open, class Wanted, class Propose, class Apply>
  void run(RandomStream& random, const Open& open, const Wanted& wanted, const Propose& propose,
           const Apply& apply) {
    const std::uint64_t salt = random.next();
    std::vector<std::size_t> batches(batches_);
    std::iota(batches.begin(), batches.end(), 0);
    RandomStream(salt).permute(std::span(batches));
    Executor& executor = graph_.worker().executor();
    for (const std::size_t batch : batches) {
      const std::size_t tasks = (chunks_.size() - batch + batches_ - 1) / batches_;
      proposals_.resize(std::max(proposals_.size(), tasks));
      const auto chunk = [&](std::size_t i) { return chunks_[batch + i * batches_]; };
      executor.run(64 * tasks, [&] {
        for (std::size_t i = 0; i < tasks; ++i) open(chunk(i).masters);
      });
      const auto visit = [&](std::size_t i, unsigned lane) {
        std::vector<Proposal> own = std::move(proposals_[i]);
        own.clear();
        if (prepare(lanes_[lane], chunk(i).masters, salt, wanted)) propose(lanes_[lane], own);
        proposals_[i] = std::move(own);
      };
      graph_.worker().run_in_lanes(tasks, [&](std::size_t i) { return 3 * chunk(i).work; }, visit);
      const std::span made = std::span(proposals_).first(tasks);
      Work count = 0;
      for (const std::vector<Proposal>& list : made) count += list.size();
      executor.run(2 * count, [&] {
        for (const std::vector<Proposal>& list : made) std::ranges::for_each(list, apply);
      });
    }
  }

 private:
  static constexpr Work work_per_vertex = 4;
  static constexpr Work least_work_per_chunk = 1 << 14;
  static constexpr Work most_work_per_chunk = 1 << 16;
  static constexpr std::size_t least_batches = 16;
  static constexpr std::size_t most_chunks_in_batch = 64;
  /// A random order within a chunk finds better communities, but defeats the caches.
  static constexpr std::uint64_t most_arcs_shuffled = 1 << 19;

  /// Returns whether the task has any vertex to visit.
  template <class Wanted>
  bool prepare(Task& task, IdRange chunk, std::uint64_t salt, const Wanted& wanted) const {
    task.chunk = chunk;
    task.vertices.resize(chunk.size());
    std::uint32_t* next = task.vertices.data();
    for (std::uint32_t v = chunk.begin; v < chunk.end; ++v) {
      *next = v;
      next += wanted(v) ? 1 : 0;
    }
    task.vertices.resize(next - task.vertices.data());
    if (task.vertices.empty()) return false;
    if (shuffles_) RandomStream(mix(salt + chunk.begin)).permute(std::span(task.vertices));
    task.draft.open(sets_, chunk);
    return true;
  }

  struct Chunk {
    IdRange masters;
    Work work;
  };

  const DistributedGraph& graph_;
  const Partition& sets_;
  bool shuffles_;
  std::vector<Chunk> chunks_;
  std::size_t batches_ = 0;
  std::vector<Task> lanes_;
  std::vector<std::vector<Proposal>> proposals_;
};

}  // namespace weft::algorithms::communities
