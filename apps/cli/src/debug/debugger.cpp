// The prompt runs between two events of the job. Every unit of stepping is a count that only grows,
// so going back is running again from the start until a smaller count is reached.
#include "debug/debugger.hpp"

#include <fmt/core.h>

#include <charconv>
#include <set>

#include "check/run_record.hpp"
#include "debug/run_observer.hpp"

namespace weft {
namespace {

enum class Unit : std::uint8_t { event, update, color, superstep };
constexpr Spellings<Unit, 4> unit_names{"a unit", {"event", "update", "color", "superstep"}};

enum class Verb : std::uint8_t {
  step,
  back,
  go_on,
  break_on,
  clear,
  print,
  replicas,
  locks,
  queues,
  where,
  help,
  quit
};
constexpr Spellings<Verb, 12> verb_names{"a command",
                                         {"step", "back", "continue", "break", "clear", "print",
                                          "replicas", "locks", "queues", "where", "help", "quit"}};

constexpr const char* help_text =
    "step [UNIT] [N]   go on by N of: event (the default), update, color, superstep\n"
    "back [UNIT] [N]   go back by as many\n"
    "continue          go on to a break, or to the end or the failure of the job\n"
    "break VERTEX      stop at each update of it; `clear` ends all breaks\n"
    "break fault       stop when a fault first takes effect\n"
    "print VERTEX      its data and its edges' at its master\n"
    "replicas VERTEX   its data, version, task and locks on each worker\n"
    "locks, queues     what is held, and what waits to run\n"
    "where, help, quit\n";

constexpr std::uint64_t never = UINT64_MAX;

// They unwind the run, and so must not pass for its errors.
struct Rewind : LeavingRun {};
struct Quit : LeavingRun {};

/// Takes the first word off `rest`.
std::string next_word(std::string_view& rest) {
  const auto trim = [&] {
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" \t\r")));
    rest = rest.substr(0, rest.find_last_not_of(" \t\r") + 1);
  };
  trim();
  std::string word(rest.substr(0, rest.find_first_of(" \t")));
  rest.remove_prefix(word.size());
  trim();
  return word;
}

class Debugger {
 public:
  Debugger(const Scenario& scenario, const Console& console)
      : scenario_(scenario), console_(console) {}

  void run(const std::function<std::string(const Scenario&)>& run_once) {
    Scenario watched = scenario_;
    watched.job.watch = [this](const WorkerView& worker) {
      pass_.seen[worker.runtime.transport.self()] = {};
      return pass_.observer.watch(worker);
    };
    watched.job.on_fault = [this](std::uint64_t place) {
      if (std::ranges::count(pass_.struck, place) == 0) pass_.struck.push_back(place);
    };
    watched.cluster.after_event = [this](const sim::Trace& trace, WorkerId worker) {
      after_event(trace, worker);
    };
    for (;;) {
      pass_ = Pass{RunObserver(scenario_.cluster.workers)};
      try {
        console_.print("the job has ended\n" + run_once(watched));
        pass_.has_ended = true;
        pass_.update_cursor = ++pass_.counts[raw(Unit::update)];
        for (prompt();; prompt()) console_.print("the job has ended; go `back`, or `quit`\n");
      } catch (const Rewind&) {
        continue;
      } catch (const Quit&) {
        return;
      }
    }
  }

 private:
  struct Seen {
    Progress progress;
    std::size_t records = 0;
  };
  /// One run from the start.
  struct Pass {
    RunObserver observer;
    std::array<std::uint64_t, 4> counts{};
    std::map<WorkerId, Seen> seen{};
    bool has_begun = false;
    Duration time{};
    WorkerId worker{};
    /// The updates of the last event, as places in its worker's history. They ran as one batch.
    std::vector<std::size_t> batch{};
    /// The updates that stepping has passed.
    std::uint64_t update_cursor = 0;
    /// The places of the faults that have struck, in order, and how many did before the last event.
    std::vector<std::uint64_t> struck{};
    std::size_t struck_earlier = 0;
    /// Where the observer made its copies, if it has any.
    std::string copied_at{};
    bool has_ended = false;
  };
  struct Goal {
    Unit unit = Unit::event;
    std::uint64_t count = 0;
    bool heeds_breaks = false;
  };

  void after_event(const sim::Trace& trace, WorkerId worker) {
    pass_.counts[raw(Unit::event)] = trace.events;
    pass_.time = trace.end;
    pass_.worker = worker;
    pass_.batch.clear();
    const WorkerView* view = pass_.observer.view(worker);
    const std::uint64_t hit = view != nullptr ? count_progress(*view) : never;
    pass_.has_begun =
        pass_.has_begun || pass_.counts[raw(Unit::update)] > 0 || pass_.observer.sees_all();
    if (!pass_.observer.has_copies()) pass_.copied_at.clear();
    if (pass_.observer.has_copies() && pass_.copied_at.empty()) pass_.copied_at = where();
    const bool meets_fault = heed_faults();
    if (hit != never && goal_.heeds_breaks && (goal_.unit != Unit::update || hit < goal_.count))
      goal_ = {Unit::update, hit};
    if (meets_fault && pass_.counts[raw(goal_.unit)] < goal_.count)
      goal_ = {Unit::event, trace.events};
    while (pass_.has_begun && pass_.counts[raw(goal_.unit)] >= goal_.count) {
      // The first stop may come after some updates, and stepping must not miss those.
      pass_.update_cursor = goal_.unit == Unit::update || goal_.count == 0
                                ? goal_.count
                                : pass_.counts[raw(Unit::update)];
      console_.print(where() + (goal_.unit == Unit::update ? current_update() : ""));
      prompt();
    }
  }

  /// Names the faults of this event, and returns true, if there is a break at them.
  bool heed_faults() {
    const std::size_t first = std::exchange(pass_.struck_earlier, pass_.struck.size());
    if (first == pass_.struck.size() || !breaks_at_faults_ || !goal_.heeds_breaks) return false;
    print_faults(first, "strikes");
    return true;
  }

  void print_faults(std::size_t first, std::string_view verb) const {
    for (const std::uint64_t place : std::span(pass_.struck).subspan(first))
      console_.print(fmt::format("fault {} {}\n", spell(scenario_.job.faults[place]), verb));
  }

  /// Returns the number of the first update of this event at which there is a break, or `never`.
  std::uint64_t count_progress(const WorkerView& view) {
    const Progress now = view.engine.progress();
    Seen& seen = pass_.seen[pass_.worker];
    const Progress before = std::exchange(seen.progress, now);
    if (pass_.worker == WorkerId{0}) {
      pass_.counts[raw(Unit::color)] += now.color_steps - before.color_steps;
      pass_.counts[raw(Unit::superstep)] += now.supersteps - before.supersteps;
    }
    std::uint64_t& updates = pass_.counts[raw(Unit::update)];
    std::uint64_t hit = never;
    const Array<UpdateRecord>& records = view.engine.history.updates;
    for (; seen.records < records.size(); ++seen.records) {
      if (records[seen.records].functions == 0) continue;
      pass_.batch.push_back(seen.records);
      ++updates;
      if (hit == never && breaks_.contains(records[seen.records].vertex)) hit = updates;
    }
    if (!scenario_.job.engine.type.has_supersteps() || now.updates == before.updates) return hit;
    // That engine keeps no history, and counts a superstep's updates as it begins them.
    updates += now.updates - before.updates;
    const auto is_active = [&](GlobalId vertex) {
      const std::optional<LocalId> master = pass_.observer.master_on(pass_.worker, vertex);
      return master && !view.engine.state_of(*master).task.empty();
    };
    return std::ranges::any_of(breaks_, is_active) ? updates : never;
  }

  std::string where() const {
    const auto count = [&](Unit unit) { return pass_.counts[raw(unit)]; };
    std::string text =
        fmt::format("event {} on worker {} at {:.6f} ms, after {} updates", count(Unit::event),
                    raw(pass_.worker), to_seconds(pass_.time) * 1e3, count(Unit::update));
    if (has(Unit::color)) text += fmt::format(" and {} colour steps", count(Unit::color));
    if (has(Unit::superstep) && has(Unit::color))
      text += fmt::format(", in sweep {}", count(Unit::superstep));
    if (has(Unit::superstep) && !has(Unit::color))
      text += fmt::format(" and {} {}", count(Unit::superstep),
                          scenario_.job.engine.type.has_queues() ? "rounds" : "supersteps");
    return text + '\n';
  }

  /// Empty unless the data that are shown are of an earlier event.
  std::string age_of_data() const {
    return pass_.has_ended && !pass_.copied_at.empty()
               ? "data are as when the first worker stopped: " + pass_.copied_at
               : "";
  }

  std::string current_update() const {
    const std::uint64_t later = pass_.counts[raw(Unit::update)] - pass_.update_cursor;
    const WorkerView* view = pass_.observer.view(pass_.worker);
    if (view == nullptr || later >= pass_.batch.size()) return "";
    const History& history = view->engine.history;
    return pass_.observer.update(history,
                                 history.updates[pass_.batch[pass_.batch.size() - 1 - later]]) +
           (later == 0 ? "" : fmt::format("  (data are as after {} more of its batch)\n", later));
  }

  bool has(Unit unit) const {
    const EngineType& type = scenario_.job.engine.type;
    if (unit == Unit::color) return type.has_color_steps() && !type.is_on_disk;
    return unit != Unit::superstep || !type.has_queues() || type.declared.bounds_staleness;
  }

  /// Returns once there is a new goal.
  void prompt() {
    for (;;) {
      const std::optional<std::string> line = console_.read_line();
      if (!line) abandon_by<Quit>();
      try {
        if (obey(*line)) return;
      } catch (const InputError& error) {
        console_.print(std::string(error.what()) + '\n');
      }
    }
  }

  /// Returns whether the job is to go on.
  bool obey(std::string_view rest) {
    const std::string word = next_word(rest);
    if (word.empty() || word.starts_with('#')) return false;
    const Verb verb = verb_names.parse(word);
    const RunObserver& observer = pass_.observer;
    const auto vertex = [&] { return observer.find(std::string(rest)); };
    if (verb == Verb::quit) abandon_by<Quit>();
    if (verb == Verb::go_on) goal_ = {Unit::event, never, true};
    if (verb == Verb::step || verb == Verb::back) set_goal(rest, verb == Verb::back);
    if (verb == Verb::back) abandon_by<Rewind>();
    if (verb == Verb::step || verb == Verb::go_on) {
      stop_within_batch();
      return true;
    }
    if (verb == Verb::break_on) add_break(std::string(rest));
    if (verb == Verb::clear) {
      breaks_.clear();
      breaks_at_faults_ = false;
    }
    if (verb == Verb::print) console_.print(observer.data(vertex()));
    if (verb == Verb::replicas) console_.print(observer.replicas(vertex()));
    if (verb == Verb::locks) console_.print(observer.locks());
    if (verb == Verb::queues) console_.print(observer.queues());
    if (verb == Verb::where) console_.print(where() + age_of_data());
    if (verb == Verb::help) console_.print(help_text);
    return false;
  }

  template <class Unwinding>
  [[noreturn]] void abandon_by() {
    pass_.observer.abandon();
    throw Unwinding();
  }

  /// A vertex whose name is `fault` is given in quotes.
  void add_break(const std::string& name) {
    if (name != "fault") {
      breaks_.insert(pass_.observer.find(name == "\"fault\"" ? "fault" : name));
      return;
    }
    if (scenario_.job.faults.empty()) throw InputError("this run has no faults");
    breaks_at_faults_ = true;
    print_faults(0, "has struck already");
  }

  void set_goal(std::string_view rest, bool backwards) {
    const bool has_unit = !rest.empty() && (rest.front() < '0' || rest.front() > '9');
    const Unit unit = has_unit ? unit_names.parse(next_word(rest)) : Unit::event;
    if (!has(unit)) throw InputError("this engine has no " + unit_names.name(unit) + " steps");
    std::uint32_t steps = 1;
    const std::from_chars_result whole{rest.end(), {}};
    if (!rest.empty() && (std::from_chars(rest.begin(), rest.end(), steps) != whole || steps == 0))
      throw InputError("expected a count from 1 to 4294967295");
    const std::uint64_t here = unit == Unit::update ? pass_.update_cursor : pass_.counts[raw(unit)];
    goal_ = {unit, backwards ? here - std::min<std::uint64_t>(here, steps) : here + steps,
             !backwards};
  }

  /// The rest of the present batch may hold a break too.
  void stop_within_batch() {
    const WorkerView* view = pass_.observer.view(pass_.worker);
    const std::uint64_t last = pass_.counts[raw(Unit::update)];
    for (std::uint64_t number = pass_.update_cursor + 1; view != nullptr && number <= last;
         ++number) {
      if (last - number >= pass_.batch.size() ||
          (goal_.unit == Unit::update && goal_.count <= number))
        return;
      const std::size_t record = pass_.batch[pass_.batch.size() - 1 - (last - number)];
      if (breaks_.contains(view->engine.history.updates[record].vertex))
        goal_ = {Unit::update, number};
    }
  }

  const Scenario& scenario_;
  const Console& console_;
  Pass pass_{RunObserver(0)};
  Goal goal_;
  std::set<GlobalId> breaks_;
  bool breaks_at_faults_ = false;
};

}  // namespace

void debug(const Scenario& scenario, const std::function<std::string(const Scenario&)>& run,
           const Console& console) {
  Debugger(scenario, console).run(run);
}

}  // namespace weft
