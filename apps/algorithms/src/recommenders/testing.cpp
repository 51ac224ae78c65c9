#include "recommenders/testing.hpp"

#include <fmt/core.h>

#include "learning/planning.hpp"

namespace weft::algorithms {

Testing checked_testing(const std::string& file, double hold_out, const std::string& split,
                        std::uint32_t top, const Request& request) {
  constexpr std::array<std::string_view, 3> splits{"random", "latest", "latest-per-user"};
  const auto place = static_cast<std::size_t>(std::ranges::find(splits, split) - splits.begin());
  if (place == splits.size()) {
    throw InputError(
        fmt::format("--split must be random, latest or latest-per-user, not \"{}\"", split));
  }
  require_within("--hold-out", hold_out, 0, 0.99);
  require_within("--top", top, 0, longest_list);
  if (hold_out == 0 && place > 0) throw InputError("--split needs a share, as in --hold-out 0.2");
  if (hold_out > 0 && !file.empty()) throw InputError("give --test or --hold-out, not both");
  if (hold_out > 0 && request.engine == "disk")
    throw InputError("the disk engine cannot split its input; give --test in place of --hold-out");
  return {file, hold_out, static_cast<Split>(place), top};
}

}  // namespace weft::algorithms
