#pragma once

#include <cerrno>
#include <string_view>
#include <utility>

#include "weft/core/detail/codec.hpp"

namespace weft::net {

/// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }
  int release() { return std::exchange(number_, -1); }

  /// Writes all of `bytes`, or throws an IoError about `name`.
  void write(ByteView bytes, std::string_view name) const;

 private:
  int number_ = -1;
};

/// Throws an IoError: "cannot ACTION NAME: CAUSE".
[[noreturn]] void fail_to(std::string_view action, std::string_view name, int error = errno);

}  // namespace weft::net
