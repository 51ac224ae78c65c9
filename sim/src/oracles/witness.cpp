#include "weft/sim/witness.hpp"

#include <fmt/core.h>

#include "weft/core/join.hpp"

namespace weft::sim {
namespace {

constexpr std::size_t most_steps_told = 100;

WitnessStep step_of(const History& history, const Dependency& dependency, const Wording& wording) {
  static constexpr std::array arcs{"ww", "wr", "ww", "rw", "time"};
  const bool is_timed = dependency.conflict == Conflict::real_time;
  return {wording.name(dependency.from), wording.details(history, dependency.from),
          is_timed ? fmt::format("ended before {} began", wording.name(dependency.to))
                   : wording.reason(history, dependency),
          arcs.at(raw(dependency.conflict)),
          is_timed ? "" : history.key_of(dependency.access.datum)};
}

}  // namespace

std::string Wording::name(std::uint32_t update) const {
  return fmt::format("{} {}", noun(), number(update));
}

std::string Wording::details(const History& history, std::uint32_t update) const {
  const UpdateRecord& record = history.updates[update];
  return describe(record, record.end_ns != 0, record.end_ns != 0);
}

std::string Wording::reading(const History& history, std::uint32_t /*update*/, Access read) const {
  return fmt::format("read version {} of {}", read.version, history.key_of(read.datum));
}

std::string Wording::writing(const History& history, std::uint32_t /*update*/, Access write) const {
  return fmt::format("wrote version {} of {}", write.version, history.key_of(write.datum));
}

std::string Wording::reason(const History& history, const Dependency& dependency) const {
  const auto& [from, to, conflict, access] = dependency;
  return fmt::format("{}, which {} {}",
                     conflict == Conflict::read_write ? reading(history, from, access)
                                                      : writing(history, from, access),
                     name(to),
                     conflict == Conflict::write_read     ? "read"
                     : conflict == Conflict::same_version ? "wrote too"
                                                          : "replaced");
}

Witness witness_of(const History& history, std::span<const Dependency> cycle,
                   const Wording& wording) {
  const std::size_t told = std::min(cycle.size(), most_steps_told);
  Witness witness{anomaly_of(cycle), {}, true, cycle.size() - told};
  for (const Dependency& dependency : cycle.first(told))
    witness.steps.push_back(step_of(history, dependency, wording));
  return witness;
}

Witness witness_of(const History& history, const Staleness& staleness, const Wording& wording) {
  const auto step = [&](std::uint32_t update, std::string did) {
    return WitnessStep{wording.name(update), wording.details(history, update), std::move(did)};
  };
  return {std::nullopt,
          {step(staleness.writer, wording.writing(history, staleness.writer, staleness.missed)),
           step(staleness.reader,
                "later " + wording.reading(history, staleness.reader, staleness.read))}};
}

std::string_view meaning_of(Anomaly anomaly) {
  static constexpr std::array<std::string_view, anomaly_names.names.size()> meanings{
      "a cycle of writes alone",
      "a read of a write that was aborted",
      "a read of a write that its writer went on to replace",
      "a cycle of writes and reads of them",
      "a cycle with one anti-dependency, such as a lost update or read skew",
      "a cycle with several anti-dependencies, none adjacent, such as a long fork",
      "a cycle with adjacent anti-dependencies, such as write skew",
      "reads of a list that fit no one order of its appends",
      "a read that has one element twice",
      "a read of an element that nobody appended",
      "a read that lacks or reorders one transaction's own appends",
      "a read of an element that the reader appended only later"};
  return meanings.at(raw(anomaly));
}

std::string amount_in_words(std::uint64_t amount, StalenessUnit unit) {
  std::string name = staleness_unit_names.name(unit);
  if (amount == 1) name.pop_back();
  return fmt::format("{} {}", amount, name);
}

std::string describe(const UpdateRecord& update, bool with_vertex, bool with_times) {
  std::vector<std::string> parts;
  if (with_vertex)
    parts.push_back(fmt::format("vertex {}, worker {}", raw(update.vertex), raw(update.worker)));
  if (with_times) {
    parts.push_back(fmt::format("{:.6f} to {:.6f} ms", static_cast<double>(update.start_ns) / 1e6,
                                static_cast<double>(update.end_ns) / 1e6));
  }
  if (update.round() != 0) parts.push_back(fmt::format("round {}", update.round()));
  return join(parts);
}

std::string describe(const Witness& witness) {
  std::string text;
  for (const WitnessStep& step : witness.steps) {
    text += fmt::format("  {}{} {}\n", step.who,
                        step.details.empty() ? "" : " (" + step.details + ')', step.did);
  }
  if (witness.steps_left_out > 0)
    text += fmt::format("  and {} more, back to the first\n", witness.steps_left_out);
  return text;
}

std::string describe(const Witness& witness, Level level, std::string_view noun) {
  static constexpr std::array<std::string_view, levels.size()> headings{
      "No order of commits explains these {}s, since each must commit before the next:\n",
      "No snapshots explain these {}s, since each must come before the next:\n",
      "No serial order explains these {}s, since each must come before the next:\n",
      "No order in real time explains these {}s, since each must come before the next:\n"};
  return (witness.is_cycle ? fmt::format(fmt::runtime(headings.at(raw(level))), noun)
                           : "No isolation level allows this:\n") +
         describe(witness);
}

std::string describe(const Witness& witness, const Staleness& staleness, std::uint64_t bound) {
  return fmt::format("A read is {} stale, and the bound is {}:\n{}",
                     amount_in_words(staleness.amount, staleness.unit), bound, describe(witness));
}

std::string describe(std::optional<Anomaly> anomaly) {
  if (!anomaly) return "";
  return fmt::format("The anomaly is {}: {}.\n", anomaly_names.name(*anomaly),
                     meaning_of(*anomaly));
}

std::string describe(const History& history, std::span<const Dependency> dependencies) {
  return describe(witness_of(history, dependencies));
}

std::string describe_cycle(const History& history, std::span<const Dependency> cycle) {
  const Witness witness = witness_of(history, cycle);
  return describe(witness, Level::serializable) + describe(witness.anomaly);
}

}  // namespace weft::sim
