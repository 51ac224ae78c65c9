// The data of edges, by parallel sliding windows (Kyrola, Blelloch and Guestrin's GraphChi).
//
// Each interval has one file, with a block for each interval that it shares edges with.
// Invariant: the current data of the edges between two intervals are in the file of the one that
// wrote last; or, if neither has written, are still their first values. So an interval reads its
// own file and one window of each other file, and writes one file, from start to end.
#pragma once

#include "disk/window_links.hpp"

namespace weft {

/// Its calls block.
class SlidingWindows {
 public:
  /// The arguments must outlive it. With `keeps_versions`, an edge's version is stored beside it.
  SlidingWindows(Runtime& runtime, const DiskRows& disk, const WindowLinks& layout,
                 detail::ScopeKernel& kernel, bool keeps_versions, EngineResult& result);

  /// Gives the kernel the data of the interval that the layout now has.
  void load(std::size_t interval, std::size_t intervals);
  /// Before the layout changes, if the kernel has changed any.
  void store();

  /// By slot, if they are kept.
  Array<std::uint32_t> versions;

 private:
  std::string path_of(std::size_t interval) const;
  void init(const WindowLinks::Block& block);
  void read(const WindowLinks::Block& block);

  Runtime& runtime_;
  const DiskRows& disk_;
  const WindowLinks& layout_;
  detail::ScopeKernel& kernel_;
  bool keeps_versions_;
  EngineResult& result_;
  std::size_t interval_ = 0;
  /// When each interval last wrote its file, counted from 1.
  std::vector<std::uint64_t> stamps_;
  std::uint64_t writes_ = 0;
};

}  // namespace weft
