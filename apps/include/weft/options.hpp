#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace weft {

namespace detail {

struct Option {
  std::string flag;
  std::variant<bool*, int*, std::int64_t*, std::uint32_t*, std::uint64_t*, double*, std::string*>
      field;
  std::string help;
};

}  // namespace detail

/// A program's own command-line options. `weft::main` passes one to the program's
/// `void options(weft::Options&)`, if it has that, and sets the fields before the run.
class Options {
 public:
  explicit Options(std::vector<detail::Option>& options) : options_(options) {}

  /// `flag` is like "--damping". The field's present value is the default, and a bool is a switch.
  /// It may be a bool, int, int64_t, uint32_t, uint64_t, double or std::string.
  template <class Field>
  void add(std::string flag, Field& field, std::string help) {
    options_.push_back({std::move(flag), &field, std::move(help)});
  }

 private:
  std::vector<detail::Option>& options_;
};

}  // namespace weft
