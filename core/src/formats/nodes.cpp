#include "formats/nodes.hpp"

#include <algorithm>

namespace weft {

void Nodes::declare(std::string_view id, std::string_view label) {
  const bool by_label = rows_.options.use_labels;
  std::string name(by_label ? label : "");
  std::ranges::replace_if(name, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  name = std::string(trimmed(name).empty() ? id : trimmed(name));
  if (!names_.emplace(id, name).second) rows_.refuse("a vertex is declared twice", id);
  if (by_label && !labels_.insert(name).second)
    rows_.refuse("two vertices have this label; leave out --use-labels", name);
  rows_.add_vertex(name);
}

const std::string& Nodes::name_of(std::string_view id) const {
  const auto found = names_.find(std::string(id));
  if (found == names_.end()) rows_.refuse("an edge has an end that is not declared", id);
  return found->second;
}

}  // namespace weft
