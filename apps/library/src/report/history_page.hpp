#pragma once

#include <string>
#include <vector>

#include "weft/sim/witness.hpp"

namespace weft {

/// What the judge says of a history. All of it is text.
struct HistoryStory {
  struct Exhibit {
    /// Such as an anomaly's name, and what that means.
    std::string name;
    std::string meaning;
    sim::Witness witness;
  };

  std::string path;
  /// One sentence.
  std::string verdict;
  bool is_bad = false;
  /// Each level with whether it is kept, and the like.
  std::vector<std::pair<std::string, std::string>> facts;
  std::vector<std::string> notes;
  std::vector<Exhibit> exhibits;
};

/// A page without scripts, which draws each cycle.
std::string page_of(const HistoryStory& story);

}  // namespace weft
