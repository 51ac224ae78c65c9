#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "weft/core/error.hpp"

namespace weft {

namespace detail {
struct Maker;
}  // namespace detail

/// An option that names a vertex as the input does, or several if it `repeats`. It is required,
/// unless the field is a std::optional of it. If the graph has no such vertex, that is an
/// InputError.
class VertexOption {
 public:
  VertexOption() = default;
  /// For a caller of the library, as in `weft::Bfs{.source = 7}`.
  template <std::integral Id>
  VertexOption(Id id) : slot_{std::to_string(id)} {}
  template <std::convertible_to<std::string_view> Name>
  VertexOption(const Name& name) : slot_{std::string(std::string_view(name))} {}
  /// Several, as in `weft::Sssp{.source = {1, 3000}}`.
  VertexOption(std::initializer_list<VertexOption> vertices) {
    for (const VertexOption& vertex : vertices) append(vertex);
  }
  template <std::convertible_to<VertexOption> Name>
  VertexOption(const std::vector<Name>& names) {
    for (const Name& name : names) append(VertexOption(name));
  }

  /// As they were given.
  std::vector<std::string> names() const {
    std::vector<std::string> all = slot_.further_names;
    if (slot_.name) all.insert(all.begin(), *slot_.name);
    return all;
  }

  /// What `Vertex::id` returns for that vertex, or for the first of several. These three are valid
  /// in the program's functions, if the program lists this field among its options.
  std::uint64_t id() const {
    refuse_unless_found();
    return slot_.id;
  }
  /// Ascending, and each once.
  std::span<const std::uint64_t> ids() const {
    refuse_unless_found();
    return slot_.sorted_ids.empty() ? std::span(&slot_.id, 1) : std::span(slot_.sorted_ids);
  }
  bool contains(std::uint64_t vertex) const {
    return slot_.sorted_ids.empty() ? vertex == id() : std::ranges::binary_search(ids(), vertex);
  }

 private:
  friend struct detail::Maker;

  void append(const VertexOption& other) {
    for (std::string& name : other.names()) {
      if (slot_.name)
        slot_.further_names.push_back(std::move(name));
      else
        slot_.name = std::move(name);
    }
  }
  void refuse_unless_found() const {
    if (slot_.name && !slot_.is_found)
      throw InputError(
          "a VertexOption has an id only once the graph is loaded, and only if the program's "
          "`options` or `describe` lists it");
  }

  struct {
    std::optional<std::string> name;
    std::uint64_t id = 0;
    bool is_found = false;
    std::vector<std::string> further_names{};
    /// Empty unless there are further names.
    std::vector<std::uint64_t> sorted_ids{};
  } slot_;
};

/// A flag, and the field that it sets. The field's present value is the default.
struct Option {
  /// Such as "--damping".
  std::string flag;
  /// A bool is a switch.
  std::variant<bool*, int*, std::int64_t*, std::uint32_t*, std::uint64_t*, double*, std::string*,
               VertexOption*, std::optional<VertexOption>*>
      field;
  std::string help;
  /// The string is the path of a file that the program reads. No output may then replace it, and
  /// the job resumes only if the file is as it was.
  bool is_file = false;
  /// The flag of a VertexOption may be given several times.
  bool repeats = false;
};

/// A program's own command-line options. `weft::main` passes one to the program's
/// `void options(weft::Options&)`, if it has that, and sets the fields before the run. That
/// function may be called more than once, on copies of the program, and should only add options.
class Options {
 public:
  explicit Options(std::vector<Option>& options) : options_(options) {}

  /// `flag` is like "--damping". The field's present value is the default, and a bool is a switch.
  /// It may be a bool, int, int64_t, uint32_t, uint64_t, double, std::string, VertexOption or
  /// std::optional<VertexOption>.
  template <class Field>
  void add(std::string flag, Field& field, std::string help) {
    options_.push_back({std::move(flag), &field, std::move(help)});
  }
  /// For a VertexOption, or a std::optional of one, whose flag may be given several times.
  template <class Field>
    requires std::same_as<Field, VertexOption> || std::same_as<Field, std::optional<VertexOption>>
  void add_repeated(std::string flag, Field& field, std::string help) {
    options_.push_back({std::move(flag), &field, std::move(help), false, true});
  }

 private:
  std::vector<Option>& options_;
};

}  // namespace weft
