#include "histories/update_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "histories/edn_reader.hpp"
#include "weft/core/nesting.hpp"

namespace weft::sim {
namespace {

class UpdateLineParser {
 public:
  /// Throws InputError with the cause alone.
  void add_line(std::string_view line, std::uint64_t number) {
    check_json_depth(line);
    const Json json = Json::parse(line, nullptr, false);
    if (!json.is_object()) throw InputError("expected a JSON object on one line, in UTF-8");
    if (lines_.updates.size() == UINT32_MAX - 1)
      throw InputError("a history may hold 4,294,967,294 updates at most");
    UpdateLine update{.record = {}, .line = number, .is_aborted = is_aborted(json)};
    UpdateRecord& record = update.record;
    record.first = lines_.accesses.size();
    record.reads = add_accesses(json, "reads");
    record.writes = add_accesses(json, "writes");
    const auto writes = std::span(lines_.accesses).last(record.writes);
    std::ranges::sort(writes);
    if (!update.is_aborted && std::ranges::count(writes, 0U, &WideAccess::version) > 0)
      throw InputError("version 0 is the first value; writes count from 1");

    const auto vertex = whole_number(json, "vertex", UINT64_MAX);
    const auto worker = whole_number(json, "worker", UINT32_MAX);
    const auto start_ns = whole_number(json, "start_ns", INT64_MAX);
    const auto end_ns = whole_number(json, "end_ns", INT64_MAX);
    record.vertex = GlobalId{vertex.value_or(0)};
    record.worker = WorkerId{static_cast<std::uint32_t>(worker.value_or(0))};
    record.start_ns = static_cast<std::int64_t>(start_ns.value_or(0));
    record.end_ns = static_cast<std::int64_t>(end_ns.value_or(0));
    update.has_times = start_ns && end_ns && record.start_ns <= record.end_ns;
    update.has_vertex = vertex && worker;
    record.part_of =
        static_cast<std::uint32_t>(whole_number(json, "round", UINT32_MAX).value_or(0));
    if (record.round() == 0 && !json.value("round", Json()).is_null())
      throw InputError(R"("round" must be a whole number from 1 to 4,294,967,295)");
    lines_.updates.push_back(update);
  }

  UpdateLines finish() && { return std::move(lines_); }

 private:
  using Json = nlohmann::json;

  static bool is_aborted(const Json& update) {
    const auto status = update.find("status");
    if (status == update.end() || status->is_null() || *status == "committed") return false;
    if (*status == "aborted") return true;
    throw InputError(R"("status" must be "committed" or "aborted")");
  }

  static std::optional<std::uint64_t> whole_number(const Json& update, const char* name,
                                                   std::uint64_t most) {
    const auto found = update.find(name);
    if (found == update.end() || !found->is_number_unsigned() || found->get<std::uint64_t>() > most)
      return std::nullopt;
    return found->get<std::uint64_t>();
  }

  std::uint32_t add_accesses(const Json& update, const char* name) {
    const auto refuse = [&] {
      throw InputError(fmt::format(
          R"("{}" must be a list such as [["v:7", 3]], with whole versions of up to 64 bits)",
          name));
    };
    if (!update.contains(name) || !update[name].is_array()) refuse();
    for (const Json& pair : update[name]) {
      if (!pair.is_array() || pair.size() != 2 || !pair[0].is_string() ||
          !pair[1].is_number_unsigned())
        refuse();
      const auto [entry, is_new] =
          numbers_.try_emplace(pair[0], static_cast<std::uint32_t>(numbers_.size()));
      if (is_new) {
        const std::string escaped =
            pair[0].dump();  // So that no control character reaches a terminal.
        lines_.keys.push_back(escaped.substr(1, escaped.size() - 2));
      }
      lines_.accesses.push_back({entry->second, pair[1].get<std::uint64_t>()});
    }
    return static_cast<std::uint32_t>(update[name].size());
  }

  UpdateLines lines_;
  std::map<std::string, std::uint32_t> numbers_;
};

}  // namespace

UpdateLines read_update_lines(std::string_view text) {
  UpdateLineParser parser;
  for (std::uint64_t number = 1; !text.empty(); ++number) {
    const auto is_break = [](char c) { return c == '\n' || c == '\r'; };
    const std::string_view line(text.begin(), std::ranges::find_if(text, is_break));
    text.remove_prefix(line.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    try {
      if (line.find_first_not_of(" \t") != std::string_view::npos) parser.add_line(line, number);
    } catch (const InputError& error) {
      throw BadLine(number, error.what());
    }
  }
  return std::move(parser).finish();
}

}  // namespace weft::sim
