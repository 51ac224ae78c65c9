// One record of a snapshot is harmed, and a job then goes on from it.
#include "harm.hpp"
#include "snapshot/formats.hpp"
#include "weft/apps/simulated_job.hpp"

namespace weft::fuzz {
namespace {

constexpr const char* manifest_path = "snapshots/snapshot-1";

Job job_with_history(const std::string& kind) {
  Job job = job_on(kind);
  job.engine.record_history = job.snapshots.with_history = kind != "sync";
  if (job.engine.record_history) job.history = "history";
  return job;
}

Files take_snapshot(const std::string& kind) {
  sim::FileSystem files;
  put_graph(files, false);
  Job job = job_with_history(kind);
  job.snapshots.folder = "snapshots";
  simulate_job(cluster_of(2), files, job);
  return copy_folder(files, "snapshots");
}

}  // namespace
}  // namespace weft::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft;
  using namespace weft::fuzz;
  static std::array<Files, fuzzed_engines.size()> folders;
  Script script(data, size);
  const std::size_t variant = script.below(2 * folders.size());
  const char* const kind = fuzzed_engines.at(variant / 2);
  Files& folder = folders.at(variant / 2);
  if (folder.empty()) folder = take_snapshot(kind);
  sim::FileSystem files;
  put_graph(files, false);
  put_all(files, folder);
  Manifest manifest = read_manifest(files, "snapshots", 1);
  if (const std::size_t chain = script.below(manifest.chains.size() + 1);
      chain < manifest.chains.size()) {
    PartName& part = manifest.chains[chain].back();
    part.mark = script.harm_journal(files, "snapshots/" + part.file());
    files.put(manifest_path, seal_manifest(manifest));
  } else {
    script.harm_journal(files, manifest_path);
  }
  Job job = job_with_history(kind);
  job.snapshots.resume = "snapshots";
  expect_no_crash([&] { simulate_job(cluster_of(1 + variant % 2), files, job); });
  return 0;
}
