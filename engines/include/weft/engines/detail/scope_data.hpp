// How an update reaches its data. Every access passes here, which is how an engine learns what
// was really read and written.
#pragma once

#include <cmath>
#include <map>
#include <memory>
#include <variant>

#include "weft/engines/detail/scope_kernel.hpp"
#include "weft/engines/detail/typed_column.hpp"
#include "weft/engines/vertex.hpp"

namespace weft::detail {

template <class Program>
concept HasEdgeData = requires { typename Program::EdgeValue; };

template <class Program>
struct EdgeValueType {
  using Type = std::monostate;
};
template <HasEdgeData Program>
struct EdgeValueType<Program> {
  using Type = typename Program::EdgeValue;
};

template <class Program>
consteval unsigned update_count() {
  if constexpr (requires { Program::updates; }) return Program::updates.size();
  return 1;
}

template <class Program>
struct ScopeData {
  using Value = typename Program::Value;
  using EdgeValue = typename EdgeValueType<Program>::Type;
  struct EdgeCell {
    EdgeValue value;
  };

  const ScopeLinks& links;
  PerVertex<Value> values;
  Array<EdgeCell> edges;
  const void* total = nullptr;
};

/// The accesses of one task of the executor, update by update.
template <class Program>
class ScopeRun {
  using Value = typename ScopeData<Program>::Value;
  using EdgeValue = typename ScopeData<Program>::EdgeValue;

 public:
  ScopeRun(ScopeData<Program>& data, ScopeEffects& effects)
      : data_(data), effects_(effects), watched_(effects.tracked || effects.racing) {}

  const ScopeLinks& links() const { return data_.links; }
  const auto& total() const { return *static_cast<const typename Program::Total*>(data_.total); }

  const Value& read_vertex(LocalId vertex) {
    if (!watched_) [[likely]]
      return data_.values[vertex];
    return watch(vertex, data_.values[vertex], effects_.reads.vertices, copies_.vertices);
  }

  const EdgeValue& read_edge(std::uint64_t edge) {
    static_assert(HasEdgeData<Program>, "weft: to use an edge's data, declare `using EdgeValue`");
    if (!watched_) [[likely]]
      return data_.edges[edge].value;
    return watch(edge, data_.edges[edge].value, effects_.reads.edges, copies_.edges);
  }

  Value& write_vertex(LocalId vertex) {
    const Value& before = read_vertex(vertex);
    effects_.writes.vertices.push_back(vertex);
    return effects_.racing ? copies_.vertices.try_emplace(vertex, before).first->second
                           : data_.values[vertex];
  }

  EdgeValue& write_edge(std::uint64_t edge) {
    const EdgeValue& before = read_edge(edge);
    effects_.writes.edges.push_back(edge);
    return effects_.racing ? copies_.edges.try_emplace(edge, before).first->second
                           : data_.edges[edge].value;
  }

  void schedule(LocalId vertex, double priority, unsigned function) {
    if (function >= update_count<Program>() || std::isnan(priority)) {
      throw Error("the program scheduled an update function that it lacks, or a priority of NaN");
    }
    effects_.tasks.push_back({vertex, 1U << function, static_cast<float>(priority)});
  }

  void end_update() {
    if (!watched_) [[likely]]
      return;
    effects_.ends.push_back({effects_.writes.vertices.size(), effects_.writes.edges.size(),
                             effects_.reads.vertices.size(), effects_.reads.edges.size()});
    if (!effects_.racing) return;
    effects_.commits.emplace_back([&data = data_, copies = std::exchange(copies_, {})]() mutable {
      for (auto& [vertex, value] : copies.vertices) data.values[vertex] = std::move(value);
      for (auto& [edge, value] : copies.edges) data.edges[edge].value = std::move(value);
    });
  }

 private:
  struct Copies {
    std::map<LocalId, Value> vertices;
    std::map<std::uint64_t, EdgeValue> edges;
  };

  template <class Key, class T>
  const T& watch(Key key, const T& shared, std::vector<Key>& reads,
                 const std::map<Key, T>& copies) {
    if (effects_.tracked) reads.push_back(key);
    const auto copy = copies.find(key);
    return copy == copies.end() ? shared : copy->second;
  }

  ScopeData<Program>& data_;
  ScopeEffects& effects_;
  bool watched_;
  Copies copies_;
};

template <class Link, class Run>
struct LinkRange {
  struct Iterator {
    Run* run;
    std::uint64_t index;

    Link operator*() const { return Maker::make<Link>(*run, index); }
    Iterator& operator++() {
      ++index;
      return *this;
    }
    bool operator==(const Iterator&) const = default;
  };

  Run& run;
  std::uint64_t first;
  std::uint64_t last;

  Iterator begin() const { return {&run, first}; }
  Iterator end() const { return {&run, last}; }
  std::size_t size() const { return last - first; }
  Link operator[](std::size_t i) const { return *Iterator{&run, first + i}; }
};

}  // namespace weft::detail
