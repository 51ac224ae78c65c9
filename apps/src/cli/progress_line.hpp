#pragma once

#include <chrono>
#include <string>

namespace weft {

/// One line on standard error that is rewritten in place, if that is a terminal. A forked worker
/// may draw on its copy; the original wipes the line when it is destroyed.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  bool is_visible() const { return visible_; }
  /// Drawn at once if it starts with another word than the last, else ten times a second at most.
  /// Empty text wipes the line.
  void show(const std::string& text);

 private:
  using HostClock = std::chrono::steady_clock;

  bool visible_;
  HostClock::time_point start_ = HostClock::now();
  HostClock::time_point drawn_at_;
  std::string phase_;
};

/// Prints a line on standard error, over any progress line.
void warn(const std::string& text);

}  // namespace weft
