#include "weft/core/detail/codec.hpp"

#include <doctest/doctest.h>

#include <Eigen/Core>
#include <string>

#include "messaging/frame.hpp"

namespace weft {
namespace {

struct Padded {
  char letter;
  double number;
  bool operator==(const Padded&) const = default;
};

struct Nested {
  std::string name;
  std::vector<Padded> items;
  std::array<float, 2> point;
  std::optional<int> maybe;
  std::pair<bool, GlobalId> pair;
  bool operator==(const Nested&) const = default;
};

Nested sample() { return {"Zoë", {{'a', 1.5}, {'b', -2}}, {3, 4}, 5, {true, GlobalId{6}}}; }

TEST_CASE("plain structs round-trip without serialisation code") {
  CHECK(decode<Nested>(encode(sample())) == sample());
}

struct Outer {
  struct Inner {
    int count = 3;
  };
  struct Holder {
    std::optional<Inner> inner;
  };
  Holder holder{};
};

TEST_CASE("an optional may hold a nested struct with default values") {
  const Outer copy = decode<Outer>(encode(Outer{{Outer::Inner{7}}}));
  CHECK(copy.holder.inner.value_or(Outer::Inner{}).count == 7);
}

TEST_CASE("padding never reaches the wire") {
  CHECK(encode(Padded{'a', 1}).size() == 9);
  CHECK(encode(std::vector<Padded>(3)).size() == 8 + 3 * 9);
}

TEST_CASE("Eigen types round-trip, alone and as fields") {
  struct Model {
    Eigen::VectorXd factors;
    Eigen::Matrix2f gram;
  };
  const Model model{Eigen::VectorXd::LinSpaced(5, 0, 1), Eigen::Matrix2f{{1, 2}, {3, 4}}};
  const auto copy = decode<Model>(encode(model));
  CHECK((copy.factors == model.factors));
  CHECK((copy.gram == model.gram));
  CHECK_THROWS_AS(decode<Eigen::Matrix3f>(encode(model.gram)), InvariantError);
}

TEST_CASE("bytes that are cut short, overlong or claim a huge length are refused") {
  Bytes bytes = encode(sample());
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK_THROWS_AS(decode<Nested>(ByteView(bytes).first(size)), InvariantError);
  }
  bytes.emplace_back();
  CHECK_THROWS_AS(decode<Nested>(bytes), InvariantError);
  CHECK_THROWS_AS(decode<std::string>(encode(std::uint64_t{1} << 60)), InvariantError);
}

TEST_CASE("a damaged frame is refused or read within its own bytes") {
  const Bytes data = encode(sample());
  const Bytes whole = encode_frame({Tag{9}, true, {{1, false, data}, {2, false, {}}}});
  CHECK(decode<Nested>(decode_frame(whole).slices.at(0).data) == sample());
  int refused = 0;
  for (std::size_t bit = 0; bit < whole.size() * 8; ++bit) {
    Bytes damaged = whole;
    damaged[bit / 8] ^= std::byte{1} << (bit % 8);
    try {
      for (const Slice& slice : decode_frame(damaged).slices) {
        if (slice.data.empty()) continue;
        REQUIRE(slice.data.data() >= damaged.data());
        REQUIRE(&slice.data.back() <= &damaged.back());
      }
    } catch (const InvariantError&) {
      ++refused;
    }
  }
  CHECK(refused > 0);
}

}  // namespace
}  // namespace weft
