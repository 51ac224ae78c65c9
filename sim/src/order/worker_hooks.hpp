#pragma once

#include "timeline.hpp"
#include "weft/core/search_hooks.hpp"

namespace weft::sim {

/// Passes one worker's calls on to the timeline's policy, which it must have.
class WorkerHooks final : public SearchHooks {
 public:
  WorkerHooks(const Timeline& timeline, WorkerId self) : timeline_(timeline), self_(self) {}

  std::uint32_t choose(std::uint32_t ways) override {
    return timeline_.is_steered() ? timeline_.policy()->choose(self_, ways) : 0;
  }
  void note_miss(WorkerId end) override {
    if (timeline_.is_steered()) timeline_.policy()->note_miss(self_, end);
  }
  void begin_wait(std::optional<WorkerId> from) override {
    timeline_.policy()->begin_wait(self_, from);
  }
  void end_wait(std::optional<WorkerId> from) override {
    timeline_.policy()->end_wait(self_, from);
  }

 private:
  const Timeline& timeline_;
  WorkerId self_;
};

}  // namespace weft::sim
