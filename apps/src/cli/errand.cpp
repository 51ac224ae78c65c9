#include "cli/errand.hpp"

#include <fmt/core.h>

#include "cli/placement.hpp"
#include "operate/progress_line.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/heartbeats.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

using ErrandMain = FunctionRef<ErrandDone(Messenger&)>;

ErrandDone run_on_processes(const Place& place, ErrandMain main) {
  const net::RealJob job{place.workers, threads_at(place), place.seed, {}, default_failure_timeout};
  const std::vector<Bytes> results = launch_at(place, job, [&](Runtime& runtime) {
    Lifeline lifeline(runtime.scheduler);
    Heartbeats heartbeats(runtime, lifeline, default_failure_timeout);
    Runtime watched{runtime.scheduler, heartbeats,         runtime.clock, runtime.executor,
                    runtime.storage,   runtime.supervisor, runtime.random};
    ErrandDone own;
    lifeline.run([&] {
      Messenger messenger(watched);
      own = main(messenger);
      barrier(messenger);
      heartbeats.say_farewell();
    });
    return encode(own);
  });
  if (results.empty()) return {};
  auto done = decode<ErrandDone>(results.front());
  for (const Bytes& result : std::span(results).subspan(1))
    done.peak_memory_bytes += decode<ErrandDone>(result).peak_memory_bytes;
  return done;
}

ErrandDone run_simulated(const Place& place, const Errand& errand, ErrandMain main) {
  net::HostStorage host;
  sim::FileSystem files(&host);
  ErrandDone done;
  sim::simulate({sim::find_profile(place.sim, host), place.workers, place.threads, place.seed},
                files, [&](Runtime& runtime) {
                  Messenger messenger(runtime);
                  ErrandDone own = main(messenger);
                  if (messenger.self() == WorkerId{0}) done = std::move(own);
                });
  errand.save(files, host, done.account);
  return done;
}

}  // namespace

ErrandDone run_errand(const Settings& settings, const Errand& errand) {
  ProgressLine progress;
  const auto main = [&](Messenger& messenger) {
    LoadOptions load = settings.load;
    if (progress.is_visible() && messenger.self() == WorkerId{0} && settings.output != "-") {
      load.input.on_read = [&](double share) {
        progress.show(JobStatus{
            share < 1 ? fmt::format("reading, {:.0f}%", 100 * share) : errand.last_phase, share});
      };
    }
    Clock& clock = messenger.runtime().clock;
    const Duration start = clock.now();
    Bytes account = errand.work(messenger, load);
    return ErrandDone{std::move(account), to_seconds(clock.now() - start),
                      net::peak_memory_bytes()};
  };
  const Place& place = settings.place;
  return place.sim.empty() ? run_on_processes(place, main) : run_simulated(place, errand, main);
}

}  // namespace weft
