// Times are drawn in proportion to a run without trouble, so that faults fall within the job, and
// on both sides of the failure timeout.
#include <algorithm>
#include <cmath>

#include "check/draw.hpp"

namespace weft {
namespace {

constexpr std::uint64_t seeds_for_each_with_trouble = 4;

Duration from_seconds(double seconds) { return Duration(std::llround(seconds * 1e9) + 1); }

class FaultDice {
 public:
  FaultDice(const Scenario& scenario, const JobReport& calm, Duration timeout)
      : random_(Random(scenario.cluster.seed).stream("faults")),
        for_updates_(Random(scenario.cluster.seed).stream("crashes at updates")),
        workers_(scenario.cluster.workers),
        updates_a_worker_(calm.engine.updates / workers_),
        has_snapshots_(scenario.job.snapshots.every.has_value()),
        is_on_disk_(scenario.job.load.disk.has_value()),
        load_(from_seconds(calm.load_seconds)),
        compute_(from_seconds(calm.compute_seconds)),
        timeout_(timeout) {
    const sim::Profile& profile = scenario.cluster.profile;
    commit_ = from_seconds(5 * profile.disk_access_us / 1e6);
    snapshot_ = from_seconds(
        (10 * profile.disk_access_us + 4 * profile.round_trips.front().round_trip_us) / 1e6);
  }

  std::vector<Fault> roll(bool with_crash) {
    std::vector<Fault> faults;
    if (with_crash) faults.push_back(roll(FaultKind::crash));
    if (has_snapshots_ && workers_ > 1 && random_.below(6) == 0) {
      faults.push_back(stall_in_commit());
      return faults;
    }
    using enum FaultKind;
    for (std::uint64_t left = random_.below(3) + (with_crash ? 0 : 1); left > 0; --left) {
      const FaultKind kind =
          is_on_disk_
              ? one_of(random_, {crash, crash, crash, pause, slow_disk, full_disk})
              : one_of(random_,
                       {crash, crash, crash,     crash,     crash,     pause,     pause,
                        pause, pause, partition, partition, partition, slow,      reset,
                        clog,  clog,  spike,     drift,     slow_disk, slow_disk, full_disk});
      const bool needs_peers = kind == partition || kind == reset || kind == clog || kind == spike;
      if (needs_peers && workers_ == 1) continue;
      if (kind == drift && std::ranges::count(faults, drift, &Fault::kind) > 0) continue;
      faults.push_back(roll(kind));
    }
    return faults;
  }

 private:
  Duration up_to(Duration most) { return Duration(random_.below(most.count() + 1)); }

  /// Worker 0 more often than the others, since it commits.
  WorkerId any_worker() {
    const bool is_first = random_.below(4) == 0;
    return WorkerId{is_first ? 0 : static_cast<std::uint32_t>(random_.below(workers_))};
  }

  /// Worker 0 is replaced with a commit half made, and wakes beside its successor. Chance alone
  /// almost never arranges that.
  Fault stall_in_commit() {
    Fault fault{FaultKind::pause, {WorkerId{0}}, Milestone::commit, 1 + random_.below(2)};
    fault.at = up_to(commit_);
    fault.length = timeout_ * 5 / 4 + up_to(2 * load_ + 4 * snapshot_ + compute_);
    return fault;
  }

  void place_in_time(Fault& fault) {
    // Most of a disk engine's writing is done as it loads.
    const bool is_early = is_on_disk_ && random_.below(4) == 0;
    const std::uint64_t when = is_early ? 7 : random_.below(has_snapshots_ ? 16 : 9);
    fault.at = up_to(compute_);
    if (when < 7) return;
    if (when > 8) {
      fault.during = Milestone::snapshot;
      fault.ordinal = 1 + random_.below(3);
      fault.at = up_to(snapshot_ * one_of(random_, {1, 1, 4}));
    } else {
      fault.during = when == 7 ? Milestone::load : Milestone::recovery;
      fault.ordinal = when == 7 ? 0 : 1;
      fault.at = up_to(when == 7 ? load_ : 2 * (load_ + snapshot_));
    }
  }

  Fault roll(FaultKind kind) {
    Fault fault{kind, {any_worker()}};
    place_in_time(fault);
    const Duration length = up_to(one_of(random_, {compute_, timeout_, 3 * timeout_}));
    if (kind != FaultKind::crash && kind != FaultKind::reset) fault.length = length;
    if (kind == FaultKind::crash)
      fault.writes =
          one_of(random_, {Unsynced::any, Unsynced::any, Unsynced::lost, Unsynced::torn});
    if (kind == FaultKind::crash && fault.during == Milestone::compute &&
        for_updates_.below(3) == 0) {
      fault.at = {};
      fault.update = 1 + for_updates_.below(updates_a_worker_);
    }
    if (kind == FaultKind::slow || kind == FaultKind::slow_disk)
      fault.factor = one_of(random_, {2.0, 10.0, 100.0});
    if (kind == FaultKind::drift) fault.factor = one_of(random_, {0.5, 0.9, 1.1, 2.0});
    if (kind == FaultKind::spike) fault.delay = up_to(std::min(compute_, timeout_) / 4);
    if (kind == FaultKind::clog && random_.below(2) == 0) fault.workers.clear();
    if (kind == FaultKind::partition) fault.way = one_of(random_, {Way::both, Way::out, Way::in});
    if (kind == FaultKind::reset || (kind == FaultKind::partition && workers_ > 3)) {
      const auto step = static_cast<std::uint32_t>(1 + random_.below(workers_ - 1));
      fault.workers.push_back(WorkerId{(raw(fault.workers.front()) + step) % workers_});
      std::ranges::sort(fault.workers);
    }
    return fault;
  }

  RandomStream random_;
  RandomStream for_updates_;
  std::uint32_t workers_;
  std::uint64_t updates_a_worker_;
  bool has_snapshots_;
  bool is_on_disk_;
  Duration load_;
  Duration compute_;
  Duration timeout_;
  /// About how long a small one takes.
  Duration snapshot_{};
  Duration commit_{};
};

/// The chances stay well below 1, since a protocol need not get on by its rare paths alone.
void add_faults_at_points(Duration compute, Scenario& scenario) {
  const std::vector<std::string>& points = scenario.job.engine.type.declared.fault_points;
  if (points.empty()) return;
  RandomStream random = Random(scenario.cluster.seed).stream("faults at points");
  const auto on_one_worker = [&](FaultKind kind, const std::string& point) {
    const WorkerId worker{static_cast<std::uint32_t>(random.below(scenario.cluster.workers))};
    const Duration at(random.below(compute.count()));
    return Fault{.kind = kind, .workers = {worker}, .at = at, .point = point};
  };
  for (const std::string& point : points) {
    if (random.below(2) == 0) continue;
    Fault fault = random.below(4) == 0 ? on_one_worker(FaultKind::point, point)
                                       : Fault{.kind = FaultKind::point, .point = point};
    fault.chance = one_of(random, {0.05, 0.2, 0.5});
    scenario.job.faults.push_back(std::move(fault));
  }
  if (random.below(4) > 0) return;
  const std::string& point = points[random.below(points.size())];
  scenario.job.faults.push_back(on_one_worker(FaultKind::crash, point));
}

}  // namespace

Thresholds thresholds_for(const Search& search, std::uint64_t seed) {
  constexpr std::uint64_t most_drawn_number = 999'999;
  if (search.engine.thresholds) return draw_thresholds(*search.engine.thresholds);
  // In a saved scenario, the number would be taken for the program's own option.
  const bool is_flag_taken = search.invocation.has_option("--thresholds");
  RandomStream random = Random(seed).stream("number of thresholds");
  if (is_flag_taken || random.below(2) == 0) return {};
  return draw_thresholds(1 + random.below(most_drawn_number));
}

bool insists_on_snapshots(const Search& search) {
  return search.snapshot_every || search.snapshot_mode ||
         std::ranges::count(search.properties, Property::snapshot) > 0;
}

bool draws_trouble(const Search& search, std::uint64_t seed) {
  if (insists_on_snapshots(search)) return true;
  if (search.faults) return !search.faults->empty();
  return Random(seed).stream("trouble").below(seeds_for_each_with_trouble) == 0;
}

void draw_trouble(const Search& search, const JobReport& calm, Scenario& scenario) {
  RandomStream random = Random(scenario.cluster.seed).stream("snapshots");
  Job& job = scenario.job;
  if (insists_on_snapshots(search) || random.below(4) > 0) {
    const double share = one_of(random, {0.01, 0.05, 0.1, 0.2, 0.4});
    job.snapshots.every =
        search.snapshot_every.value_or(from_seconds(calm.compute_seconds * share));
    const bool may_be_async =
        job.engine.type.declared.takes_asynchronous_snapshots && scenario.is_serializable();
    job.snapshots.asynchronous = search.snapshot_mode ? search.snapshot_mode == SnapshotMode::async
                                                      : may_be_async && random.below(2) == 0;
  }
  const double slowest_round_trip = scenario.cluster.profile.round_trips.back().round_trip_us / 1e6;
  const Duration timeout = search.failure_timeout.value_or(from_seconds(
      std::max({calm.compute_seconds / 2, calm.load_seconds, 4 * slowest_round_trip})));
  job.failure_timeout = timeout;
  job.faults = search.faults
                   ? *search.faults
                   : FaultDice(scenario, calm, timeout).roll(insists_on_snapshots(search));
  if (!search.faults) add_faults_at_points(from_seconds(calm.compute_seconds), scenario);
}

}  // namespace weft
