#pragma once

#include <boost/context/detail/fcontext.hpp>
#include <boost/context/stack_context.hpp>
#include <cstddef>
#include <functional>

namespace weft {

/// A guarded stack and the switches onto and off it. It uses Boost.Context's bare switch, not its
/// fiber class, because the sanitizers must be told of every switch, the first and last included.
class Coroutine {
 public:
  Coroutine();
  Coroutine(const Coroutine&) = delete;
  Coroutine& operator=(const Coroutine&) = delete;
  ~Coroutine();

  /// Sets what the next `enter` runs. The previous body must have returned. It must not throw.
  void assign(std::function<void()> body) { body_ = std::move(body); }
  /// Runs the body until it leaves or returns.
  void enter();
  /// Called by the body: goes back to whoever entered.
  void leave();

 private:
  [[noreturn]] static void run_bodies(boost::context::detail::transfer_t from);
  void arrive(boost::context::detail::transfer_t from, void* fake_stack);

  boost::context::stack_context stack_;
  boost::context::detail::fcontext_t inside_ = nullptr;
  boost::context::detail::fcontext_t outside_ = nullptr;
  std::function<void()> body_;

  // What the sanitizers need to know of the two sides.
  [[maybe_unused]] const void* outside_bottom_ = nullptr;
  [[maybe_unused]] std::size_t outside_bytes_ = 0;
  [[maybe_unused]] void* inside_thread_ = nullptr;
  [[maybe_unused]] void* outside_thread_ = nullptr;
};

}  // namespace weft
