#include "protocol/worker_site.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace weft {
namespace {

using TaskState = TaskTable::State;

/// What a protocol does with each entry of a scope or each use, such as taking or freeing a lock.
constexpr Work work_per_entry = 4;
constexpr Work work_per_commit = 20;
constexpr Duration longest_timer = std::chrono::hours(24);

}  // namespace

WorkerSite::WorkerSite(ProtocolParts& parts, protocol::Declaration declaration,
                       const detail::AnyScopeProgram& program)
    : parts_(parts),
      declaration_(std::move(declaration)),
      graph_(parts.store.links().graph),
      self_(parts.messenger.self()),
      workers_(parts.messenger.workers()),
      consistency_(declaration_.takes_consistency ? parts.options.consistency
                                                  : safe_consistency(program)),
      pipeline_(declaration_.pipeline == 0 ? SIZE_MAX : parts.options.pipeline),
      attempts_(self_, parts.store, parts.topology),
      overlaps_(parts.messenger.executor(), parts.store.links(), program.writes),
      random_(parts.messenger.runtime().random.stream("protocol", raw(self_))),
      last_rounds_(declaration_.bounds_staleness ? graph_.master_count : 0, 0) {}

void WorkerSite::start_rounds_after(std::uint32_t earlier_rounds) {
  if (declaration_.bounds_staleness) parts_.store.round = earlier_rounds + 1;
}

bool WorkerSite::deliver_own(protocol::Base& own) {
  const bool has_any = has_own_messages();
  if (has_any) {
    const Bytes messages = std::exchange(to_self_, {}).finish();
    parts_.mail.charge(messages.size());
    for (Reader in(messages); !in.at_end();) own.dispatch(self_, in.take<std::uint8_t>(), in);
  }
  if (timers_.empty()) return has_any;
  // Those that these calls set wait for a later turn, so that links are served in between.
  const Duration time = now();
  const auto due = std::distance(timers_.begin(), timers_.upper_bound(time));
  for (auto left = due; left > 0 && !timers_.empty() && timers_.begin()->first <= time; --left)
    own.on_timer(timers_.extract(timers_.begin()).mapped());
  return has_any || due > 0;
}

bool WorkerSite::give_turn(protocol::Base& own) {
  has_moved_task_ = false;
  ++steps_;
  is_in_turn_ = true;
  own.on_turn();
  is_in_turn_ = false;
  demand_no_failed_batch();
  return has_moved_task_;
}

void WorkerSite::settle() {
  if (!refusal_.empty()) throw InvariantError(refusal_);
  parts_.store.post_tasks();
  if (uncounted_commits_ > 0)
    count_updates(parts_.options, parts_.result, std::exchange(uncounted_commits_, 0));
}

std::string WorkerSite::describe(const protocol::Base& own, LocalId replica) const {
  is_describing_ = true;
  std::string text = own.describe(replica);
  is_describing_ = false;
  return text;
}

std::optional<Duration> WorkerSite::next_timer() const {
  return timers_.empty() ? std::nullopt : std::optional(timers_.begin()->first);
}

void WorkerSite::conclude() { parts_.result.counters.assign(counters_.begin(), counters_.end()); }

void WorkerSite::refuse(std::string_view rule) const {
  if (refusal_.empty()) {
    refusal_ = fmt::format("the protocol \"{}\" broke a rule on worker {}: {}", declaration_.name,
                           raw(self_), rule);
  }
  throw InvariantError(refusal_);
}

LocalId WorkerSite::any_replica(LocalId vertex) const {
  demand(raw(vertex) < graph_.ids.size(), "a vertex is named by its number on this worker");
  return vertex;
}

LocalId WorkerSite::own_master(LocalId vertex) const {
  demand(raw(vertex) < graph_.master_count,
         "where a call takes a master, that is one of this worker's, by its number here");
  return vertex;
}

std::uint64_t WorkerSite::id_of(LocalId vertex) const {
  return raw(graph_.ids[raw(any_replica(vertex))]);
}

protocol::Replica WorkerSite::master_of(LocalId vertex) const {
  return parts_.topology.master_of(any_replica(vertex));
}

std::span<const protocol::Replica> WorkerSite::ghosts_of(LocalId master) const {
  return parts_.topology.ghosts_of(own_master(master));
}

std::optional<protocol::Replica> WorkerSite::next_replica(LocalId vertex) const {
  return parts_.topology.next_replica(any_replica(vertex));
}

std::span<const LocalId> WorkerSite::masters_in_scope(LocalId vertex) {
  demand_right_to_change();
  const std::span<const LocalId> scope = parts_.topology.masters_in_scope(any_replica(vertex));
  parts_.mail.charge(work_per_entry * scope.size());
  return scope;
}

std::uint32_t WorkerSite::color_of(LocalId master) const {
  return parts_.topology.color_of(own_master(master));
}

bool WorkerSite::has_task() const {
  return parts_.tasks.has_queued() && parts_.tasks.taken() < pipeline_ && may_start();
}

LocalId WorkerSite::take() {
  demand_right_to_change();
  demand(has_task(), "`take` is called only if `has_task` is true");
  has_moved_task_ = true;
  parts_.mail.charge(1);
  const LocalId master = parts_.tasks.take();
  parts_.topology.prefetch_scope(master);
  return master;
}

void WorkerSite::put_back(LocalId master) {
  demand_right_to_change();
  demand(parts_.tasks.state_of(own_master(master)) == TaskState::taken,
         "`put_back` takes a task that is taken, and not attempted");
  has_moved_task_ = true;
  parts_.tasks.end(master);
}

void WorkerSite::begin_batch(std::span<const LocalId> masters, bool are_attempts) {
  demand_right_to_change();
  demand(is_in_turn_, "`run` and `attempt` are called only in `on_turn`");
  demand_no_failed_batch();
  for (const LocalId master : masters) {
    demand(parts_.tasks.state_of(own_master(master)) == TaskState::taken,
           "`run` and `attempt` take tasks that are taken and not attempted, each once");
    batch_.push_back(parts_.tasks.begin(master, are_attempts));
  }
  has_moved_task_ |= !batch_.empty();
}

void WorkerSite::claim_round(LocalId master) {
  demand(last_rounds_.empty() || std::exchange(last_rounds_[raw(master)], round_) != round_,
         "where staleness is bounded, a vertex commits at most once in a round");
}

void WorkerSite::run(std::span<const LocalId> masters) {
  begin_batch(masters, false);
  if (batch_.empty()) return;
  for (const detail::Task& task : batch_) claim_round(task.vertex);
  if (parts_.snapshot) parts_.snapshot->run_before(batch_);
  parts_.store.execute(batch_, overlaps_(batch_), parts_.store.scheduled);
  for (const detail::Task& task : batch_) parts_.tasks.end(task.vertex);
  batch_.clear();
  parts_.tasks.add(parts_.store.scheduled);
}

void WorkerSite::attempt(std::span<const LocalId> masters) {
  begin_batch(masters, true);
  if (batch_.empty()) return;
  ++steps_;
  const std::vector<std::uint32_t> slots = attempts_.run(batch_);
  for (std::size_t i = 0; i < slots.size(); ++i) parts_.tasks.slot_of(batch_[i].vertex) = slots[i];
  batch_.clear();
}

std::uint32_t WorkerSite::attempted(LocalId master) {
  demand_right_to_change();
  demand_no_failed_batch();
  demand(parts_.tasks.state_of(own_master(master)) == TaskState::attempted,
         "`uses_of`, `commit` and `abort` take a task that is attempted");
  return parts_.tasks.slot_of(master);
}

std::span<const protocol::Use> WorkerSite::uses_of(LocalId master) {
  const std::span<const protocol::Use> uses = attempts_.uses_in(attempted(master));
  parts_.mail.charge(work_per_entry * uses.size());
  return uses;
}

std::uint64_t WorkerSite::version_of(const protocol::Use& use) const {
  constexpr const char* rule =
      "`version_of` takes a use of a vertex or an edge whose master is here";
  demand(use.master.worker == self_ && raw(use.master.vertex) < graph_.master_count, rule);
  const std::optional<std::uint64_t> version = attempts_.version_of(use);
  if (!version) refuse(rule);
  return *version;
}

void WorkerSite::commit(LocalId master) {
  const std::uint32_t slot = attempted(master);
  claim_round(master);
  if (parts_.snapshot) parts_.snapshot->run_before({&attempts_.task_in(slot), 1});
  parts_.mail.charge(work_per_commit);
  attempts_.commit(slot);
  parts_.tasks.end(master);
  parts_.tasks.add(parts_.store.scheduled);
  has_moved_task_ = true;
  ++uncounted_commits_;
}

void WorkerSite::abort(LocalId master) {
  attempts_.drop(attempted(master));
  parts_.tasks.undo(master);
  has_moved_task_ = true;
  ++parts_.result.aborts;
}

void WorkerSite::refresh(LocalId master, WorkerId worker) {
  demand_right_to_change();
  const std::span<const Remote> ghosts = parts_.store.book().mirrors_of(own_master(master));
  const auto ghost = std::ranges::lower_bound(ghosts, worker, {}, &Remote::worker);
  demand(ghost != ghosts.end() && ghost->worker == worker,
         "`refresh` names a worker that has a ghost of the master");
  parts_.store.refresh(master, *ghost);
}

void WorkerSite::publish() {
  demand_right_to_change();
  parts_.store.refresh_all();
}

RandomStream& WorkerSite::random() {
  demand_right_to_change();
  return random_;
}

void WorkerSite::end_round() {
  demand_right_to_change();
  if (std::max(round_, parts_.store.round) == UINT32_MAX)
    throw Error("a job has 4,294,967,294 rounds at most");
  parts_.result.supersteps = round_++;
  if (declaration_.bounds_staleness) ++parts_.store.round;
}

void WorkerSite::set_timer(Duration delay, std::uint64_t token) {
  demand_right_to_change();
  demand(delay >= Duration() && delay <= longest_timer, "a timer's delay is from 0 to a day");
  timers_.emplace(now() + delay, token);
}

void WorkerSite::cancel_timers(std::uint64_t token) {
  demand_right_to_change();
  std::erase_if(timers_, [&](const auto& timer) { return timer.second == token; });
}

bool WorkerSite::fault_point(std::string_view name) {
  demand_right_to_change();
  const std::vector<std::string>& points = declaration_.fault_points;
  const auto point = std::ranges::find(points, name);
  if (point == points.end())
    refuse(fmt::format("a fault point is declared, which \"{}\" is not", name));
  return parts_.options.on_fault_point &&
         parts_.options.on_fault_point(static_cast<std::size_t>(point - points.begin()));
}

std::uint64_t& WorkerSite::counter(std::string_view name) {
  const auto found = counters_.find(name);
  return found != counters_.end() ? found->second : counters_[std::string(name)];
}

void WorkerSite::charge(std::uint64_t work) {
  demand_right_to_change();
  demand(work <= std::uint64_t{1} << 40, "one call charges 2^40 of work at most");
  parts_.mail.charge(work);
}

Writer& WorkerSite::post(WorkerId to, std::uint8_t kind) {
  demand_right_to_change();
  demand(raw(to) < workers_, "a message goes to a worker of the job");
  if (to != self_)
    return parts_.mail.outboxes().post(to,
                                       static_cast<std::uint8_t>(raw(ScopeRecord::message) + kind));
  to_self_.put(kind);
  return to_self_;
}

}  // namespace weft
