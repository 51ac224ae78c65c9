// What a recommender is tested on.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/plan.hpp"

namespace weft::algorithms {

inline constexpr std::uint32_t longest_list = 1'000'000;

enum class Split : std::uint8_t { random, latest, latest_per_user };

struct Testing {
  /// The path of rows to predict, if any.
  std::string file{};
  double hold_out = 0;
  Split split = Split::random;
  std::uint32_t top = 0;
};

/// Throws InputError for options that cannot work.
Testing checked_testing(const std::string& file, double hold_out, const std::string& split,
                        std::uint32_t top, const Request& request);

template <class Algorithm>
Testing testing_of(const Algorithm& own, const Request& request) {
  return checked_testing(own.test, own.hold_out, own.split, own.top, request);
}

/// Its ids are global ones, which the graph of the training rows may lack.
struct TestRow {
  std::uint64_t item = 0;
  double weight = 0;
};
struct TestUser {
  std::uint64_t id = 0;
  std::vector<TestRow> rows{};
};

}  // namespace weft::algorithms
