// Each merged row is added up in a table that has an entry for each label, and that belongs to the
// thread. No row depends on another, so the threads cannot show in the result.
#include "steps/merge_rows.hpp"

#include <algorithm>
#include <numeric>

#include "weft/core/stages.hpp"
#include "weft/engines/shard_view.hpp"

namespace weft {
namespace {

constexpr std::uint64_t work_per_merging_task = 1 << 17;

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

/// One thread's table.
class RowMerger {
 public:
  explicit RowMerger(std::uint32_t labels) : sums_(labels), met_(labels + std::size_t{1}) {}

  void add(std::span<const LocalId> row, const RowWeights& weights, const std::uint32_t* labels) {
    Entry* const sums = sums_.data();
    std::uint32_t* const met = met_.data();
    std::size_t count = count_;
    in_stages(
        0, row.size(), [&](std::size_t i) { return labels[raw(row[i])]; },
        [&](std::size_t i, std::uint32_t label) {
          met[count] = label;
          count += std::exchange(sums[label].is_met, true) ? 0 : 1;
          sums[label].weight += weights[i];
        });
    count_ = count;
  }

  /// Appends the row, and returns its length.
  std::size_t finish(std::vector<LocalId>& far_ends, std::vector<double>& weights) {
    for (std::size_t i = 0; i < count_; ++i) {
      far_ends.push_back(LocalId{met_[i]});
      weights.push_back(std::exchange(sums_[met_[i]], {}).weight);
    }
    return std::exchange(count_, 0);
  }

  std::vector<LocalId> far_ends_of_task;
  std::vector<double> weights_of_task;

 private:
  struct Entry {
    double weight = 0;
    bool is_met = false;
  };

  Array<Entry> sums_;
  Array<std::uint32_t> met_;
  std::size_t count_ = 0;
};

/// The rows of one task.
struct MergedPart {
  Array<LocalId> far_ends;
  WeightColumn weights;
};

MergedPart pack_part(RowMerger& merger) {
  std::vector<double>& weights = merger.weights_of_task;
  MergedPart part{{merger.far_ends_of_task.begin(), merger.far_ends_of_task.end()}};
  const bool is_narrow = std::ranges::all_of(weights, WeightColumn::fits_float);
  part.weights.resize(weights.size(),
                      is_narrow ? WeightColumn::Form::narrow : WeightColumn::Form::wide);
  for (std::size_t i = 0; i < weights.size(); ++i) part.weights.set(i, weights[i]);
  merger.far_ends_of_task.clear();
  weights.clear();
  return part;
}

}  // namespace

Adjacency merge_rows(const Worker& worker, const Adjacency& side, bool has_weights, Labelling rows,
                     Labelling far_ends) {
  Executor& executor = worker.executor();
  LabelledRows sorted;
  executor.run(6 * rows.labels.size(), [&] { sorted = sort_by_label(side, rows); });
  Adjacency merged;
  merged.offsets.assign(rows.count + std::size_t{1}, 0);
  std::vector<MergedPart> parts(sorted.tasks.size());
  std::vector<std::unique_ptr<RowMerger>> mergers(executor.threads());
  const auto merge = [&](std::size_t task, unsigned lane) {
    if (!mergers[lane]) mergers[lane] = std::make_unique<RowMerger>(far_ends.count);
    RowMerger& merger = *mergers[lane];
    const IdRange labels = sorted.tasks[task].first;
    for (std::size_t label = labels.begin; label < labels.end; ++label) {
      for (std::uint32_t i = sorted.firsts[label]; i < sorted.firsts[label + 1]; ++i) {
        const LocalId row = sorted.rows[i];
        merger.add(side.row(row), detail::Maker::make<RowWeights>(side, row, has_weights),
                   far_ends.labels.data());
      }
      merged.offsets[label + 1] = merger.finish(merger.far_ends_of_task, merger.weights_of_task);
    }
    parts[task] = pack_part(merger);
  };
  worker.run_in_lanes(
      parts.size(), [&](std::size_t task) { return 4 * sorted.tasks[task].second; }, merge);
  release(mergers);

  auto form = WeightColumn::Form::narrow;
  executor.run(rows.count, [&] {
    std::partial_sum(merged.offsets.begin(), merged.offsets.end(), merged.offsets.begin());
    for (const MergedPart& part : parts) form = std::max(form, part.weights.form());
  });
  merged.neighbors.resize(merged.offsets.back());
  merged.weights.resize(merged.offsets.back(), form);
  const auto first_of = [&](std::size_t task) {
    return merged.offsets[sorted.tasks[task].first.begin];
  };
  executor.parallel_for(
      parts.size(), [&](std::size_t task) { return merged.arcs(sorted.tasks[task].first); },
      [&](std::size_t task) {
        const MergedPart part = std::move(parts[task]);
        std::ranges::copy(part.far_ends, merged.neighbors.data() + first_of(task));
        for (std::size_t i = 0, first = first_of(task); i < part.far_ends.size(); ++i)
          merged.weights.set(first + i, part.weights[i]);
      });
  return merged;
}

}  // namespace weft
