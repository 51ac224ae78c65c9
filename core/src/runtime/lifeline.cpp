#include "weft/core/lifeline.hpp"

#include <memory>
#include <utility>

namespace weft {

void Lifeline::run(const std::function<void()>& work) {
  bool ended = false;
  Fiber fiber = scheduler_.spawn([&] {
    const std::shared_ptr<void> at_any_end(nullptr, [&](void*) {
      ended = true;
      change_.notify();
    });
    work();
  });
  change_.wait_until(scheduler_, [&] { return ended || error_; });
  if (!ended) std::rethrow_exception(error_);
  fiber.join();
}

Fiber Lifeline::spawn(std::function<void()> service) {
  return scheduler_.spawn([this, service = std::move(service)] {
    try {
      service();
    } catch (const std::exception&) {
      if (!error_) error_ = std::current_exception();
      change_.notify();
    }
  });
}

}  // namespace weft
