// Times the judge at all levels against reading the same file, for one history in one process:
//   judge-bench serial|tangle|skew jsonl|edn TRANSACTIONS
// Each transaction reads three keys and writes one, of a window of 1,000 keys that moves on. In a
// tangle, each read is up to two versions old. With skew, a transaction reads one old snapshot, but
// the key that it writes has not changed since. Then no search for a lost update can end early.
#include <fmt/core.h>
#include <fmt/os.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <filesystem>

#include "weft/core/random.hpp"
#include "weft/sim/history_file.hpp"

namespace weft {
namespace {

constexpr std::uint64_t live_keys = 1000;
constexpr std::uint64_t transactions_per_key = 16;
constexpr std::uint64_t snapshot_age = 400;

void write_drawn_history(const std::string& path, std::string_view kind, bool is_edn,
                         std::uint64_t transactions) {
  auto file = fmt::output_file(path);
  RandomStream random(1);
  // The transactions that wrote each key, counted from 1.
  std::vector<std::vector<std::uint64_t>> writers(live_keys + transactions / transactions_per_key);
  for (std::uint64_t t = 1; t <= transactions; ++t) {
    const auto draw_key = [&] { return t / transactions_per_key + random.below(live_keys); };
    const std::uint64_t snapshot = kind == "skew" ? t - std::min(t, snapshot_age) : t;
    std::uint64_t written = draw_key();
    while (!writers[written].empty() && writers[written].back() > snapshot) written = draw_key();
    std::string reads;
    std::string invoked;
    for (const std::uint64_t key : {written, draw_key(), draw_key()}) {
      std::size_t seen = std::ranges::upper_bound(writers[key], snapshot) - writers[key].begin();
      if (kind == "tangle") seen -= std::min<std::size_t>(seen, random.below(3));
      std::string list;
      for (std::size_t i = 1; is_edn && i <= seen; ++i) list += fmt::format("{} ", i);
      reads += is_edn ? fmt::format("[:r {} [{}]] ", key, list)
                      : fmt::format(R"({}["k{}", {}])", reads.empty() ? "" : ", ", key,
                                    seen == 0 ? 0 : writers[key][seen - 1]);
      invoked += fmt::format("[:r {} nil] ", key);
    }
    writers[written].push_back(t);
    if (is_edn) {
      for (const auto& [type, steps] : {std::pair("invoke", invoked), std::pair("ok", reads)}) {
        file.print("{{:type :{}, :process 0, :f :txn, :value [{}[:append {} {}]]}}\n", type, steps,
                   written, writers[written].size());
      }
    } else {
      file.print(R"({{"start_ns": {}, "end_ns": {}, "reads": [{}], "writes": [["k{}", {}]]}}{})",
                 10 * t, 10 * t + 25, reads, written, t, '\n');
    }
  }
}

/// As the command does, from a mapping that it then lets go.
sim::HistoryFile read_mapped(const std::string& path) {
  const std::size_t size = std::filesystem::file_size(path);
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  void* const text = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  ::close(descriptor);
  if (text == MAP_FAILED) throw IoError(path + ": cannot be mapped");
  sim::HistoryFile file = sim::parse_history({static_cast<const char*>(text), size}, path);
  ::munmap(text, size);
  return file;
}

void time_judge(std::string_view kind, std::string_view format, std::uint64_t transactions) {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("weft-history-{}", ::getpid());
  write_drawn_history(path, kind, format == "edn", transactions);
  const auto cpu_seconds = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  const double begun = cpu_seconds();
  const sim::HistoryFile file = read_mapped(path);
  const double reading = cpu_seconds() - begun;
  const sim::Assessment assessment = sim::assess(file);
  const double judging = cpu_seconds() - begun - reading;
  std::filesystem::remove(path);
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  fmt::print(
      "{} {} {}: read in {:.2f} s, judged in {:.2f} s ({:.2f} times), {:.0f} judged a "
      "second, peak {} bytes each;",
      kind, format, transactions, reading, judging, judging / reading,
      static_cast<double>(transactions) / judging, usage.ru_maxrss * 1024 / transactions);
  for (const auto& entry : assessment.anomalies)
    fmt::print(" {}", sim::anomaly_names.name(entry.first));
  for (const sim::Anomaly anomaly : assessment.unsettled)
    fmt::print(" {}?", sim::anomaly_names.name(anomaly));
  fmt::print("\n");
}

}  // namespace
}  // namespace weft

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != 3 || std::stoll(words[2]) < 1)
    throw weft::InputError("expected serial|tangle|skew jsonl|edn TRANSACTIONS");
  const weft::Spellings<std::uint8_t, 3> kinds{"the kind", {"serial", "tangle", "skew"}};
  const weft::Spellings<std::uint8_t, 2> formats{"the format", {"jsonl", "edn"}};
  kinds.parse(words[0]);
  formats.parse(words[1]);
  weft::time_judge(words[0], words[1], std::stoull(words[2]));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "judge-bench: %s\n", error.what());
  return 2;
}
