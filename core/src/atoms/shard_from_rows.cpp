// The atoms of an edge cut hold the whole row of each of their vertices, in both directions and in
// the order of local ids. So the masters' rows are copied, where text must be sorted and turned
// round. Only the mirrors' rows are made, from the edges that lead to them.
#include "atoms/shard_from_rows.hpp"

#include <algorithm>
#include <numeric>

#include "atoms/sift.hpp"
#include "weft/core/check.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

/// Sends each master's global id to its mirrors.
class IdColumn final : public Column {
 public:
  explicit IdColumn(Array<GlobalId>& ids) : ids_(ids) {}

  void pack(std::span<const LocalId> vertices, Writer& out) const override {
    for (const LocalId vertex : vertices) out.put(ids_[raw(vertex)]);
  }
  void unpack(std::span<const LocalId> vertices, Reader& in) override {
    for (const LocalId vertex : vertices) in.get(ids_[raw(vertex)]);
  }

 private:
  Array<GlobalId>& ids_;
};

/// Serials stand for the ids, and all degrees are equal, so each run of local ids is by serial.
Census census_of(const VertexSet& seen, const VertexSet& own, std::uint32_t serials) {
  Census census{.number_bound = serials};
  census.vertices.reserve(seen.count({0, serials}));
  seen.for_each({0, serials}, [&](LocalId serial) {
    census.vertices.push_back({GlobalId{raw(serial)}, raw(serial), 0});
    census.mastered.push_back(own.contains(serial) ? 1 : 0);
  });
  return census;
}

/// Writes one atom's rows into the graph.
class RowWriter {
 public:
  RowWriter(const SiftedRows& rows, const Placement& placement, const LoadOptions& options,
            bool alone)
      : rows_(rows),
        local_ids_(placement.local_ids.data()),
        masters_(placement.masters),
        alone_(alone),
        weighted_(options.input.weights) {}

  void write(LocalGraph& graph) {
    for (std::size_t row = 0; row < rows_.serials.size(); ++row) {
      const std::uint32_t master = raw(local_ids_[rows_.serials[row]]);
      write_side(graph.in, graph.in.offsets[master], rows_.lengths[row].in);
      write_side(graph.out, graph.out.offsets[master], rows_.lengths[row].out);
    }
  }

 private:
  void write_side(Adjacency& side, std::uint64_t start, std::size_t length) {
    const std::span<const std::uint32_t> serials(rows_.neighbors.data() + next_, length);
    LocalId* const neighbors = side.neighbors.data() + start;
    if (weighted_) {
      write_weighted(serials, neighbors, side.weights.data() + start);
    } else if (alone_) {
      std::ranges::transform(serials, neighbors,
                             [](std::uint32_t serial) { return LocalId{serial}; });
    } else {
      write_by_run(serials, neighbors);
    }
    next_ += length;
  }

  /// The masters are in order already, and so are the mirrors of any one worker.
  void write_by_run(std::span<const std::uint32_t> serials, LocalId* neighbors) {
    mirrors_.resize(serials.size());
    std::size_t masters = 0;
    std::size_t mirrors = 0;
    for (const std::uint32_t serial : serials) {
      const LocalId neighbor = local_ids_[serial];
      neighbors[masters] = mirrors_[mirrors] = neighbor;
      const std::size_t is_master = raw(neighbor) < masters_ ? 1 : 0;
      masters += is_master;
      mirrors += 1 - is_master;
    }
    mirrors_.resize(mirrors);
    if (!std::ranges::is_sorted(mirrors_)) radix_sort(mirrors_, [](LocalId id) { return raw(id); });
    std::ranges::copy(mirrors_, neighbors + masters);
  }

  /// Repeats go by weight, so that an edge has the same place among them in both its rows.
  void write_weighted(std::span<const std::uint32_t> serials, LocalId* neighbors, double* weights) {
    arcs_.resize(serials.size());
    for (std::size_t i = 0; i < serials.size(); ++i)
      arcs_[i] = {local_ids_[serials[i]], rows_.weights.empty() ? 1 : rows_.weights[next_ + i]};
    if (!std::ranges::is_sorted(arcs_)) std::ranges::sort(arcs_);
    for (std::size_t i = 0; i < serials.size(); ++i) std::tie(neighbors[i], weights[i]) = arcs_[i];
  }

  const SiftedRows& rows_;
  const LocalId* local_ids_;
  std::uint32_t masters_;
  bool alone_;
  bool weighted_;
  std::uint64_t next_ = 0;
  Array<LocalId> mirrors_;
  std::vector<std::pair<LocalId, double>> arcs_;
};

/// Sizes the masters' rows, with room to add the mirrors' without moving them.
void lay_out_rows(Executor& executor, const std::vector<SiftedRows>& atoms,
                  const Placement& placement, bool weighted, LocalGraph& graph) {
  graph.in.offsets.assign(placement.masters + std::size_t{1}, 0);
  graph.out.offsets.assign(placement.masters + std::size_t{1}, 0);
  executor.run(Work{8} * placement.masters, [&] {
    for (const SiftedRows& rows : atoms) {
      for (std::size_t row = 0; row < rows.serials.size(); ++row) {
        const std::size_t next = raw(placement.local_ids[rows.serials[row]]) + std::size_t{1};
        graph.in.offsets[next] = rows.lengths[row].in;
        graph.out.offsets[next] = rows.lengths[row].out;
      }
    }
    for (Adjacency* side : {&graph.in, &graph.out})
      std::partial_sum(side->offsets.begin(), side->offsets.end(), side->offsets.begin());
  });
  const bool has_mirrors = graph.mirrors().size() > 0;
  const std::uint64_t most = has_mirrors ? graph.in.offsets.back() + graph.out.offsets.back() : 0;
  for (Adjacency* side : {&graph.in, &graph.out}) {
    side->neighbors.reserve(most);
    side->neighbors.resize(side->offsets.back());
    side->weights.reserve(weighted ? most : 0);
    side->weights.resize(weighted ? side->offsets.back() : 0);
  }
}

}  // namespace

EdgeCounts shard_from_rows(Messenger& messenger, OwnAtoms& atoms, const LoadOptions& options,
                           Shard& shard) {
  Executor& executor = messenger.executor();
  LocalGraph& graph = shard.graph;
  const bool alone = messenger.workers() == 1;
  const auto serials = static_cast<std::uint32_t>(atoms.index.vertices);
  const auto vertex_work = [&](std::size_t i) {
    return Work{4} * atoms.vertices[i].serials.size();
  };
  const std::size_t count = atoms.files.size();

  VertexSet own(serials);
  executor.parallel_for(count, vertex_work, [&](std::size_t i) {
    for (const std::uint32_t serial : atoms.vertices[i].serials) own.insert(LocalId{serial});
  });
  VertexSet seen = own;
  std::vector<SiftedRows> sifted(count);
  executor.parallel_for(
      count, [&](std::size_t i) { return 2 * atoms.files[i].row_work(); },
      [&](std::size_t i) {
        AtomRows rows = atoms.files[i].rows(options.input.weights);
        if (rows.serials != atoms.vertices[i].serials)
          atoms.files[i].journal().refuse("its rows are not those of its vertices");
        sifted[i] = sift(std::move(rows), options, alone ? nullptr : &own, seen);
      });
  atoms.files.clear();

  Census census;
  executor.run(serials / 32 + Work{4} * seen.count({0, serials}),
               [&] { census = census_of(seen, own, serials); });
  check(!alone || census.vertices.size() == serials, "the atoms hold every vertex of their index");
  const Placement placement = place_vertices(messenger, std::exchange(census, {}), shard);
  lay_out_rows(executor, sifted, placement, options.input.weights, graph);
  EdgeCounts counts;
  for (const SiftedRows& rows : sifted) counts += rows.counts;
  executor.parallel_for(
      count,
      [&](std::size_t i) {
        return 2 * vertex_work(i) + (messenger.workers() > 2 ? 8 : 1) * sifted[i].neighbors.size();
      },
      [&](std::size_t i) {
        RowWriter(sifted[i], placement, options, alone).write(graph);
        sifted[i] = {};
        const AtomVertices& vertices = atoms.vertices[i];
        for (std::size_t v = 0; v < vertices.serials.size(); ++v)
          graph.ids[raw(placement.local_ids[vertices.serials[v]])] = GlobalId{vertices.ids[v]};
      });

  IdColumn ids(graph.ids);
  ReplicaExchange exchange(messenger, shard.groups, Toward::mirrors, nullptr, &ids);
  add_turned_rows(executor, graph.out, graph.master_count, graph.mirrors(), graph.in);
  add_turned_rows(executor, graph.in, graph.master_count, graph.mirrors(), graph.out);
  exchange.finish();
  return counts;
}

}  // namespace weft
