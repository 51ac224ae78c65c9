#include "weft/core/fault.hpp"

#include <fmt/core.h>

#include <charconv>

#include "weft/core/durations.hpp"
#include "weft/core/join.hpp"
#include "weft/core/spellings.hpp"

namespace weft {
namespace {

constexpr Spellings<FaultKind, 11> kind_names{
    "a fault's kind",
    {"crash", "pause", "slow", "partition", "reset", "clog", "spike", "drift", "slow-disk",
     "full-disk", "point"}};
constexpr Spellings<Milestone, 5> milestone_names{
    "during", {"load", "compute", "snapshot", "commit", "recovery"}};
constexpr Spellings<Way, 3> way_names{"way", {"both", "out", "in"}};
constexpr Spellings<Unsynced, 3> writes_names{"writes", {"any", "lost", "torn"}};
constexpr double most_factor = 1000;

using Keys = std::vector<std::string_view>;

/// The keys that a kind needs, and the others that it takes beside `workers`, `at` and `during`.
std::pair<Keys, Keys> keys_of(FaultKind kind) {
  switch (kind) {
    case FaultKind::crash:
      return {{"workers"}, {"writes", "update", "point"}};
    case FaultKind::pause:
      return {{"workers", "for"}, {}};
    case FaultKind::partition:
      return {{"workers", "for"}, {"way"}};
    case FaultKind::reset:
      return {{"workers"}, {}};
    case FaultKind::clog:
      return {{"for"}, {}};
    case FaultKind::spike:
      return {{"delay"}, {"for"}};
    case FaultKind::full_disk:
      return {{}, {"for"}};
    case FaultKind::point:
      return {{"name", "chance"}, {"for"}};
    default:
      return {{"factor"}, {"for"}};
  }
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// Takes off `rest` what stands before the next `mark`.
std::string_view take_until(std::string_view& rest, char mark) {
  const std::string_view first = rest.substr(0, rest.find(mark));
  rest.remove_prefix(std::min(rest.size(), first.size() + 1));
  return trimmed(first);
}

template <class Number>
bool read_number(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

std::vector<WorkerId> parse_workers(std::string_view text) {
  std::vector<WorkerId> workers;
  std::string_view rest = text;
  do {
    std::uint32_t worker = 0;
    if (!read_number(take_until(rest, '+'), worker) || text.ends_with('+'))
      throw InputError(fmt::format("workers are numbers joined by +, not \"{}\"", text));
    workers.push_back(WorkerId{worker});
  } while (!rest.empty());
  std::ranges::sort(workers);
  workers.erase(std::unique(workers.begin(), workers.end()), workers.end());
  return workers;
}

void parse_milestone(std::string_view text, Fault& fault) {
  const std::size_t letters = std::min(text.size(), text.find_first_of("0123456789"));
  fault.during = milestone_names.parse(text.substr(0, letters));
  const bool is_counted = fault.during >= Milestone::snapshot;
  fault.ordinal = is_counted ? 1 : 0;
  if (letters == text.size()) return;
  if (!is_counted || !read_number(text.substr(letters), fault.ordinal) || fault.ordinal == 0)
    throw InputError(
        "only snapshots, commits and recoveries are counted, from 1, as in during=snapshot2");
}

void set(Fault& fault, std::string_view key, std::string_view value) {
  if (key == "workers") fault.workers = parse_workers(value);
  if (key == "during") parse_milestone(value, fault);
  if (key == "at") fault.at = parse_duration(value, key);
  if (key == "for") fault.length = parse_duration(value, key);
  if (key == "delay") fault.delay = parse_duration(value, key);
  if (key == "way") fault.way = way_names.parse(value);
  if (key == "writes") fault.writes = writes_names.parse(value);
  if (key == "update" && (!read_number(value, fault.update.emplace()) || fault.update == 0U))
    throw InputError("update must be a whole number, counted from 1");
  if (key == "name" || key == "point") {
    if (value.empty()) throw InputError(fmt::format("{}= needs the name of a fault point", key));
    fault.point = value;
  }
  if (key == "chance" &&
      (!read_number(value, fault.chance) || !(fault.chance >= 0 && fault.chance <= 1)))
    throw InputError("chance must be a number from 0 to 1");
  if (key != "factor") return;
  const double least = fault.kind == FaultKind::drift ? 1 / most_factor : 1;
  if (!read_number(value, fault.factor) || !(fault.factor >= least && fault.factor <= most_factor))
    throw InputError(fmt::format("factor must be a number from {} to {}", least, most_factor));
}

Fault parse_or_say_why(std::string_view rest) {
  Fault fault{kind_names.parse(take_until(rest, ':'))};
  auto [needed, allowed] = keys_of(fault.kind);
  for (const std::string_view key : {"worker", "workers", "at", "during"}) allowed.push_back(key);
  std::ranges::remove_copy(needed, std::back_inserter(allowed), "workers");
  Keys given;
  while (!rest.empty()) {
    std::string_view value = take_until(rest, ',');
    std::string_view key = take_until(value, '=');
    if (std::ranges::count(allowed, key) == 0) throw InputError(not_one_of("a key", key, allowed));
    if (key == "worker") key = "workers";
    if (std::ranges::count(given, key) > 0) throw InputError(fmt::format("{} is given twice", key));
    given.push_back(key);
    set(fault, key, trimmed(value));
  }
  for (const std::string_view key : needed) {
    if (std::ranges::count(given, key) == 0) throw InputError(fmt::format("{}= is missing", key));
  }
  if (fault.update && std::ranges::count(given, "at") + std::ranges::count(given, "during") > 0)
    throw InputError("update= says when it strikes, so leave at= and during= out");
  if (fault.update && !fault.point.empty())
    throw InputError("a crash comes at an update or at a point, so give only one");
  if (fault.during == Milestone::commit && fault.workers != std::vector{WorkerId{0}})
    throw InputError("only worker 0 commits, so during=commit needs worker=0");
  if (fault.kind == FaultKind::reset && fault.workers.size() != 2)
    throw InputError("a link has two ends, as in workers=0+1");
  return fault;
}

}  // namespace

bool Fault::touches(WorkerId worker) const {
  return workers.empty() || std::ranges::binary_search(workers, worker);
}

Fault parse_fault(std::string_view text) {
  try {
    return parse_or_say_why(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("fault \"{}\": {}", text, error.what()));
  }
}

std::string spell(const Fault& fault) {
  std::vector<std::string> workers;
  workers.reserve(fault.workers.size());
  for (const WorkerId worker : fault.workers) workers.push_back(std::to_string(raw(worker)));
  std::vector<std::string> pairs;
  if (!workers.empty())
    pairs.push_back((workers.size() == 1 ? "worker=" : "workers=") + join(workers, "+"));
  if (fault.kind == FaultKind::point) {
    pairs.push_back(fmt::format("name={},chance={}", fault.point, fault.chance));
  } else if (!fault.point.empty()) {
    pairs.push_back("point=" + fault.point);
  }
  if (fault.during != Milestone::compute) {
    pairs.push_back("during=" + milestone_names.name(fault.during) +
                    (fault.ordinal > 0 ? std::to_string(fault.ordinal) : ""));
  }
  pairs.push_back(fault.update ? fmt::format("update={}", *fault.update)
                               : "at=" + spell_duration(fault.at));
  if (fault.length) pairs.push_back("for=" + spell_duration(*fault.length));
  const Keys needed = keys_of(fault.kind).first;
  if (std::ranges::count(needed, "factor") > 0)
    pairs.push_back(fmt::format("factor={}", fault.factor));
  if (fault.kind == FaultKind::spike) pairs.push_back("delay=" + spell_duration(fault.delay));
  if (fault.way != Way::both) pairs.push_back("way=" + way_names.name(fault.way));
  if (fault.writes != Unsynced::any) pairs.push_back("writes=" + writes_names.name(fault.writes));
  return kind_names.name(fault.kind) + ':' + join(pairs, ",");
}

void check_faults(std::span<const Fault> faults, std::uint32_t workers) {
  std::vector<bool> drifts(workers);
  for (const Fault& fault : faults) {
    const auto refuse = [&](const std::string& why) {
      throw InputError(fmt::format("fault \"{}\": {}", spell(fault), why));
    };
    if (!fault.workers.empty() && raw(fault.workers.back()) >= workers)
      refuse(fmt::format("the job's workers are numbered from 0 to {}", workers - 1));
    if (fault.kind == FaultKind::partition && fault.workers.size() == workers)
      refuse("it cuts its workers off from the others, and there are no others");
    for (std::uint32_t worker = 0; worker < workers && fault.kind == FaultKind::drift; ++worker) {
      if (!fault.touches(WorkerId{worker})) continue;
      if (drifts[worker]) refuse("a worker's clock takes one drift at most");
      drifts[worker] = true;
    }
  }
}

void check_points(std::span<const Fault> faults, std::string_view engine,
                  std::span<const std::string> declared) {
  for (const Fault& fault : faults) {
    if (fault.point.empty() || std::ranges::count(declared, fault.point) > 0) continue;
    const Keys names(declared.begin(), declared.end());
    throw InputError(fmt::format(
        "fault \"{}\": {}", spell(fault),
        names.empty() ? fmt::format("the {} engine has no fault points", engine)
                      : not_one_of(fmt::format("a fault point of the {} engine", engine),
                                   fault.point, names)));
  }
}

}  // namespace weft
