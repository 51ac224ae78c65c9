#include "oracles/dependencies.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "weft/core/check.hpp"

namespace weft::sim {

Dependencies::Dependencies(const History& history, std::span<const std::uint32_t> open_data)
    : history_(history), slots_(history), writers_(slots_.size(), nobody), hubs_(open_data.size()) {
  if (history.updates.size() + hubs_ >= nobody)
    throw InputError("a history may hold 4,294,967,294 updates at most");
  for (std::uint32_t update = 0; update < updates(); ++update) {
    for (const auto [datum, version] : history.writes_of(history.updates[update])) {
      if (slots_.has(datum, version) && writers_[slots_.of(datum, version)] == nobody)
        writers_[slots_.of(datum, version)] = update;
    }
  }
  if (hubs_ > 0) find_open_ends(open_data);
}

inline std::uint32_t Dependencies::writer(std::uint32_t datum, std::uint64_t version) const {
  return slots_.has(datum, version) ? writers_[slots_.of(datum, version)] : nobody;
}

inline const Dependencies::OpenEnd* Dependencies::open_end(std::uint32_t datum,
                                                           std::uint64_t version) const {
  return hubs_ > 0 && open_ends_[datum].version == version ? &open_ends_[datum] : nullptr;
}

bool Dependencies::writes(std::uint32_t update, Access access) const {
  return std::ranges::binary_search(history_.writes_of(history_.updates[update]), access);
}

void Dependencies::find_open_ends(std::span<const std::uint32_t> open_data) {
  open_ends_.resize(history_.data.size());
  for (std::uint32_t hub = updates(); const std::uint32_t datum : open_data) {
    OpenEnd& end = open_ends_[datum];
    end.hub = hub++;
    while (writer(datum, end.version + std::uint64_t{1}) != nobody) ++end.version;
  }
  for (std::uint32_t update = updates(); update-- > 0;) {
    for (const auto [datum, version] : history_.reads_of(history_.updates[update])) {
      if (open_end(datum, version + std::uint64_t{1}) != nullptr &&
          writes(update, {datum, version + 1}))
        open_ends_[datum].reader = update;
    }
  }
}

void Dependencies::refuse_gap(std::uint32_t update, Access access, bool is_read) const {
  throw InputError(fmt::format("update {} {} version {} of {}, but no update wrote version {}",
                               update + 1, is_read ? "read" : "wrote", access.version,
                               history_.key_of(access.datum), access.version - (is_read ? 0 : 1)));
}

std::array<Dependency, 2> Dependencies::arcs_at(const OpenEnd& end, std::uint32_t update,
                                                std::uint32_t datum, bool is_read) const {
  const Access known{datum, end.version - 1};
  const Access open{datum, end.version};
  if (!is_read) {
    return {{{end.hub, update, Conflict::read_write, known},
             {end.reader, update, Conflict::same_version, open}}};
  }
  if (writes(update, open)) return {{{update, end.reader, Conflict::same_version, open}, {}}};
  return {{{update, end.hub, Conflict::read_write, known}, {}}};
}

template <class Visit>
void Dependencies::for_each_of(std::uint32_t update, const Visit& visit) const {
  const auto offer = [&](const Dependency& arc) {
    if (arc.from != arc.to && arc.from != nobody && arc.to != nobody) visit(arc);
  };
  const UpdateRecord& record = history_.updates[update];
  for (const Access read : history_.reads_of(record)) {
    const std::uint32_t source = writer(read.datum, read.version);
    if (source == nobody && read.version != 0) refuse_gap(update, read, true);
    offer({source, update, Conflict::write_read, read});
    const std::uint64_t next = read.version + std::uint64_t{1};
    if (const OpenEnd* const end = open_end(read.datum, next)) [[unlikely]] {
      std::ranges::for_each(arcs_at(*end, update, read.datum, true), offer);
    } else {
      offer({update, writer(read.datum, next), Conflict::read_write, read});
    }
  }
  for (const Access write : history_.writes_of(record)) {
    const Access replaced{write.datum, write.version - 1};
    const std::uint32_t source = writer(write.datum, replaced.version);
    if (source == nobody && replaced.version != 0) refuse_gap(update, write, false);
    offer({source, update, Conflict::write_write, replaced});
    const std::uint32_t first = writer(write.datum, write.version);
    if (const OpenEnd* const end = open_end(write.datum, write.version)) [[unlikely]] {
      std::ranges::for_each(arcs_at(*end, update, write.datum, false), offer);
    } else if (first != update) [[unlikely]] {
      offer({update, first, Conflict::same_version, write});
      offer({first, update, Conflict::same_version, write});
    }
  }
}

template <class Target>
ArcRows<Target> Dependencies::graph() const {
  return {updates() + hubs_, [&](const auto& add) {
            for (std::uint32_t update = 0; update < updates(); ++update) {
              for_each_of(update,
                          [&](const Dependency& arc) { add(arc.from, Arc{arc.to, arc.conflict}); });
            }
          }};
}
template ArcRows<Arc> Dependencies::graph() const;
template ArcRows<std::uint32_t> Dependencies::graph() const;

Dependency Dependencies::explain(std::uint32_t from, std::uint32_t to) const {
  Dependency reason{from, to, Conflict::real_time, {}};
  for (const std::uint32_t update : {from, to}) {
    for_each_of(update, [&](const Dependency& arc) {
      if (arc.from != from || arc.conflict > reason.conflict) return;
      if (is_update(arc.to) ? arc.to == to : writes(to, {arc.access.datum, arc.access.version + 1}))
        reason = {from, to, arc.conflict, arc.access};
    });
  }
  check(reason.conflict != Conflict::real_time ||
            history_.updates[from].end_ns < history_.updates[to].start_ns,
        "an arc has a reason");
  return reason;
}

Cycle Dependencies::explain(std::vector<std::uint32_t> cycle) const {
  std::erase_if(cycle, [&](std::uint32_t node) { return !is_update(node); });
  std::ranges::rotate(cycle, std::ranges::min_element(cycle));
  Cycle steps(cycle.size());
  for (std::size_t i = 0; i < cycle.size(); ++i)
    steps[i] = explain(cycle[i], cycle[(i + 1) % cycle.size()]);
  return steps;
}

}  // namespace weft::sim
