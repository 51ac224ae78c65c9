#include <fmt/core.h>

#include "histories/list_history.hpp"
#include "histories/update_lines.hpp"

namespace weft::sim {
namespace {

void refuse_other_bytes(std::string_view text) {
  if (text.starts_with("\x1f\x8b") || text.starts_with("\x28\xb5\x2f\xfd"))
    throw BadLine(1, "the file is compressed; unpack it first");
  if (text.substr(0, 64).find('\0') != std::string_view::npos)
    throw BadLine(1, "the file is binary or in UTF-16; a history must be text in UTF-8");
}

/// Whatever is not plainly Jepsen's is taken for Weft's own.
bool is_of_jepsen(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return false;
  if (text[first] != '{') return std::string_view("[(#;").find(text[first]) != std::string::npos;
  const std::size_t key = text.find_first_not_of(blanks, first + 1);
  if (key == std::string_view::npos || text[key] == '}') return false;
  if (text[key] != '"') return true;
  try {
    EdnReader reader(text);
    const EdnValue& object = *reader.next();
    return object.find("reads") == nullptr && object.find("writes") == nullptr &&
           (object.find("type") != nullptr || object.find("value") != nullptr);
  } catch (const BadLine&) {
    return false;
  }
}

}  // namespace

HistoryFile parse_history(std::string_view text, const std::string& path) {
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  HistoryFile file;
  try {
    refuse_other_bytes(text);
    file = is_of_jepsen(text) ? infer_versions(read_operations(text))
                              : renumber_versions(read_update_lines(text));
  } catch (const BadLine& error) {
    throw InputError(fmt::format("{}:{}", path, error.what()));
  }
  if (file.history.updates.empty() && file.left_out == 0)
    throw InputError(fmt::format("{}: no {}s", path, file.wording->noun()));
  return file;
}

}  // namespace weft::sim
