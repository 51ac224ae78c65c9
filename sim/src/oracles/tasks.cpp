#include <algorithm>
#include <bit>

#include "weft/core/numbering.hpp"
#include "weft/sim/oracles.hpp"

namespace weft::sim {

std::vector<Wake> find_unserved(const History& history) {
  Array<std::uint64_t> vertices;
  vertices.reserve(history.updates.size() + history.wakes.size());
  std::uint32_t all_functions = 0;
  for (const UpdateRecord& update : history.updates) vertices.push_back(raw(update.vertex));
  for (const Wake& wake : history.wakes) {
    vertices.push_back(raw(wake.vertex));
    all_functions |= wake.functions;
  }
  const std::size_t functions = std::bit_width(all_functions);
  Array<std::int64_t> last_starts(Numbering::replace_ids(vertices) * functions, -1);

  const std::uint64_t* vertex = vertices.data();
  for (const UpdateRecord& update : history.updates) {
    for (std::uint32_t rest = update.functions & all_functions; rest != 0; rest &= rest - 1) {
      std::int64_t& last = last_starts[*vertex * functions + std::countr_zero(rest)];
      last = std::max(last, update.start_ns);
    }
    ++vertex;
  }
  std::vector<Wake> unserved;
  for (const Wake& wake : history.wakes) {
    for (std::uint32_t rest = wake.functions; rest != 0; rest &= rest - 1) {
      const int function = std::countr_zero(rest);
      if (last_starts[*vertex * functions + function] < wake.at_ns)
        unserved.push_back({wake.vertex, wake.at_ns, 1U << function});
    }
    ++vertex;
  }
  return unserved;
}

}  // namespace weft::sim
