#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace weft {
namespace {

constexpr const char* wipe_line = "\r\033[K";

bool can_rewrite_lines() {
  const char* terminal = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) == 1 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

ProgressLine::ProgressLine() : visible_(can_rewrite_lines()) {}

ProgressLine::~ProgressLine() {
  if (visible_) std::fputs(wipe_line, stderr);
}

void ProgressLine::show(const std::string& text) {
  const HostClock::time_point now = HostClock::now();
  const std::string phase = text.substr(0, text.find(' '));
  if (phase == phase_ && now - drawn_at_ < std::chrono::milliseconds(100)) return;
  phase_ = phase;
  drawn_at_ = now;
  const double seconds = std::chrono::duration<double>(now - start_).count();
  std::fputs(
      text.empty() ? wipe_line : fmt::format("{}{:.1f} s: {}", wipe_line, seconds, text).c_str(),
      stderr);
}

void warn(const std::string& text) {
  fmt::print(stderr, "{}warning: {}\n", can_rewrite_lines() ? wipe_line : "", text);
}

}  // namespace weft
