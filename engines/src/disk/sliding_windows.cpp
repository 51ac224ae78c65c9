// A file starts with the offset of each interval's block, and of the end.
#include "disk/sliding_windows.hpp"

namespace weft {

SlidingWindows::SlidingWindows(Runtime& runtime, const DiskRows& disk, const WindowLinks& layout,
                               detail::ScopeKernel& kernel, bool keeps_versions,
                               EngineResult& result)
    : runtime_(runtime),
      disk_(disk),
      layout_(layout),
      kernel_(kernel),
      keeps_versions_(keeps_versions),
      result_(result) {}

std::string SlidingWindows::path_of(std::size_t interval) const {
  return scratch_path(disk_.options(), "data-" + std::to_string(interval));
}

void SlidingWindows::load(std::size_t interval, std::size_t intervals) {
  interval_ = interval;
  stamps_.resize(intervals, 0);
  runtime_.executor.run(layout_.slots(), [&] { kernel_.make_room_for_edges(layout_.slots()); });
  versions.assign(keeps_versions_ ? layout_.slots() : 0, 0);
  for (const WindowLinks::Block& block : layout_.blocks)
    stamps_[interval] == 0 && stamps_[block.interval] == 0 ? init(block) : read(block);
}

void SlidingWindows::init(const WindowLinks::Block& block) {
  runtime_.executor.for_ranges(
      block.end - block.begin, 16384, 10, [&](std::size_t begin, std::size_t end) {
        for (auto slot = static_cast<std::uint32_t>(block.begin + begin); slot < block.begin + end;
             ++slot) {
          const Datum name = layout_.name_of(slot);
          kernel_.init_edge(slot, GlobalId{name.source}, GlobalId{name.target},
                            layout_.weight_of(slot));
        }
      });
}

void SlidingWindows::read(const WindowLinks::Block& block) {
  const bool is_own = stamps_[interval_] >= stamps_[block.interval];
  const std::string path = path_of(is_own ? interval_ : block.interval);
  std::array<std::uint64_t, 2> bounds{};
  read_exactly(runtime_.storage, path, (is_own ? block.interval : interval_) * sizeof(bounds[0]),
               std::as_writable_bytes(std::span(bounds)));
  Array<std::byte> bytes(bounds[1] - bounds[0]);
  read_exactly(runtime_.storage, path, bounds[0], bytes);
  runtime_.executor.run(bytes.size() / 2, [&] {
    Reader in(bytes);
    for (std::uint32_t slot = block.begin; slot < block.end; ++slot) {
      if (keeps_versions_) in.get(versions[slot]);
      kernel_.unpack_edge(slot, in);
    }
    in.expect_end();
  });
  if (!is_own) ++result_[Path::window_slid];
}

void SlidingWindows::store() {
  std::vector<std::uint64_t> offsets;
  const std::size_t table_bytes = (stamps_.size() + 1) * sizeof(std::uint64_t);
  Writer data;
  runtime_.executor.run(Work{6} * layout_.slots(), [&] {
    for (const WindowLinks::Block& block : layout_.blocks) {
      offsets.resize(block.interval + 1, table_bytes + data.size());
      for (std::uint32_t slot = block.begin; slot < block.end; ++slot) {
        if (keeps_versions_) data.put(versions[slot]);
        kernel_.pack_edge(slot, data);
      }
    }
  });
  offsets.resize(stamps_.size() + 1, table_bytes + data.size());
  runtime_.storage.remove(path_of(interval_));
  const std::unique_ptr<Appender> file = runtime_.storage.append_to(path_of(interval_));
  file->append(std::as_bytes(std::span(offsets)));
  file->append(data.written());
  stamps_[interval_] = ++writes_;
}

}  // namespace weft
