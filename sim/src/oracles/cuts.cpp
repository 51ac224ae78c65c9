// Versions order all that touches a datum. So a cut is closed under the dependencies exactly if,
// for each datum, all that it holds lies at or below the snapshot's version and all else above.
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "weft/sim/oracles.hpp"

namespace weft::sim {
namespace {

using Name = std::tuple<GlobalId, WorkerId, std::int64_t>;

Name name_of(const UpdateRecord& update) { return {update.vertex, update.worker, update.start_ns}; }

std::string spell(const Name& name) {
  const auto [vertex, worker, start_ns] = name;
  return fmt::format("the update of vertex {} on worker {} at {:.6f} ms", raw(vertex), raw(worker),
                     static_cast<double>(start_ns) / 1e6);
}

Held held_in(const Holdings& holdings, const Datum& datum) {
  const auto found = holdings.find(datum);
  return found == holdings.end() ? Held() : found->second;
}

}  // namespace

std::string judge_closure(const History& whole, const History& cut, const Holdings& holdings) {
  std::vector<Name> inside;
  std::ranges::transform(cut.updates, std::back_inserter(inside), name_of);
  std::ranges::sort(inside);
  std::vector<bool> survives(inside.size());
  std::vector<std::uint64_t> versions;
  for (const Datum& datum : whole.data) versions.push_back(held_in(holdings, datum).version);

  for (const UpdateRecord& update : whole.updates) {
    const auto found = std::ranges::lower_bound(inside, name_of(update));
    const bool is_inside = found != inside.end() && *found == name_of(update);
    if (is_inside) survives[found - inside.begin()] = true;
    const auto account = [&](const char* verb, Access access) {
      return fmt::format("It holds version {} of {}, and {} {}, which {} version {}.\n",
                         versions[access.datum], whole.key_of(access.datum),
                         is_inside ? "includes" : "leaves out", spell(name_of(update)), verb,
                         access.version);
    };
    for (const Access write : whole.writes_of(update)) {
      if (is_inside != (write.version <= versions[write.datum])) return account("wrote", write);
    }
    for (const Access read : whole.reads_of(update)) {
      const std::uint64_t held = versions[read.datum];
      if (is_inside ? read.version > held : read.version < held) return account("read", read);
    }
  }
  const auto lost = std::ranges::find(survives, false);
  if (lost == survives.end()) return "";
  return fmt::format("It includes {}, which is no part of the job's history.\n",
                     spell(inside[lost - survives.begin()]));
}

std::string judge_pending(const History& cut, const Holdings& holdings) {
  for (const Wake& wake : find_unserved(cut)) {
    if ((held_in(holdings, {raw(wake.vertex)}).functions & wake.functions) != 0) continue;
    return fmt::format("It lacks the task that was scheduled for vertex {} at {:.6f} ms.\n",
                       raw(wake.vertex), static_cast<double>(wake.at_ns) / 1e6);
  }
  return "";
}

}  // namespace weft::sim
