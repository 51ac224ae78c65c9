// One child process runs all schedules, since each follows from those before it. It writes each
// move to shared memory first, so that the parent has the schedule in which it crashes or hangs.
#include "check/exhaustive.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "check/findings.hpp"
#include "check/tiny_scenario.hpp"
#include "weft/net/shared_array.hpp"
#include "weft/net/stopwatch.hpp"
#include "weft/sim/explorer.hpp"

namespace weft {
namespace {

constexpr std::uint64_t schedules_between_reports = 64;

struct ScheduleEnd {
  TrialResult result{};
  /// Only if it has a flaw.
  sim::Moves moves{};
  bool is_last = false;
  /// This or an earlier one passed the bound on steps.
  bool was_cut = false;
};

class OrderSeeker {
 public:
  OrderSeeker(const Search& search, TinyScenario tiny)
      : search_(search),
        tiny_(std::move(tiny)),
        findings_{tiny_.scenario.properties},
        moves_(net::shared_array<sim::Move>(search.bounds.steps)),
        explorer_(tiny_.scenario.cluster.workers, search.bounds.steps,
                  [this](const sim::Move& move) { moves_.get()[(*moves_made_)++] = move; }) {}

  Findings run() && {
    if (search_.in_process) {
      while (take(run_next(nullptr))) continue;
    } else {
      run_in_child();
    }
    findings_.coverage = {is_complete_, setting_in_words()};
    findings_.warnings = warnings_on(search_, findings_);
    if (!bound_met_.empty())
      findings_.warnings.push_back("the search is not complete: " + bound_met_);
    if (const auto idle = std::ranges::count(tiny_.masters, 0U); idle > 0) {
      findings_.warnings.push_back(
          fmt::format("no vertex has its master on {} of the {} workers; use fewer workers, more "
                      "vertices or another --partition",
                      idle, tiny_.masters.size()));
    }
    return std::move(findings_);
  }

 private:
  sim::Moves moves_made() const { return {moves_.get(), moves_.get() + *moves_made_}; }

  ScheduleEnd run_next(net::Pulse* pulse) {
    *moves_made_ = 0;
    Scenario scenario = tiny_.scenario;
    scenario.cluster.order = &explorer_;
    ScheduleEnd end{run_trial(std::move(scenario), pulse)};
    if (!end.result.judgment.flaws.empty()) end.moves = moves_made();
    end.is_last = !explorer_.advance();
    end.was_cut = explorer_.was_cut();
    return end;
  }

  void run_in_child() {
    bool has_ended = false;  // In the child, which runs ahead.
    net::run_isolated(
        search_.bounds.schedules, 1,
        [&](std::uint64_t, net::Pulse& pulse) {
          const ScheduleEnd end = has_ended ? ScheduleEnd() : run_next(&pulse);
          has_ended |= end.is_last;
          return encode(end);
        },
        [&](std::uint64_t, const net::TaskEnd& end) {
          findings_.peak_memory_bytes =
              std::max(findings_.peak_memory_bytes, end.peak_memory_bytes);
          if (end.kind != net::TaskEnd::Kind::returned) return take({result_of(end), moves_made()});
          end.outcome.rethrow(WorkerId{0});
          return take(decode<ScheduleEnd>(end.outcome.result));
        });
  }

  /// Returns whether the search goes on.
  bool take(const ScheduleEnd& end) {
    if (end.result.excuse == Excuse::refused)
      throw InputError("the program refuses the graph, by `accepts_graph`; give it other INPUT");
    const std::optional<Flaw> flaw = add_trial(findings_, end.result, search_.observed);
    if (flaw && !findings_.first) {
      Scenario scenario = tiny_.scenario;
      scenario.cluster.order = end.moves;
      if (search_.observed) std::erase(scenario.properties, *search_.observed);
      findings_.first =
          Violation{flaw->property, flaw->account, std::move(scenario), flaw->symptom};
    }
    if (search_.on_progress && findings_.seeds % schedules_between_reports == 0) {
      search_.on_progress(
          fmt::format("schedule {}, {} violations", findings_.seeds, findings_.violations));
    }
    is_complete_ = end.is_last && !end.was_cut;
    if (end.result.is_endless() || end.result.has(Symptom::crash)) {
      findings_.was_cut_short = end.result.is_endless();
      return false;
    }
    const SearchBounds& bounds = search_.bounds;
    if (end.was_cut)
      bound_met_ = fmt::format("a schedule has more than {} steps (--max-steps)", bounds.steps);
    if (end.is_last) return false;
    const bool has_time = stopwatch_.seconds() < bounds.seconds;
    if (has_time && findings_.seeds < bounds.schedules) return true;
    bound_met_ += end.was_cut ? ", and " : "";
    bound_met_ += has_time ? fmt::format("it stopped at --max-schedules {}", bounds.schedules)
                           : fmt::format("it stopped at --max-seconds {}", bounds.seconds);
    return false;
  }

  std::string setting_in_words() const {
    std::vector<std::string> counts;
    counts.reserve(tiny_.masters.size());
    for (const std::uint32_t count : tiny_.masters) counts.push_back(std::to_string(count));
    return fmt::format("{}, seed {}{}{}", tiny_.scenario.describe(), tiny_.scenario.cluster.seed,
                       counts.empty() ? "" : ", masters ", join(counts, " + "));
  }

  const Search& search_;
  const net::Stopwatch stopwatch_;
  TinyScenario tiny_;
  Findings findings_;
  /// Of the schedule that is running.
  std::shared_ptr<sim::Move> moves_;
  std::shared_ptr<std::uint64_t> moves_made_ = net::shared_array<std::uint64_t>(1);
  sim::Explorer explorer_;
  bool is_complete_ = false;
  std::string bound_met_;
};

}  // namespace

Findings search_every_order(const Search& search, std::vector<Property> properties) {
  const SearchBounds& bounds = search.bounds;
  if (bounds.schedules == 0 || bounds.steps == 0 || bounds.steps > max_searched_steps ||
      !(bounds.seconds >= 0)) {
    throw InputError(
        fmt::format("an exhaustive search needs a schedule, 1 to {} steps, and 0 seconds or more",
                    max_searched_steps));
  }
  std::erase(properties, Property::snapshot);
  return OrderSeeker(search, tiny_scenario(search, std::move(properties))).run();
}

}  // namespace weft
