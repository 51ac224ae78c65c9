// Packs values into the data fields of frames. Numbers are little-endian, structs are their fields
// without padding, and containers are a 64-bit count followed by their elements.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "weft/core/detail/fields.hpp"
#include "weft/core/error.hpp"

namespace weft {

static_assert(std::endian::native == std::endian::little);

using Bytes = std::vector<std::byte>;
using ByteView = std::span<const std::byte>;

namespace detail {

template <class T>
concept Number = (std::is_arithmetic_v<T> && sizeof(T) <= 8) || std::is_enum_v<T>;
template <class T>
concept TupleLike = requires { std::tuple_size<T>::value; };
template <class T>
concept FixedArray = TupleLike<T> && requires(T array) { array.data(); };
template <class T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;
/// Eigen's dense types, recognised by shape so that this header need not include Eigen.
template <class T>
concept Matrix = requires(T matrix) {
  T::RowsAtCompileTime;
  matrix.resize(matrix.rows(), matrix.cols());
  matrix.data();
};
template <class T>
concept Sequence = !Matrix<T> && requires(T sequence) {
  sequence.resize(sequence.size());
  sequence.data();
};

/// Whether the bytes of a T in memory are exactly its encoding.
template <class T>
consteval bool is_packed() {
  if constexpr (Number<T>) {
    return !std::is_same_v<T, bool>;  // Not every byte is a valid bool.
  } else if constexpr (FixedArray<T>) {
    return std::tuple_size_v<T> > 0 && is_packed<typename T::value_type>();
  } else if constexpr (std::is_aggregate_v<T> && std::is_trivially_copyable_v<T>) {
    return []<class... Fields>(std::tuple<Fields&...>*) {
      return (is_packed<Fields>() && ...) && (sizeof(Fields) + ... + 0) == sizeof(T);
    }(static_cast<decltype(fields_of(std::declval<T&>()))*>(nullptr));
  } else {
    return false;
  }
}

template <class T>
constexpr auto parts_of(T& value) {
  static_assert(std::is_aggregate_v<T> || TupleLike<T>,
                "weft: this type cannot be sent between workers; use numbers, plain structs, "
                "std::array, std::vector, std::string, std::optional, tuples or Eigen types");
  if constexpr (TupleLike<T>) {
    return std::apply([](auto&... parts) { return std::tie(parts...); }, value);
  } else {
    return fields_of(value);
  }
}

}  // namespace detail

class Writer {
 public:
  /// Appends `count` bytes for the caller to fill. The pointer lasts until the next write.
  std::byte* extend(std::size_t count) {
    if (bytes_.size() - size_ < count) make_room(count);
    return bytes_.data() + std::exchange(size_, size_ + count);
  }

  /// Appends the elements without a count.
  template <class T>
  void put_each(std::span<const T> values) {
    if constexpr (detail::is_packed<T>()) {
      if (values.empty()) return;
      std::memcpy(extend(values.size_bytes()), values.data(), values.size_bytes());
    } else {
      for (const T& value : values) put(value);
    }
  }

  template <class T>
  void put(const T& value) {
    if constexpr (detail::Number<T>) {
      std::memcpy(extend(sizeof value), &value, sizeof value);
    } else if constexpr (detail::FixedArray<T>) {
      put_each(std::span<const typename T::value_type>(value));
    } else if constexpr (detail::Optional<T>) {
      put(value.has_value());
      if (value) put(*value);
    } else if constexpr (detail::Matrix<T>) {
      put(static_cast<std::uint32_t>(value.rows()));
      put(static_cast<std::uint32_t>(value.cols()));
      put_each(std::span(value.data(), static_cast<std::size_t>(value.size())));
    } else if constexpr (detail::Sequence<T>) {
      put(std::uint64_t{value.size()});
      put_each(std::span(value.data(), value.size()));
    } else {
      std::apply([&](const auto&... parts) { (put(parts), ...); }, detail::parts_of(value));
    }
  }

  std::size_t size() const { return size_; }
  /// Valid until the next write.
  ByteView written() const { return {bytes_.data(), size_}; }
  /// These keep the memory.
  void clear() { size_ = 0; }
  void truncate(std::size_t smaller_size) { size_ = smaller_size; }

  Bytes finish() && {
    bytes_.resize(size_);
    return std::move(bytes_);
  }

 private:
  void make_room(std::size_t count);

  Bytes bytes_;
  std::size_t size_ = 0;
};

/// Checks every length against the bytes that remain before it allocates or copies.
class Reader {
 public:
  explicit Reader(ByteView bytes) : rest_(bytes) {}

  /// The next `count` elements of `size` bytes each.
  const std::byte* consume(std::size_t count, std::size_t size = 1) {
    require(count <= rest_.size() / size);
    const std::byte* start = rest_.data();
    rest_ = rest_.subspan(count * size);
    return start;
  }

  template <class T>
  void get_each(std::span<T> values) {
    if constexpr (detail::is_packed<T>()) {
      if (values.empty()) return;
      std::memcpy(static_cast<void*>(values.data()), consume(values.size(), sizeof(T)),
                  values.size_bytes());
    } else {
      for (T& value : values) get(value);
    }
  }

  template <class T>
  void get(T& value) {
    if constexpr (std::is_same_v<T, bool>) {
      value = take<std::uint8_t>() != 0;
    } else if constexpr (detail::Number<T>) {
      std::memcpy(&value, consume(sizeof value), sizeof value);
    } else if constexpr (detail::FixedArray<T>) {
      get_each(std::span<typename T::value_type>(value));
    } else if constexpr (detail::Optional<T>) {
      value.reset();
      // Clang finds no default constructor for a nested struct whose members have default values.
      if (take<bool>()) get(value.emplace(typename T::value_type{}));
    } else if constexpr (detail::Matrix<T>) {
      get_matrix(value);
    } else if constexpr (detail::Sequence<T>) {
      static_assert(!std::is_empty_v<typename T::value_type>);
      const auto count = take<std::uint64_t>();
      require(count <= rest_.size());
      value.resize(count);
      get_each(std::span(value.data(), value.size()));
    } else {
      std::apply([&](auto&... parts) { (get(parts), ...); }, detail::parts_of(value));
    }
  }

  template <class T>
  T take() {
    T value{};
    get(value);
    return value;
  }

  bool at_end() const { return rest_.empty(); }
  void expect_end() const { require(at_end()); }

 private:
  [[noreturn]] static void refuse();
  static void require(bool holds) {
    if (!holds) refuse();
  }

  template <class T>
  void get_matrix(T& matrix) {
    const std::int64_t rows = take<std::uint32_t>();
    const std::int64_t columns = take<std::uint32_t>();
    require(T::RowsAtCompileTime < 0 || rows == T::RowsAtCompileTime);
    require(T::ColsAtCompileTime < 0 || columns == T::ColsAtCompileTime);
    require(rows == 0 || columns <= std::ssize(rest_) / rows);
    matrix.resize(rows, columns);
    get_each(std::span(matrix.data(), static_cast<std::size_t>(matrix.size())));
  }

  ByteView rest_;
};

template <class T>
Bytes encode(const T& value) {
  Writer writer;
  writer.put(value);
  return std::move(writer).finish();
}

template <class T>
T decode(ByteView bytes) {
  Reader reader(bytes);
  T value = reader.take<T>();
  reader.expect_end();
  return value;
}

}  // namespace weft
