#include "runtime/coroutine.hpp"

#include <boost/context/protected_fixedsize_stack.hpp>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define WEFT_IF_ASAN(statement) statement
#else
#define WEFT_IF_ASAN(statement)
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#include <sanitizer/tsan_interface.h>
#define WEFT_IF_TSAN(statement) statement
#else
#define WEFT_IF_TSAN(statement)
#endif

namespace weft {
namespace {

namespace context = boost::context;

// Address space only: a page costs memory once it is touched.
constexpr std::size_t stack_bytes = std::size_t{1} << 20;

[[maybe_unused]] void* bottom_of(const context::stack_context& stack) {
  return static_cast<char*>(stack.sp) - stack.size;
}

}  // namespace

Coroutine::Coroutine()
    : stack_(context::protected_fixedsize_stack(stack_bytes).allocate()),
      inside_(context::detail::make_fcontext(stack_.sp, stack_.size, &Coroutine::run_bodies)) {
  WEFT_IF_TSAN(inside_thread_ = __tsan_create_fiber(0));
}

Coroutine::~Coroutine() {
  WEFT_IF_TSAN(__tsan_destroy_fiber(inside_thread_));
  WEFT_IF_ASAN(__asan_unpoison_memory_region(bottom_of(stack_), stack_.size));
  context::protected_fixedsize_stack(stack_bytes).deallocate(stack_);
}

void Coroutine::enter() {
  [[maybe_unused]] void* fake_stack = nullptr;
  WEFT_IF_ASAN(__sanitizer_start_switch_fiber(&fake_stack, bottom_of(stack_), stack_.size));
  WEFT_IF_TSAN(outside_thread_ = __tsan_get_current_fiber());
  WEFT_IF_TSAN(__tsan_switch_to_fiber(inside_thread_, 0));
  inside_ = context::detail::jump_fcontext(inside_, this).fctx;
  WEFT_IF_ASAN(__sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr));
}

void Coroutine::leave() {
  void* fake_stack = nullptr;
  WEFT_IF_ASAN(__sanitizer_start_switch_fiber(&fake_stack, outside_bottom_, outside_bytes_));
  WEFT_IF_TSAN(__tsan_switch_to_fiber(outside_thread_, 0));
  const context::detail::transfer_t from = context::detail::jump_fcontext(outside_, nullptr);
  arrive(from, fake_stack);
}

void Coroutine::arrive(context::detail::transfer_t from, [[maybe_unused]] void* fake_stack) {
  WEFT_IF_ASAN(__sanitizer_finish_switch_fiber(fake_stack, &outside_bottom_, &outside_bytes_));
  outside_ = from.fctx;
}

void Coroutine::run_bodies(context::detail::transfer_t from) {
  auto& self = *static_cast<Coroutine*>(from.data);
  self.arrive(from, nullptr);
  for (;;) {
    self.body_();
    self.body_ = nullptr;
    self.leave();
  }
}

}  // namespace weft
