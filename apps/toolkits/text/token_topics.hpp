#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

namespace weft::toolkits {

/// The topics of one word's tokens in one document. Most such lists are short, and those lie within
/// the object's 16 bytes.
class TokenTopics {
 public:
  using value_type = std::uint16_t;

  TokenTopics() = default;
  explicit TokenTopics(std::size_t size) : size_(static_cast<std::uint32_t>(size)) {
    if (is_short()) return;
    const value_type* const list = new value_type[size]();
    std::memcpy(room_.data(), static_cast<const void*>(&list), sizeof list);
  }
  TokenTopics(const TokenTopics& other) : TokenTopics(other.size_) {
    std::memcpy(data(), other.data(), size_ * sizeof(value_type));
  }
  TokenTopics(TokenTopics&& other) noexcept
      : room_(other.room_), size_(std::exchange(other.size_, 0)) {}
  TokenTopics& operator=(TokenTopics other) noexcept {
    std::swap(room_, other.room_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~TokenTopics() {
    if (!is_short()) delete[] data();
  }

  std::size_t size() const { return size_; }
  /// Forgets the topics, unless the size stays.
  void resize(std::size_t size) {
    if (size != size_) *this = TokenTopics(size);
  }
  const value_type* data() const {
    if (is_short()) return room_.data();
    const value_type* list = nullptr;
    std::memcpy(static_cast<void*>(&list), room_.data(), sizeof list);
    return list;
  }
  value_type* data() { return const_cast<value_type*>(std::as_const(*this).data()); }

 private:
  bool is_short() const { return size_ <= room_.size(); }

  /// The list, or a pointer to it.
  std::array<value_type, 6> room_{};
  std::uint32_t size_ = 0;
};

}  // namespace weft::toolkits
