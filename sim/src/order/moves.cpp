#include <fmt/core.h>

#include <array>
#include <charconv>

#include "weft/sim/order.hpp"

namespace weft::sim {

std::string format_move(const Move& move) {
  constexpr std::array names{"work", "wake", "frame", "timer", "choice"};
  const char* const name = names.at(raw(move.kind));
  if (move.kind == Move::Kind::frame)
    return fmt::format("{} {}>{}", name, move.number, raw(move.worker));
  if (move.kind == Move::Kind::choice)
    return fmt::format("{} {}={}", name, raw(move.worker), move.number);
  return fmt::format("{} {}", name, raw(move.worker));
}

std::optional<Move> parse_move(std::string_view text) {
  const auto number_after = [&](std::string_view marks) {
    std::uint32_t number = 0;
    if (const std::size_t mark = text.find_first_of(marks); mark != std::string_view::npos)
      std::from_chars(text.data() + mark + 1, text.data() + text.size(), number);
    return number;
  };
  const std::uint32_t first = number_after(" ");
  const std::uint32_t second = number_after(">=");
  using enum Move::Kind;
  for (const Move& move : {Move{WorkerId{first}, work}, Move{WorkerId{first}, wake},
                           Move{WorkerId{second}, frame, first}, Move{WorkerId{first}, timer},
                           Move{WorkerId{first}, choice, second}}) {
    if (format_move(move) == text) return move;
  }
  return std::nullopt;
}

}  // namespace weft::sim
