// Each merged row is added up in a table that has an entry for each label, and that belongs to the
// thread. No row depends on another, so the threads cannot show in the result. Tasks run in
// waves, whose rows are appended at once, so that the merged graph is never held twice.
#include "steps/merge_rows.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "weft/core/stages.hpp"
#include "weft/engines/shard_view.hpp"

namespace weft {
namespace {

constexpr std::uint64_t work_per_merging_task = 1 << 16;
constexpr Work work_per_row = 2;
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
  std::uint32_t* const firsts = sorted.firsts.data();
  const auto label_of = [of_rows = labelling.labels](std::size_t v) {
    return std::size_t{of_rows[v]};
  };
  Array<Work> works(count, 0);
  in_stages(0, labels.size(), label_of, [&](std::size_t v, std::size_t label) {
    ++firsts[label + 2];
    works[label] += side.row(LocalId{static_cast<std::uint32_t>(v)}).size() + work_per_row;
  });
  std::partial_sum(sorted.firsts.begin(), sorted.firsts.end(), sorted.firsts.begin());
  in_stages(
      0, labels.size(), label_of, [&](std::size_t label) { return firsts[label + 1]++; },
      [&](std::size_t v, std::uint32_t place) {
        sorted.rows[place] = LocalId{static_cast<std::uint32_t>(v)};
      });
  for (std::uint32_t label = 0; label < count;) {
    auto& [run, work] = sorted.tasks.emplace_back(IdRange{label, label}, 0);
    while (label < count && work < work_per_merging_task) work += works[label++];
    run.end = label;
  }
  return sorted;
}

/// The merged rows of one task.
struct alignas(64) MergedPart {
  Array<LocalId> far_ends;
  Array<double> weights;
  std::size_t size = 0;
  bool is_narrow = true;

  void make_room(std::size_t more) {
    if (size + more < far_ends.size()) return;
    far_ends.resize(2 * (size + more + 1));
    weights.resize(far_ends.size());
  }
};

/// The sum of a label that the row has not met. Adding anything else to it gives something else.
constexpr double unmet = -0.0;

/// Adds a row's weights to `sums`, and appends the labels that it is the first to meet.
void add_row(std::span<const LocalId> row, RowWeights weights, const std::uint32_t* labels,
             double* sums, MergedPart& part) {
  LocalId* next = part.far_ends.data() + part.size;
  in_stages(
      0, row.size(),
      [&](std::size_t i) { return std::pair(labels[raw(row[i])], weights[i] + 0.0); },
      [&](std::pair<std::uint32_t, double> arc) {
        const double before = std::exchange(sums[arc.first], sums[arc.first] + arc.second);
        return std::pair(
            arc.first, std::bit_cast<std::uint64_t>(before) == std::bit_cast<std::uint64_t>(unmet));
      },
      [&](std::size_t /*i*/, std::pair<std::uint32_t, bool> arc) {
        *next = LocalId{arc.first};
        next += arc.second ? 1 : 0;
      });
  part.size = next - part.far_ends.data();
}

/// Blocks. Makes the narrow weights wide, with room for `most`.
void widen_weights(Executor& executor, WeightColumn& weights, std::size_t most) {
  weights.wide.reserve(most);
  executor.run(weights.narrow.size(),
               [&] { weights.wide.assign(weights.narrow.begin(), weights.narrow.end()); });
  release(weights.narrow);
}

/// Blocks.
void append_parts(Executor& executor, std::span<const MergedPart> parts, WeightColumn::Form form,
                  Adjacency& merged) {
  std::vector<std::size_t> firsts{merged.neighbors.size()};
  for (const MergedPart& part : parts) firsts.push_back(firsts.back() + part.size);
  merged.neighbors.resize(firsts.back());
  merged.weights.resize(firsts.back(), form);
  const auto append = [&](std::size_t i) {
    const MergedPart& part = parts[i];
    std::copy_n(part.far_ends.data(), part.size, merged.neighbors.data() + firsts[i]);
    const std::span weights(part.weights.data(), part.size);
    if (form == WeightColumn::Form::wide) {
      std::ranges::copy(weights, merged.weights.wide.data() + firsts[i]);
    } else {
      std::ranges::transform(weights, merged.weights.narrow.data() + firsts[i],
                             [](double weight) { return static_cast<float>(weight); });
    }
  };
  executor.parallel_for(parts.size(), [&](std::size_t i) { return parts[i].size; }, append);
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

  std::vector<Array<double>> tables(executor.threads());
  const auto merge = [&](IdRange labels, Array<double>& sums, MergedPart& part) {
    sums.resize(far_ends.count, unmet);
    part.size = 0;
    for (std::size_t label = labels.begin; label < labels.end; ++label) {
      const std::size_t before = part.size;
      for (std::uint32_t i = sorted.firsts[label]; i < sorted.firsts[label + 1]; ++i) {
        if (i + std::size_t{8} < sorted.rows.size()) {
          prefetch(side.bounds(sorted.rows[i + 8]));
          prefetch(side.row(sorted.rows[i + 4]).data());
        }
        const std::span<const LocalId> row = side.row(sorted.rows[i]);
        part.make_room(std::min<std::size_t>(row.size(), far_ends.count));
        add_row(row, detail::Maker::make<RowWeights>(side, sorted.rows[i], has_weights),
                far_ends.labels.data(), sums.data(), part);
      }
      in_stages(
          before, part.size, [&](std::size_t i) { return &sums[raw(part.far_ends[i])]; },
          [&](std::size_t i, double* sum) { part.weights[i] = std::exchange(*sum, unmet); });
      merged.offsets[label + 1] = part.size - before;
    }
    part.is_narrow = std::all_of(part.weights.data(), part.weights.data() + part.size,
                                 [](double weight) { return WeightColumn::fits_float(weight); });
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
      widen_weights(executor, merged.weights, most_arcs);
    }
    append_parts(executor, parts, form, merged);
  }
  executor.run(rows.count, [&] {
    std::partial_sum(merged.offsets.begin(), merged.offsets.end(), merged.offsets.begin());
  });
  return merged;
}

}  // namespace weft
