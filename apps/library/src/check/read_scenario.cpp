#include <fmt/core.h>
#include <toml++/toml.h>

#include <charconv>
#include <cmath>

#include "weft/apps/scenario_file.hpp"
#include "weft/core/nesting.hpp"

namespace weft {
namespace {

constexpr std::uint64_t max_scenario_bytes = std::uint64_t{256} << 20;

class ScenarioReader {
 public:
  explicit ScenarioReader(const std::string& path) { file_.path = path; }

  ScenarioFile read(std::string_view text) && {
    check_toml_depth(text, file_.path);
    toml::table root;
    try {
      root = toml::parse(text);
    } catch (const toml::parse_error& error) {
      refuse(error.source().begin.line,
             fmt::format("{} (a scenario is TOML, in UTF-8)", error.description()));
    }
    const toml::node& version = required(root, "version");
    if (!version.is_integer() || version.value_or(0) < 1) refuse(version, "version must be 1 or 2");
    if (version.value_or(0) > scenario_version) {
      refuse(version, fmt::format("the format has version {}, and this release reads up to {}",
                                  version.value_or(0), scenario_version));
    }
    allow_only(root,
               {"version", "program", "options", "run", "graph", "profile", "order", "expect"});
    file_.program = text_in(required(root, "program"));
    file_.program_line = root["program"].node()->source().begin.line;
    for (const char* name : {"options", "run"}) {
      for (const auto& [key, value] : section(root, name))
        read_setting(std::string(key.str()), value);
    }
    read_graph(section(root, "graph"));
    read_profile(section(root, "profile"));
    if (const toml::node* order = root.get("order")) {
      if (version.value_or(0) < 2) refuse(*order, "[order] needs version = 2");
      read_order(section(root, "order"));
    }
    if (root.contains("expect")) read_expectation(section(root, "expect"));
    return std::move(file_);
  }

 private:
  [[noreturn]] void refuse(std::uint32_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_.path, std::max(line, 1U), cause));
  }
  [[noreturn]] void refuse(const toml::node& node, const std::string& cause) const {
    refuse(node.source().begin.line, cause);
  }

  const toml::node& required(const toml::table& table, std::string_view key) const {
    if (!table.contains(key)) refuse(table, fmt::format("{} is missing", key));
    return *table.get(key);
  }

  const toml::table& section(const toml::table& root, std::string_view name) const {
    const toml::node* node = root.get(name);
    if (node != nullptr && !node->is_table())
      refuse(*node, fmt::format("[{}] must be a table", name));
    return node != nullptr ? *node->as_table() : empty_;
  }

  const toml::array& list_in(const toml::table& table, std::string_view name) const {
    const toml::node* node = table.get(name);
    if (node != nullptr && !node->is_array()) refuse(*node, fmt::format("{} must be a list", name));
    return node != nullptr ? *node->as_array() : no_items_;
  }

  void allow_only(const toml::table& table, const std::vector<std::string_view>& names) const {
    for (const auto& [key, node] : table) {
      if (std::ranges::count(names, key.str()) == 0)
        refuse(node, not_one_of("a key", key.str(), names));
    }
  }

  std::string text_in(const toml::node& node) const {
    if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    if (!node.is_string()) refuse(node, "expected text or a number");
    return node.as_string()->get();
  }

  void read_setting(const std::string& key, const toml::node& value) {
    ScenarioFile::Setting& setting = file_.settings.emplace_back();
    setting = {key, {}, value.source().begin.line};
    if (value.is_boolean()) {
      if (value.value_or(false)) setting.words = {"--" + key};
    } else if (!value.is_array()) {
      setting.words = {"--" + key, text_in(value)};
    } else {
      for (const toml::node& item : *value.as_array())
        file_.settings.push_back({key, {"--" + key, text_in(item)}, item.source().begin.line});
    }
  }

  std::string id_in(const toml::node& node) const {
    std::string id = text_in(node);
    const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
    if (node.is_floating_point() || id.empty() || std::ranges::any_of(id, is_control))
      refuse(node, "a vertex is a whole number, or text without control characters");
    return id;
  }

  void read_graph(const toml::table& graph) {
    allow_only(graph, {"edges", "parts", "input"});
    for (const toml::node& node : list_in(graph, "edges")) {
      const toml::array* edge = node.as_array();
      const bool has_weight = edge != nullptr && edge->size() == 3;
      const double weight = has_weight ? (*edge)[2].value_or(std::nan("")) : 1;
      if (edge == nullptr || (edge->size() != 2 && !has_weight) || !std::isfinite(weight))
        refuse(node, "an edge is [source, target], or [source, target, weight]");
      file_.graph.edges.push_back({id_in((*edge)[0]), id_in((*edge)[1]), weight});
    }
    for (const toml::node& node : list_in(graph, "parts")) {
      const toml::array* pair = node.as_array();
      const auto part =
          pair != nullptr && pair->size() == 2 ? (*pair)[1].value<std::uint32_t>() : std::nullopt;
      if (!part) refuse(node, "expected [vertex, part]");
      file_.graph.parts.emplace_back(id_in((*pair)[0]), *part);
    }
    for (const toml::node& node : list_in(graph, "input")) file_.inputs.push_back(text_in(node));
    if (file_.inputs.empty() == file_.graph.edges.empty())
      refuse(graph, "[graph] must have either edges or input");
  }

  void read_profile(const toml::table& profile) {
    allow_only(profile, {"toml"});
    if (profile.empty()) return;
    const toml::node& text = required(profile, "toml");
    // With the lines before it, so that an error in it has its line in this file.
    file_.profile =
        sim::parse_profile(std::string(text.source().begin.line, '\n') + text_in(text), file_.path);
    file_.profile->text = text_in(text);
  }

  std::uint64_t count_in(const toml::table& table, std::string_view key, std::uint64_t most) const {
    const toml::node& node = required(table, key);
    const std::uint64_t count = node.is_integer() ? node.value_or(std::uint64_t{0}) : 0;
    if (count < 1 || count > most)
      refuse(node, fmt::format("{} must be a whole number from 1 to {}", key, most));
    return count;
  }

  void read_order(const toml::table& table) {
    allow_only(table, {"moves", "depth", "steps"});
    if (!table.contains("moves")) {
      file_.order =
          sim::Priorities{static_cast<std::uint32_t>(count_in(table, "depth", sim::max_depth)),
                          count_in(table, "steps", sim::max_expected_steps)};
      return;
    }
    if (table.size() > 1) refuse(table, "[order] must have either moves, or depth and steps");
    sim::Moves& moves = file_.order.emplace<sim::Moves>();
    for (const toml::node& node : list_in(table, "moves")) {
      const std::optional<sim::Move> move = sim::parse_move(text_in(node));
      if (!move)
        refuse(node,
               R"(a move is such as "work 0", "wake 0", "timer 0", "frame 1>0" or "choice 0=1")");
      moves.push_back(*move);
    }
  }

  void read_expectation(const toml::table& table) {
    allow_only(table, {"violation", "trace_hash"});
    Expectation& expected = file_.expected.emplace();
    const toml::node& violation = required(table, "violation");
    if (const std::string name = text_in(violation); name != "none") {
      std::vector<std::string_view> names(property_names.names.begin(), property_names.names.end());
      names.emplace_back("none");
      if (std::ranges::count(names, name) == 0)
        refuse(violation, not_one_of("violation", name, names));
      expected.violation = property_names.parse(name);
    }
    const toml::node* hash = table.get("trace_hash");
    if (hash == nullptr) return;
    const std::string digits = text_in(*hash);
    const char* const end = digits.data() + digits.size();
    if (digits.size() != 16 ||
        std::from_chars(digits.data(), end, expected.trace_hash.emplace(), 16).ptr != end)
      refuse(*hash, "trace_hash must be 16 hexadecimal digits");
  }

  ScenarioFile file_;
  toml::table empty_;
  toml::array no_items_;
};

}  // namespace

ScenarioFile read_scenario_file(Storage& storage, const std::string& path) {
  try {
    const FileStatus status = storage.status(path);
    if (status.kind != FileKind::file) throw InputError(path + ": no such file");
    if (status.bytes > max_scenario_bytes)
      throw InputError(path + ": a scenario may have 256 MiB at most");
    return ScenarioReader(path).read(text_of(storage.map(path)->bytes()));
  } catch (const IoError& error) {
    rethrow_as_bad_input(error);
  }
}

}  // namespace weft
