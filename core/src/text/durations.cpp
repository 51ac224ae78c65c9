#include "weft/core/durations.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "weft/core/error.hpp"

namespace weft {
namespace {

struct Unit {
  std::string_view name;
  std::int64_t ns;
};

constexpr std::int64_t second = 1'000'000'000;
constexpr std::array<Unit, 9> units{{{"s", second},
                                     {"ms", 1'000'000},
                                     {"us", 1'000},
                                     {"ns", 1},
                                     {"m", 60 * second},
                                     {"min", 60 * second},
                                     {"h", 3'600 * second},
                                     {"d", 86'400 * second},
                                     {"y", 365 * (86'400 * second)}}};

}  // namespace

Duration parse_duration(std::string_view text, std::string_view what) {
  long double number = 0;  // Wide enough for every count of nanoseconds.
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  std::string_view unit = text.substr(end - text.data());
  if (unit.starts_with(' ')) unit.remove_prefix(1);
  if (text == "0") return {};
  for (const auto& [name, ns] : units) {
    if (error != std::errc() || unit != name) continue;
    if (number >= 0 && number * ns <= longest_duration.count())
      return Duration(std::llround(number * ns));
  }
  throw InputError(fmt::format(
      "{} must be a time of up to 30 years with its unit (ns, us, ms, s, min, h, d, y), such as "
      "1.5s, not \"{}\"",
      what, text));
}

std::string spell_duration(Duration duration) {
  const std::int64_t count = duration.count();
  if (count == 0) return "0s";
  const Unit* unit = units.data();
  while (count < unit->ns) ++unit;
  std::string fraction = std::to_string(unit->ns + count % unit->ns).substr(1);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return fmt::format("{}{}{}{}", count / unit->ns, fraction.empty() ? "" : ".", fraction,
                     unit->name);
}

}  // namespace weft
