// The process that a launcher starts is an agent, which does no graph work. For each attempt it
// meets the others at the coordinator, forks the worker, and ends that at the verdict. An agent
// that hears no verdict takes the attempt for lost, as the others will.
#include <fmt/core.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/asio/executor_work_guard.hpp>
#include <filesystem>
#include <thread>

#include "cluster/coordinator.hpp"
#include "process/held_signals.hpp"
#include "process/worker_process.hpp"
#include "weft/core/durations.hpp"

namespace weft::net {
namespace {

using namespace std::chrono_literals;

constexpr Duration time_between_looks = 10ms;
constexpr Duration time_between_calls = 200ms;
constexpr Duration time_to_hear_a_verdict = 2 * time_to_explain;
constexpr Duration time_to_spread_a_verdict = 1s;
constexpr Duration least_time_to_link = 10s;

bool is_readable(int descriptor) {
  pollfd watched{descriptor, POLLIN, 0};
  return ::poll(&watched, 1, 0) > 0;
}

std::string own_host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// In the worker process. A socket that it kept would stay open when the agent closes it.
void close_sockets_but(int kept) {
  std::vector<int> numbers;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd"))
    numbers.push_back(std::stoi(entry.path().filename()));
  for (const int number : numbers) {
    struct stat facts{};
    if (number > STDERR_FILENO && number != kept && ::fstat(number, &facts) == 0 &&
        S_ISSOCK(facts.st_mode))
      ::close(number);
  }
}

/// While they meet, workers have no heartbeats by which to notice a host that has vanished.
void set_keepalive(Connection& connection, bool is_on) {
  const int socket = connection.socket().native_handle();
  const int on = is_on ? 1 : 0;
  const int four = 4;  // Seconds before a probe, seconds between them, and their count.
  ::setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
  for (const int option : {TCP_KEEPIDLE, TCP_KEEPINTVL, TCP_KEEPCNT})
    ::setsockopt(socket, IPPROTO_TCP, option, &four, sizeof four);
}

void allow_many_descriptors() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

class Agent {
 public:
  Agent(const RealJob& job, const Membership& member, const RealMain& main)
      : job_(job),
        member_(member),
        main_(main),
        key_(member.secret),
        attempts_(job.recovery),
        coordinator_address_(member.coordinator) {
    if (!member.interface.empty()) card_address_ = address_of_interface(member.interface);
    if (member.self != WorkerId{0}) return;
    Listener listener =
        listen_at({where_to_listen_for(member.coordinator.host), member.coordinator.port});
    coordinator_address_ = listener.address;
    coordinator_ =
        std::make_unique<Coordinator>(events_, std::move(listener.socket), key_, job, member);
  }

  std::vector<Bytes> run() {
    for (;;) {
      const Verdict verdict = attempt();
      const bool is_loss =
          verdict.outcome.is_loss() || verdict.outcome.kind == Outcome::Kind::stopped;
      if (is_loss && is_stopping_) HeldSignals::end_by(SIGTERM);
      if (!is_loss) {
        verdict.outcome.rethrow(verdict.worker);
        return coordinator_ ? coordinator_->take_results() : std::vector<Bytes>();
      }
      attempts_.begin_next(
          verdict.outcome.is_loss() ? verdict.outcome.message : "a worker was asked to stop",
          job_time());
    }
  }

 private:
  /// What has come of one link to the coordinator.
  struct Session {
    std::shared_ptr<ControlLink> link;
    std::optional<Welcome> welcome;
    std::optional<Verdict> verdict;
    bool is_closed = false;
  };

  Duration job_time() const { return start_ ? HostClock::now() - *start_ : Duration(); }

  Verdict attempt() {
    Descriptor listener;
    const std::shared_ptr<Session> session = meet(listener);
    const std::optional<Welcome> welcome = session->welcome;
    if (welcome && !session->verdict) work(*session, *welcome, std::move(listener));
    session->link->close();
    if (coordinator_)
      wait_until([&] { return !coordinator_->has_listeners(); }, time_to_spread_a_verdict);
    return session->verdict.value_or(Verdict{Outcome::loss(
        fmt::format("worker 0 at {} is gone or cut off", member_.coordinator.text()))});
  }

  /// The session has a welcome or a verdict.
  std::shared_ptr<Session> meet(Descriptor& listener) {
    member_.on_event(fmt::format("meeting the other workers at {}", member_.coordinator.text()));
    const auto deadline = HostClock::now() + member_.patience;
    for (;; wait_until([] { return false; }, time_between_calls)) {
      std::optional<Call> call;
      dial(events_, coordinator_address_, &key_, [&](Call made) { call = std::move(made); });
      wait_until([&] { return call.has_value(); }, longest_duration);
      Call made = call.value_or(Call());
      if (made.is_rejected) {
        throw InputError(
            fmt::format("{} did not accept this worker's secret, or is no coordinator of Weft ({})",
                        member_.coordinator.text(), made.failure));
      }
      if (made.connection) {
        set_keepalive(*made.connection, true);
        std::shared_ptr<Session> session = join(made.connection, listener);
        wait_until([&] { return session->welcome || session->verdict || session->is_closed; },
                   member_.patience + time_to_hear_a_verdict);
        set_keepalive(*made.connection, false);
        if (session->welcome || session->verdict) return session;
        session->link->close();
        made.failure = "it did not begin the job";
      }
      const std::string failure =
          fmt::format("worker {} cannot reach worker 0 at {}: {}", raw(member_.self),
                      member_.coordinator.text(), made.failure);
      if (HostClock::now() >= deadline)
        throw PeerLost(fmt::format("{}; gave up after {} (--join-timeout)", failure,
                                   spell_duration(member_.patience)));
      member_.on_detail(failure);
    }
  }

  std::shared_ptr<Session> join(const std::shared_ptr<Connection>& connection,
                                Descriptor& listener) {
    // A worker beside the coordinator may have reached it by the loopback, which is no use to
    // others.
    ErrorCode is_gone;
    const asio::ip::address local = connection->socket().local_endpoint(is_gone).address();
    const bool is_beside = coordinator_ || is_gone || local.is_loopback();
    std::string known_as = is_beside ? "" : local.to_string();
    std::string bound = is_beside ? where_to_listen_for(member_.coordinator.host) : known_as;
    if (!member_.advertised.empty()) bound = where_to_listen_for(known_as = member_.advertised);
    if (!card_address_.empty()) bound = card_address_;
    if (!card_address_.empty() && member_.advertised.empty()) known_as = card_address_;
    Listener own = listen_at({bound});
    listener = std::move(own.socket);

    auto session = std::make_shared<Session>(Session{std::make_shared<ControlLink>(connection)});
    const std::weak_ptr<Session> weak = session;
    session->link->listen(
        [this, weak](ControlLink&, Control kind, Reader& in) {
          const std::shared_ptr<Session> live = weak.lock();
          if (live && kind == Control::welcome) live->welcome = in.take<Welcome>();
          if (live && kind == Control::verdict) live->verdict = in.take<Verdict>();
          if (kind == Control::note) attempts_.ledger.add(in.take<Note>());
        },
        [weak](ControlLink&) {
          if (const std::shared_ptr<Session> live = weak.lock()) live->is_closed = true;
        });
    session->link->send(Control::join, member_.version,
                        Join{member_.self,
                             job_.workers,
                             member_.options,
                             {{known_as, own.address.port}, own_host_name()},
                             identity_,
                             attempts_.ledger.notes(),
                             job_time().count()});
    return session;
  }

  void work(const Session& session, const Welcome& welcome, Descriptor listener) {
    start_ = HostClock::now() - Duration(welcome.now_ns);
    for (const Note& note : welcome.notes) attempts_.ledger.add(note);
    const int listener_number = listener.number();
    WorkerProcess worker(job_for(welcome), {plan_for(welcome), member_.self, std::move(listener)},
                         *start_, attempts_.ledger, main_, [&] {
                           signals_.let_through();
                           close_sockets_but(listener_number);
                         });
    member_.on_event(fmt::format("all {} workers have met", job_.workers));
    const auto pass_notes = [&] {
      for (const Note& note : worker.take_notes()) {
        attempts_.ledger.add(note);
        session.link->send(Control::note, note);
      }
    };
    const auto is_decided = [&] { return session.verdict || session.is_closed; };
    std::optional<Outcome> outcome;
    working_ = &worker;
    wait_until(
        [&] {
          while (!outcome && is_readable(worker.pipe())) outcome = worker.advance();
          pass_notes();
          return outcome || is_decided();
        },
        longest_duration);
    working_ = nullptr;
    worker.end();
    pass_notes();
    if (!outcome) return;
    session.link->send(Control::outcome, *outcome);
    // The others may have a while to go when this worker is done; if they are lost, it takes a
    // timeout to tell.
    wait_until(is_decided, job_.failure_timeout.value_or(Duration()) *
                                   (outcome->kind == Outcome::Kind::done ? 2 : 0) +
                               time_to_hear_a_verdict);
  }

  RealJob job_for(const Welcome& welcome) const {
    RealJob job = job_;
    const auto sharing = static_cast<unsigned>(
        std::ranges::count(welcome.stations, own_host_name(), &Station::host_name));
    if (job.threads == 0)
      job.threads = std::clamp(std::thread::hardware_concurrency() / std::max(sharing, 1U), 1U,
                               available_cores());
    return job;
  }

  MeshPlan plan_for(const Welcome& welcome) const {
    if (welcome.stations.size() != job_.workers)
      throw InvariantError("a welcome lists other workers than the job has");
    MeshPlan plan{{},
                  welcome.token,
                  &key_,
                  member_.encrypts,
                  std::max(least_time_to_link, job_.failure_timeout.value_or(Duration()))};
    for (const Station& station : welcome.stations)
      plan.addresses.push_back(
          {station.mesh.host.empty() ? member_.coordinator.host : station.mesh.host,
           station.mesh.port});
    return plan;
  }

  /// Serves the links and the signals meanwhile.
  void wait_until(FunctionRef<bool()> is_over, Duration most) {
    for (const auto deadline = HostClock::now() + most;
         !is_over() && HostClock::now() < deadline;) {
      events_.run_one_for(time_between_looks);
      if (is_readable(signals_.pending())) on_signal(signals_.take());
      if (member_.is_tethered) mind_tether();
    }
  }

  void mind_tether() {
    if (!is_readable(STDIN_FILENO)) {
      if (HostClock::now() - launcher_heard_ > longest_silence_of_a_launcher) on_signal(SIGHUP);
      return;
    }
    launcher_heard_ = HostClock::now();
    char byte = 0;
    if (::read(STDIN_FILENO, &byte, 1) != 1) on_signal(SIGHUP);
    if (byte != '.') on_signal(SIGTERM);
  }

  void on_signal(int signal) {
    if (signal != SIGTERM || !job_.stops_gently || working_ == nullptr ||
        std::exchange(is_stopping_, true))
      HeldSignals::end_by(signal);
    working_->ask_to_stop();
  }

  const RealJob& job_;
  const Membership& member_;
  const RealMain& main_;
  HeldSignals signals_;
  TlsKey key_;
  Attempts attempts_;
  asio::io_context events_{1};
  asio::executor_work_guard<asio::io_context::executor_type> keep_waiting_{events_.get_executor()};
  Address coordinator_address_;
  std::string card_address_;
  /// Only on worker 0.
  std::unique_ptr<Coordinator> coordinator_;
  std::optional<HostClock::time_point> start_;
  const WorkerProcess* working_ = nullptr;
  bool is_stopping_ = false;
  Token identity_ = draw_token();
  HostClock::time_point launcher_heard_ = HostClock::now();
};

}  // namespace

std::vector<Bytes> join_cluster(const RealJob& job, const Membership& member,
                                const RealMain& main) {
  allow_many_descriptors();
  return Agent(job, member, main).run();
}

}  // namespace weft::net
