#include "cli/partition.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/placement.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "operate/progress_line.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/heartbeats.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

Partitioned write_on(Messenger& messenger, const Settings& settings, ProgressLine& progress) {
  Runtime& runtime = messenger.runtime();
  LoadOptions load = settings.load;
  load.cut = settings.engine.cut.value_or(Cut::hash);
  if (progress.is_visible() && runtime.transport.self() == WorkerId{0}) {
    load.input.on_read = [&](double share) {
      progress.show(JobStatus{
          share < 1 ? fmt::format("reading, {:.0f}%", 100 * share) : "writing atoms", share});
    };
  }
  const Duration start = runtime.clock.now();
  AtomFacts facts = write_atoms(messenger, load, settings.atoms);
  return {std::move(facts), to_seconds(runtime.clock.now() - start), net::peak_memory_bytes()};
}

Partitioned write_on_processes(const Settings& settings, ProgressLine& progress) {
  const Place& place = settings.place;
  const net::RealJob job{place.workers, threads_at(place), place.seed, {}, default_failure_timeout};
  const std::vector<Bytes> results = launch_at(place, job, [&](Runtime& runtime) {
    Lifeline lifeline(runtime.scheduler);
    Heartbeats heartbeats(runtime, lifeline, default_failure_timeout);
    Runtime watched{runtime.scheduler, heartbeats,         runtime.clock, runtime.executor,
                    runtime.storage,   runtime.supervisor, runtime.random};
    Partitioned own;
    lifeline.run([&] {
      Messenger messenger(watched);
      own = write_on(messenger, settings, progress);
      barrier(messenger);
      heartbeats.say_farewell();
    });
    return encode(own);
  });
  if (results.empty()) return {};
  auto done = decode<Partitioned>(results.front());
  for (const Bytes& result : std::span(results).subspan(1))
    done.peak_memory_bytes += decode<Partitioned>(result).peak_memory_bytes;
  return done;
}

Partitioned write_simulated(const Settings& settings, ProgressLine& progress) {
  const Place& place = settings.place;
  net::HostStorage host;
  sim::FileSystem files(&host);
  Partitioned done;
  sim::simulate({sim::find_profile(place.sim, host), place.workers, place.threads, place.seed},
                files, [&](Runtime& runtime) {
                  Messenger messenger(runtime);
                  Partitioned own = write_on(messenger, settings, progress);
                  if (runtime.transport.self() == WorkerId{0}) done = std::move(own);
                });
  try {
    host.make_folder(settings.atoms.folder);
  } catch (const IoError& error) {
    throw InputError(error.what());  // As on real workers.
  }
  files.save(settings.atoms.folder, host);
  return done;
}

/// Failing to tidy up must not hide the error that came first.
void tidy_after_failure(const std::string& folder) {
  try {
    net::HostStorage host;
    clear_failed_write(host, folder);
  } catch (const IoError& error) {
    warn(fmt::format("unfinished atoms remain: {}", error.what()));
  }
}

}  // namespace

Partitioned partition_at(const Settings& settings) {
  const std::string& folder = settings.atoms.folder;
  if (folder == "-") throw InputError("atoms are a folder, and cannot go to standard output");
  ProgressLine progress;
  try {
    return settings.place.sim.empty() ? write_on_processes(settings, progress)
                                      : write_simulated(settings, progress);
  } catch (const InputError&) {
    throw;  // The folder may be someone else's.
  } catch (const std::exception&) {
    // In a cluster, some worker may still be writing. The next write clears what is left.
    if (!settings.place.member) tidy_after_failure(folder);
    throw;
  }
}

std::string partition_stats(const Settings& settings, const Partitioned& done,
                            double host_seconds) {
  const AtomFacts& facts = done.facts;
  const nlohmann::ordered_json stats{{"vertices", facts.graph.vertices},
                                     {"edges", facts.graph.edges},
                                     {"new_vertices", facts.new_vertices},
                                     {"new_edges", facts.new_edges},
                                     {"atoms", facts.atoms},
                                     {"stored_bytes", facts.stored_bytes},
                                     {"replication_factor", replication_factor(facts.graph)},
                                     {"edge_balance", edge_balance(facts.graph, facts.atoms)},
                                     {"workers", settings.place.workers},
                                     {"load_seconds", done.seconds},
                                     {"host_seconds", host_seconds},
                                     {"peak_memory_bytes", done.peak_memory_bytes}};
  return stats.dump(2) + '\n';
}

std::string summarize_partition(const Settings& settings, const Partitioned& done) {
  const AtomFacts& facts = done.facts;
  std::string text = describe_input(facts.input) + describe_size(facts.graph);
  if (settings.atoms.append) {
    text += line("added", counted(facts.new_vertices, "vertex", "vertices") + ", " +
                              counted(facts.new_edges, "edge"));
  }
  text += line("wrote", fmt::format("{} by the {} cut to {}, {}", counted(facts.atoms, "atom"),
                                    cut_names.name(facts.cut), settings.atoms.folder,
                                    size_of(facts.stored_bytes)));
  return text + describe_cut(facts.graph, facts.atoms, "atom") +
         line("time", time_of(done.seconds) + (settings.place.sim.empty() ? "" : " (simulated)"));
}

}  // namespace weft
