// Each merged row is added up in a table that has an entry for each label, and that belongs to the
// thread. No row depends on another, so the threads cannot show in the result. Tasks run in
// waves, whose rows are appended at once, so that the merged graph is never held twice.
#include "steps/merge_rows.hpp"

#include <algorithm>
#include <numeric>

#include "weft/core/stages.hpp"
#include "weft/engines/shard_view.hpp"

namespace weft {
namespace {

constexpr std::uint64_t work_per_merging_task = 1 << 16;
constexpr std::size_t merges_per_wave_and_thread = 8;

/// The rows with each label, as compressed rows.
struct LabelledRows {
  Array<std::uint32_t> firsts;
  Array<LocalId> rows;
  /// Runs of labels, and the work of each.
  std::vector<std::pair<IdRange, Work>> tasks;
};

LabelledRows sort_by_label(const Adjacency& side, Labelling labelling) {
  const auto [labels, count] = labelling;
  LabelledRows sorted{Array<std::uint32_t>(count + std::size_t{2}, 0),
                      Array<LocalId>(labels.size())};
  Array<Work> works(count, 0);
  for (std::uint32_t v = 0; v < labels.size(); ++v) {
    ++sorted.firsts[labels[v] + std::size_t{2}];
    works[labels[v]] += side.row(LocalId{v}).size() + 1;
  }
  std::partial_sum(sorted.firsts.begin(), sorted.firsts.end(), sorted.firsts.begin());
  for (std::uint32_t v = 0; v < labels.size(); ++v)
    sorted.rows[sorted.firsts[labels[v] + std::size_t{1}]++] = LocalId{v};
  for (std::uint32_t label = 0; label < count;) {
    auto& [run, work] = sorted.tasks.emplace_back(IdRange{label, label}, 0);
    while (label < count && work < work_per_merging_task) work += works[label++];
    run.end = label;
  }
  return sorted;
}

/// The merged rows of one task. Entry 0 is unused, so that a place of 0 can mean none.
struct alignas(64) MergedPart {
  Array<std::uint32_t> far_ends = Array<std::uint32_t>(1);
  Array<double> weights = Array<double>(1);
  std::size_t end = 1;
  bool is_narrow = true;

  void make_room(std::size_t more) {
    if (end + more < far_ends.size()) return;
    far_ends.resize(2 * (end + more));
    weights.resize(far_ends.size());
  }
};

/// Adds a row to the merged one that follows entry `before`. `places` says, for each label, how far
/// past that its entry is.
void add_row(std::span<const LocalId> row, RowWeights row_weights, const std::uint32_t* labels,
             std::uint32_t* places, std::size_t before, MergedPart& part) {
  std::uint32_t* const far_ends = part.far_ends.data() + before;
  double* const weights = part.weights.data() + before;
  auto next = static_cast<std::uint32_t>(part.end - before);
  in_stages(
      0, row.size(), [&](std::size_t i) { return labels[raw(row[i])]; },
      [&](std::uint32_t label) {
        const std::uint32_t is_new = places[label] == 0 ? 1 : 0;
        const std::uint32_t place = places[label] += next & (0 - is_new);
        far_ends[next] = label;
        weights[next] = 0;
        next += is_new;
        return place;
      },
      [&](std::size_t i, std::uint32_t place) { weights[place] += row_weights[i]; });
  part.end = before + next;
}

/// Blocks. Makes the narrow weights wide, with room for `most`.
void widen(Executor& executor, WeightColumn& weights, std::size_t most) {
  weights.wide.reserve(most);
  executor.run(weights.narrow.size(),
               [&] { weights.wide.assign(weights.narrow.begin(), weights.narrow.end()); });
  release(weights.narrow);
}

/// Blocks.
void append_parts(Executor& executor, std::span<const MergedPart> parts, WeightColumn::Form form,
                  Adjacency& merged) {
  std::vector<std::size_t> firsts{merged.neighbors.size()};
  for (const MergedPart& part : parts) firsts.push_back(firsts.back() + part.end - 1);
  merged.neighbors.resize(firsts.back());
  merged.weights.resize(firsts.back(), form);
  const auto append = [&](std::size_t i) {
    const MergedPart& part = parts[i];
    std::transform(part.far_ends.data() + 1, part.far_ends.data() + part.end,
                   merged.neighbors.data() + firsts[i], [](auto label) { return LocalId{label}; });
    const std::span weights(part.weights.data() + 1, part.end - 1);
    if (form == WeightColumn::Form::wide) {
      std::ranges::copy(weights, merged.weights.wide.data() + firsts[i]);
    } else {
      std::ranges::transform(weights, merged.weights.narrow.data() + firsts[i],
                             [](double weight) { return static_cast<float>(weight); });
    }
  };
  executor.parallel_for(
      parts.size(), [&](std::size_t i) { return parts[i].end; }, append);
}

}  // namespace

Adjacency merge_rows(const Worker& worker, const Adjacency& side, bool has_weights, Labelling rows,
                     Labelling far_ends) {
  Executor& executor = worker.executor();
  LabelledRows sorted;
  executor.run(6 * rows.labels.size(), [&] { sorted = sort_by_label(side, rows); });
  Adjacency merged;
  merged.offsets.resize(rows.count + std::size_t{1});
  merged.offsets[0] = 0;
  // Room that is never written takes no memory.
  const std::size_t most_arcs =
      std::min<std::size_t>(side.neighbors.size(), std::size_t{rows.count} * far_ends.count);
  merged.neighbors.reserve(most_arcs);
  merged.weights.narrow.reserve(most_arcs);

  std::vector<Array<std::uint32_t>> tables(executor.threads());
  const auto merge = [&](IdRange labels, Array<std::uint32_t>& places, MergedPart& part) {
    places.resize(far_ends.count, 0);
    part.end = 1;
    for (std::size_t label = labels.begin; label < labels.end; ++label) {
      const std::size_t before = part.end - 1;
      for (std::uint32_t i = sorted.firsts[label]; i < sorted.firsts[label + 1]; ++i) {
        if (i + std::size_t{8} < sorted.rows.size()) {
          prefetch(side.bounds(sorted.rows[i + 8]));
          prefetch(side.row(sorted.rows[i + 4]).data());
        }
        const std::span<const LocalId> row = side.row(sorted.rows[i]);
        part.make_room(std::min<std::size_t>(row.size(), far_ends.count));
        add_row(row, detail::Maker::make<RowWeights>(side, sorted.rows[i], has_weights),
                far_ends.labels.data(), places.data(), before, part);
      }
      for (std::size_t i = before + 1; i < part.end; ++i) places[part.far_ends[i]] = 0;
      merged.offsets[label + 1] = part.end - before - 1;
    }
    part.is_narrow = std::all_of(part.weights.data() + 1, part.weights.data() + part.end,
                                 WeightColumn::fits_float);
  };

  auto form = WeightColumn::Form::narrow;
  std::vector<MergedPart> parts(merges_per_wave_and_thread * executor.threads());
  for (std::size_t first = 0; first < sorted.tasks.size(); first += parts.size()) {
    parts.resize(std::min(parts.size(), sorted.tasks.size() - first));
    worker.run_in_lanes(
        parts.size(), [&](std::size_t i) { return 4 * sorted.tasks[first + i].second; },
        [&](std::size_t i, unsigned lane) {
          merge(sorted.tasks[first + i].first, tables[lane], parts[i]);
        });
    if (form == WeightColumn::Form::narrow && !std::ranges::all_of(parts, &MergedPart::is_narrow)) {
      form = WeightColumn::Form::wide;
      widen(executor, merged.weights, most_arcs);
    }
    append_parts(executor, parts, form, merged);
  }
  executor.run(rows.count, [&] {
    std::partial_sum(merged.offsets.begin(), merged.offsets.end(), merged.offsets.begin());
  });
  return merged;
}

}  // namespace weft
