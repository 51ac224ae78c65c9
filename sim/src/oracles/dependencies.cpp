#include "oracles/dependencies.hpp"

#include <fmt/core.h>

#include <numeric>

#include "weft/core/check.hpp"

namespace weft::sim {
namespace {

constexpr std::uint32_t nobody = UINT32_MAX;

}  // namespace

void Dependencies::find_writers() {
  const auto for_each_write = [&](const auto& visit) {
    for (std::uint32_t update = 0; update < history_.updates.size(); ++update) {
      const UpdateRecord& record = history_.updates[update];
      for (std::uint32_t i = 0; i < record.writes; ++i)
        visit(update, history_.accesses[record.first + record.reads + i]);
    }
  };
  // A datum cannot have more versions than writes, which bounds the table whatever a file says.
  for_each_write([&](std::uint32_t, Access access) { ++first_versions_[access.datum + 1]; });
  std::partial_sum(first_versions_.begin(), first_versions_.end(), first_versions_.begin());
  writers_.assign(first_versions_.back(), nobody);
  for_each_write([&](std::uint32_t update, Access access) {
    const std::uint64_t index = access.version - std::uint64_t{1};
    const std::uint64_t first = first_versions_[access.datum];
    if (index >= first_versions_[access.datum + 1] - first) return;
    if (writers_[first + index] == nobody) writers_[first + index] = update;
  });
}

inline std::uint32_t Dependencies::writer(std::uint32_t datum, std::uint64_t version) const {
  const std::uint64_t first = first_versions_[datum];
  return version - 1 < first_versions_[datum + 1] - first ? writers_[first + version - 1] : nobody;
}

template <class Visit>
void Dependencies::for_each_of(std::uint32_t update, const Visit& visit) const {
  const UpdateRecord& record = history_.updates[update];
  for (std::size_t i = record.first; i < record.first + record.reads + record.writes; ++i) {
    const Access& access = history_.accesses[i];
    const auto arc = [&](std::uint32_t from, std::uint32_t to, Conflict why,
                         std::uint32_t version) {
      if (from != to && from != nobody && to != nobody)
        visit(Dependency{from, to, why, {access.datum, version}});
    };
    const bool is_read = i < record.first + record.reads;
    const std::uint32_t seen = is_read ? access.version : access.version - 1;
    if (seen != 0 && writer(access.datum, seen) == nobody) {
      throw InputError(fmt::format("update {} {} version {} of {}, but no update wrote version {}",
                                   update + 1, is_read ? "read" : "wrote", access.version,
                                   history_.key_of(access.datum), seen));
    }
    arc(writer(access.datum, seen), update, is_read ? Conflict::write_read : Conflict::write_write,
        seen);
    if (is_read) {
      arc(update, writer(access.datum, seen + std::uint64_t{1}), Conflict::read_write, seen);
    } else {
      arc(update, writer(access.datum, access.version), Conflict::same_version, access.version);
      arc(writer(access.datum, access.version), update, Conflict::same_version, access.version);
    }
  }
}

Dependencies::Dependencies(const History& history) : history_(history) {
  if (history.updates.size() >= nobody)
    throw InputError("a history may hold 4,294,967,294 updates at most");
  first_versions_.assign(history.data.size() + 1, 0);
  find_writers();
  offsets_.assign(history.updates.size() + 1, 0);
  for (std::uint32_t update = 0; update < updates(); ++update) {
    for_each_of(update, [&](const Dependency& arc) { ++offsets_[arc.from + 1]; });
  }
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  targets_.resize(offsets_.back());
  Array<std::uint64_t> next = offsets_;
  for (std::uint32_t update = 0; update < updates(); ++update) {
    for_each_of(update, [&](const Dependency& arc) { targets_[next[arc.from]++] = arc.to; });
  }
}

Dependency Dependencies::explain(std::uint32_t from, std::uint32_t to) const {
  Dependency reason{nobody, nobody, {}, {}};
  for (const std::uint32_t update : {from, to}) {
    for_each_of(update, [&](const Dependency& arc) {
      if (arc.from == from && arc.to == to) reason = arc;
    });
  }
  check(reason.from == from, "an arc has a reason");
  return reason;
}

}  // namespace weft::sim
