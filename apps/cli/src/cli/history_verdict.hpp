#pragma once

#include <string>
#include <vector>

#include "report/history_page.hpp"
#include "weft/apps/scenario.hpp"
#include "weft/sim/history_file.hpp"

namespace weft {

/// What `check --history` says of a file. The file and the assessment must outlive it.
class HistoryVerdict {
 public:
  /// Throws InputError, with the cause alone, if the file's times cannot settle a property.
  HistoryVerdict(const sim::HistoryFile& file, const sim::Assessment& assessment,
                 const std::vector<Property>& properties, std::uint32_t staleness_bound);

  bool is_violated() const { return !violated_.empty(); }
  /// On the properties that were asked for: a sentence, or a witness.
  const std::string& answer() const { return answer_; }
  /// Each level, the staleness, and each anomaly with its witness.
  std::string overview() const;
  HistoryStory story(const std::string& path) const;

 private:
  void judge_level(sim::Level level);
  void judge_staleness(std::uint32_t bound);
  /// Why times cannot be compared, and what to do about it.
  std::string clock_advice() const;
  bool is_shown(const sim::Witness& witness) const;
  std::vector<std::pair<std::string, std::string>> facts() const;
  std::vector<std::string> notes() const;
  std::vector<HistoryStory::Exhibit> exhibits() const;

  const sim::HistoryFile& file_;
  const sim::Assessment& assessment_;
  std::string answer_;
  std::vector<std::string> violated_;
  /// In the answer.
  std::vector<sim::Witness> shown_;
};

}  // namespace weft
