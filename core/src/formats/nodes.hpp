// The vertices that a Pajek, GML or GraphML file declares, and the names that they go by.
#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>

#include "formats/translator.hpp"

namespace weft {

/// It is never walked, so no result depends on the order of its tables.
class Nodes {
 public:
  explicit Nodes(PlainRows& rows) : rows_(rows) {}

  /// Adds the vertex to the rows. One whose label is empty goes by its id.
  void declare(std::string_view id, std::string_view label);
  bool has(std::string_view id) const { return names_.contains(std::string(id)); }
  /// Refuses an id that was not declared.
  const std::string& name_of(std::string_view id) const;

 private:
  PlainRows& rows_;
  std::unordered_map<std::string, std::string> names_;
  std::unordered_set<std::string> labels_;
};

}  // namespace weft
