#pragma once

#include <map>
#include <vector>

#include "weft/core/history.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// Records the history of a graph whose edges come and go. Many updates may run in one task, where
/// there is no clock, so each batch of them takes the next two nanoseconds.
class Logbook {
 public:
  /// The history must outlive it.
  Logbook(const LocalGraph& graph, History& history);

  void catch_up(Duration now) { now_ns_ = std::max(now_ns_, now.count()); }
  void begin_batch() { now_ns_ += 2; }

  /// The accesses of one update, then that update. A write raises the version, once.
  void read(LocalId vertex) { reads_.push_back({raw(vertex), versions[raw(vertex)]}); }
  void write(LocalId vertex) { written_.push_back({raw(vertex), &versions[raw(vertex)]}); }
  void read(const Datum& edge, std::uint32_t version) { reads_.push_back({number(edge), version}); }
  void write(const Datum& edge, std::uint32_t& version) {
    written_.push_back({number(edge), &version});
  }
  void end_update(LocalId vertex, std::uint32_t functions);
  void woke(LocalId vertex, std::uint32_t functions);

  /// Of the vertices.
  Array<std::uint32_t> versions;

 private:
  struct Written {
    std::uint32_t datum;
    std::uint32_t* version;
  };

  std::uint32_t number(const Datum& edge);

  const LocalGraph& graph_;
  History& history_;
  std::int64_t now_ns_ = 0;
  std::map<Datum, std::uint32_t> edges_;
  std::vector<Access> reads_;
  std::vector<Written> written_;
  /// Each vertex's latest entry in the history's wakes.
  Array<std::uint64_t> last_wakes_;
};

}  // namespace weft
