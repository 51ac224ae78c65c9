#include "debug/run_observer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <set>

#include "weft/core/join.hpp"

#include "weft/io/pairs.hpp"

namespace weft {
namespace {

constexpr std::size_t most_listed = 20;

/// Nothing unless it has data.
std::optional<LocalId> master_among(const Replicas& held, GlobalId vertex) {
  const std::optional<LocalId> replica = held.find(vertex);
  return replica && held.is_master(*replica) && held.has_data() ? replica : std::nullopt;
}

std::string in_words(const ReplicaState& state) {
  std::string text = state.data;
  for (const std::string& more : {state.task, state.locks}) text += more.empty() ? "" : "; " + more;
  return text;
}

}  // namespace

std::shared_ptr<void> RunObserver::watch(const WorkerView& worker) {
  const std::uint64_t attempt = worker.runtime.supervisor.ledger().attempt();
  if (attempt < attempt_) return nullptr;
  if (std::exchange(attempt_, attempt) != attempt) live_.clear();
  if (live_.empty()) copies_.clear();
  const WorkerId self = worker.runtime.transport.self();
  live_.emplace(self, worker);
  return {nullptr, [this, self, attempt](void*) {
            if (attempt == attempt_) on_stop(self);
          }};
}

void RunObserver::on_stop(WorkerId worker) {
  for (const auto& [other, view] : live_) {
    if (!is_abandoned_ && !copies_.contains(other)) copies_.emplace(other, Replicas(view).copy());
  }
  live_.erase(worker);
}

const WorkerView* RunObserver::view(WorkerId worker) const {
  const auto found = live_.find(worker);
  return found != live_.end() && found->second.engine.has_data ? &found->second : nullptr;
}

bool RunObserver::sees_all() const {
  return live_.size() == workers_ &&
         std::ranges::all_of(live_, [](const auto& entry) { return entry.second.engine.has_data; });
}

std::map<WorkerId, Replicas> RunObserver::shown() const {
  std::map<WorkerId, Replicas> workers = copies_;
  for (const auto& [worker, view] : live_) workers.insert_or_assign(worker, Replicas(view));
  return workers;
}

std::string RunObserver::name_of(GlobalId vertex) const {
  const std::map<WorkerId, Replicas> workers = shown();
  const bool two_sided = !workers.empty() && workers.begin()->second.is_two_sided();
  const std::uint64_t number = two_sided ? number_on_side(raw(vertex)) : raw(vertex);
  std::string name = std::to_string(number);
  for (const auto& [worker, held] : workers) {
    const NameTable& table = held.names();
    if (table.bounds.empty()) break;
    const std::uint64_t index = number - table.bounds[raw(worker)];
    if (index < table.names.size()) name = table.names[index];
  }
  return two_sided ? with_side(side_of(raw(vertex)), name) : name;
}

GlobalId RunObserver::find(const std::string& name) const {
  const std::map<WorkerId, Replicas> workers = shown();
  if (workers.empty()) throw InputError("no worker has loaded its part of the graph");
  const bool two_sided = workers.begin()->second.is_two_sided();
  const Side side = name.starts_with(with_side(Side::source, "")) ? Side::source : Side::target;
  if (two_sided && !name.starts_with(with_side(side, "")))
    throw InputError(fmt::format("this input has two sides; say source:{0} or target:{0}", name));
  const std::string bare = name.substr(two_sided ? with_side(side, "").size() : 0);
  const auto id_of = [&](std::uint64_t number) {
    return GlobalId{two_sided ? on_side(side, number) : number};
  };
  for (const auto& [worker, held] : workers) {
    const NameTable& table = held.names();
    const auto named = std::ranges::find(table.names, bare);
    if (named != table.names.end())
      return id_of(table.bounds[raw(worker)] + (named - table.names.begin()));
    const std::uint64_t number = std::strtoull(bare.c_str(), nullptr, 10);
    if (table.bounds.empty() && std::to_string(number) == bare && held.find(id_of(number)))
      return id_of(number);
  }
  throw InputError(fmt::format("no worker has a vertex \"{}\"", name));
}

std::optional<LocalId> RunObserver::master_on(WorkerId worker, GlobalId vertex) const {
  const WorkerView* seen = view(worker);
  return seen != nullptr ? master_among(Replicas(*seen), vertex) : std::nullopt;
}

std::string RunObserver::data(GlobalId vertex) const {
  for (const auto& [worker, held] : shown()) {
    const std::optional<LocalId> master = master_among(held, vertex);
    if (!master) continue;
    const ReplicaState state = held.state_of(*master);
    std::string text =
        fmt::format("vertex {} on worker {}: {}\n", name_of(vertex), raw(worker), in_words(state));
    for (const std::string& edge : state.edges | std::views::take(most_listed))
      text += "  " + edge + '\n';
    if (state.edges.size() > most_listed)
      text += fmt::format("  and {} more edges\n", state.edges.size() - most_listed);
    return text;
  }
  return "its master has no data\n";
}

std::string RunObserver::replicas(GlobalId vertex) const {
  std::string text;
  for (const auto& [worker, held] : shown()) {
    const std::optional<LocalId> replica = held.find(vertex);
    if (!replica || !held.has_data()) continue;
    text += fmt::format("worker {}, {}: {}\n", raw(worker),
                        held.is_master(*replica) ? "master" : "replica",
                        in_words(held.state_of(*replica)));
  }
  return text;
}

std::string RunObserver::list(std::string ReplicaState::* field, const char* none) const {
  std::string text;
  for (const auto& [worker, held] : shown()) {
    const std::span<const GlobalId> ids = held.ids();
    std::size_t count = 0;
    for (std::uint32_t v = 0; v < ids.size() && held.has_data(); ++v) {
      const std::string said = held.state_of(LocalId{v}).*field;
      if (!said.empty() && count++ < most_listed)
        text += fmt::format("worker {}, vertex {}: {}\n", raw(worker), name_of(ids[v]), said);
    }
    if (count > most_listed)
      text += fmt::format("worker {}: {} more\n", raw(worker), count - most_listed);
  }
  return text.empty() ? none : text;
}

std::string RunObserver::locks() const { return list(&ReplicaState::locks, "no lock is held\n"); }

std::string RunObserver::queues() const { return list(&ReplicaState::task, "no task waits\n"); }

std::string RunObserver::update(const History& history, const UpdateRecord& update) const {
  using Seen = std::set<std::pair<Datum, std::uint32_t>>;
  const auto add = [](Seen& seen, const History& holder, std::span<const Access> accesses) {
    for (const Access access : accesses) seen.emplace(holder.data[access.datum], access.version);
  };
  const auto spell = [&](const char* verb, const Seen& seen) {
    std::vector<std::string> words;
    for (const auto& [datum, version] : seen | std::views::take(most_listed))
      words.push_back(fmt::format("{} version {}", key_with_names(datum), version));
    if (seen.size() > most_listed) words.emplace_back("...");
    return words.empty() ? "" : fmt::format("  {} {}\n", verb, join(words));
  };
  Seen reads;
  Seen writes;
  add(reads, history, history.reads_of(update));
  add(writes, history, history.writes_of(update));
  const std::uint32_t version = history.own_version(update);
  for (const auto& [worker, view] : live_) {  // A GAS update also reads at each of its replicas.
    const History& other = view.engine.history;
    for (const UpdateRecord& part : other.updates) {
      if (part.functions == 0 && part.vertex == update.vertex && part.part_of == version)
        add(reads, other, other.reads_of(part));
    }
  }
  return fmt::format("update of vertex {} on worker {}\n", name_of(update.vertex),
                     raw(update.worker)) +
         spell("read", reads) + spell("wrote", writes);
}

std::string RunObserver::key_with_names(const Datum& datum) const {
  const std::string source = name_of(GlobalId{datum.source});
  if (datum.edge == 0) return "v:" + source;
  return fmt::format("e:{}:{}{}", source, name_of(GlobalId{datum.target}),
                     datum.edge > 1 ? fmt::format(":{}", datum.edge) : "");
}

}  // namespace weft
