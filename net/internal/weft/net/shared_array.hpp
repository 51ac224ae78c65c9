#pragma once

#include <sys/mman.h>

#include <memory>
#include <new>

namespace weft::net {

/// Zeros, in memory that this process shares with those that it forks later.
template <class Plain>
std::shared_ptr<Plain> shared_array(std::size_t count) {
  const std::size_t bytes = count * sizeof(Plain);
  void* const start =
      ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  return {static_cast<Plain*>(start), [bytes](Plain* first) { ::munmap(first, bytes); }};
}

}  // namespace weft::net
