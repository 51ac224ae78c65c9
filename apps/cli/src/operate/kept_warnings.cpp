#include "operate/kept_warnings.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <string_view>

#include "weft/net/shared_array.hpp"

namespace weft {
namespace {

struct WarningList {
  std::size_t claimed;
  /// A zero ends each. Only the pages that are written take memory.
  std::array<char, std::size_t{4} << 20> texts;
};

std::shared_ptr<WarningList>& warning_list() {
  static std::shared_ptr<WarningList> list;
  return list;
}

}  // namespace

void start_keeping_warnings() { warning_list() = net::shared_array<WarningList>(1); }

void keep_warning(const std::string& text) {
  WarningList& list = *warning_list();
  const std::size_t start = std::atomic_ref(list.claimed).fetch_add(text.size() + 1);
  if (start + text.size() < list.texts.size())
    std::ranges::replace_copy(text, list.texts.data() + start, '\0', '?');
}

std::vector<std::string> kept_warnings() {
  WarningList& list = *warning_list();
  const std::size_t end = std::min(std::atomic_ref(list.claimed).load(), list.texts.size());
  std::vector<std::string> warnings;
  for (std::size_t start = 0; start < end;) {
    const std::string_view text = list.texts.data() + start;
    if (!text.empty()) warnings.emplace_back(text);
    start += text.size() + 1;
  }
  return warnings;
}

}  // namespace weft
