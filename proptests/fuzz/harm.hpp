// Random bytes never get past a checksum or a handshake. So a fuzzer's input is a script that harms
// one piece of a sound job, which is then sealed again and run to its end.
#pragma once

#include "weft/apps/job.hpp"
#include "weft/core/journal.hpp"
#include "weft/sim/simulate.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer calls it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace weft::fuzz {

class Script {
 public:
  Script(const std::uint8_t* data, std::size_t size) : rest_(data, size) {}

  /// The next choice, of up to 65,536; 0 once the script has run out.
  std::size_t below(std::size_t bound);
  /// Spends the rest of the script on changing bytes, and perhaps the length.
  void harm(Bytes& bytes);
  /// Harms the content of one record, and returns the journal's new mark.
  JournalMark harm_journal(sim::FileSystem& files, const std::string& path);

 private:
  std::span<const std::uint8_t> rest_;
};

using Files = std::map<std::string, Bytes>;

/// Puts a small graph in the file `graph`, with repeats, a loop and weights.
void put_graph(sim::FileSystem& files, bool named);
Files copy_folder(sim::FileSystem& files, const std::string& folder);
void put_all(sim::FileSystem& files, const Files& copies);

sim::Cluster cluster_of(std::size_t workers);
inline constexpr std::array fuzzed_engines{"sync", "async", "async-serializable", "chromatic",
                                           "locking"};
/// A few rounds of PageRank on `graph`, or a colouring on the engines without rounds.
Job job_on(const std::string& kind);

/// Any of Weft's errors is a sound end. A crash, a hang or a sanitizer's report is not.
void expect_no_crash(FunctionRef<void()> run);
/// The runs so far that ended in an error.
std::uint64_t refusals();

}  // namespace weft::fuzz
