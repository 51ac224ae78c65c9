// Distinct types for the three kinds of id, so that one cannot be passed for another.
#pragma once

#include <cstdint>
#include <type_traits>

namespace weft {

/// A worker of the job, counted from 0.
enum class WorkerId : std::uint32_t {};

/// A vertex of the whole graph: the user's integer, or the position of a name among all names.
/// Global ids therefore order like the user's ids, on any number of workers.
enum class GlobalId : std::uint64_t {};

/// A replica of a vertex within one shard, counted from 0.
enum class LocalId : std::uint32_t {};

template <class Id>
  requires std::is_enum_v<Id>
constexpr std::underlying_type_t<Id> raw(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

}  // namespace weft
