// The parent does no graph work. It starts the workers, waits for their reports, and at the first
// sign of the cause of a failure ends them all.
#include "weft/net/launch.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <deque>

#include "child_process.hpp"
#include "mesh.hpp"
#include "outcome.hpp"
#include "worker.hpp"

namespace weft::net {
namespace {

// How long a worker that its peers have lost is given to say why.
constexpr int explanation_timeout_ms = 5000;

/// Holds back the signals that ask the job to stop. When it is destroyed they take their course,
/// and by then the workers are gone.
class HeldSignals {
 public:
  HeldSignals() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      struct sigaction action{};
      ::sigaction(signal, nullptr, &action);
      if (action.sa_handler != SIG_IGN) sigaddset(&held, signal);
    }
    pending_ = Descriptor(::signalfd(-1, &held, SFD_CLOEXEC));
    if (!pending_.is_open()) fail_to("watch", "for signals");
    ::pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { let_through(); }

  /// Readable when a signal is waiting.
  int pending() const { return pending_.number(); }
  void let_through() const { ::pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
  Descriptor pending_;
};

Outcome outcome_of(const ChildProcess& child, WorkerId worker, int status) {
  if (status == 0 && !child.report().empty()) return decode<Outcome>(child.report());
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (signal == SIGPIPE) std::raise(SIGPIPE);  // Our reader left, as `head` does: end as quietly.
  const std::string how =
      signal != 0 ? fmt::format("was ended by signal {} ({})", signal, strsignal(signal))
                  : fmt::format("exited early with status {}", WEXITSTATUS(status));
  throw PeerLost(fmt::format("worker {} (process {}) {}", raw(worker), child.pid(), how));
}

std::vector<Bytes> supervise(std::deque<ChildProcess>& children, const HeldSignals& signals) {
  std::vector<Bytes> results(children.size());
  std::optional<std::string> loss;
  for (std::size_t running = children.size(); running > 0;) {
    std::vector<pollfd> watched;
    watched.reserve(children.size() + 1);
    for (const ChildProcess& child : children) watched.push_back({child.pipe(), POLLIN, 0});
    watched.push_back({signals.pending(), POLLIN, 0});
    const int ready = ::poll(watched.data(), watched.size(), loss ? explanation_timeout_ms : -1);
    if (ready < 0 && errno != EINTR) fail_to("wait for", "the workers");
    if (ready == 0) break;
    if (watched.back().revents != 0) throw Error("interrupted");
    for (std::uint32_t worker = 0; worker < children.size(); ++worker) {
      if (watched[worker].revents == 0) continue;
      const std::optional<int> status = children[worker].advance();
      if (!status) continue;
      --running;
      Outcome outcome = outcome_of(children[worker], WorkerId{worker}, *status);
      if (outcome.kind != Outcome::Kind::peer_lost) {
        outcome.rethrow(WorkerId{worker});
        results[worker] = std::move(outcome.result);
      } else if (!loss) {
        loss = outcome.message;
      }
    }
  }
  if (loss) throw PeerLost(*loss);
  return results;
}

}  // namespace

std::vector<Bytes> launch(const LocalJob& job, const std::function<Bytes(Runtime&)>& main) {
  if (job.workers < 1 || job.workers > max_local_workers) {
    throw InputError(
        fmt::format("one host runs 1 to {} workers; --sim runs more", max_local_workers));
  }
  const auto work = [&](WorkerId self, std::vector<Descriptor> sockets) {
    Bytes result;
    run_worker(job, self, std::move(sockets), [&](Runtime& runtime) { result = main(runtime); });
    return result;
  };
  if (job.workers == 1) return {work(WorkerId{0}, std::vector<Descriptor>(1))};

  MeshPlan plan = plan_mesh(job.workers);
  const HeldSignals signals;
  std::deque<ChildProcess> children;
  for (std::uint32_t worker = 0; worker < job.workers; ++worker) {
    Descriptor listener = std::move(plan.listeners[worker]);
    children.emplace_back([&] {
      signals.let_through();
      plan.listeners.clear();
      return encode(Outcome::of([&] {
        return work(WorkerId{worker}, join_mesh(plan, WorkerId{worker}, std::move(listener)));
      }));
    });
  }
  return supervise(children, signals);
}

}  // namespace weft::net
