// What the command line says, once parsed.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "weft/apps/checking.hpp"
#include "weft/core/generate.hpp"
#include "weft/io/atoms.hpp"
#include "weft/net/cluster.hpp"

namespace weft {

/// Where a job runs.
struct Place {
  std::uint32_t workers = 1;
  /// 0 for the default.
  std::uint32_t threads = 0;
  /// A profile's name or path; empty for a real run.
  std::string sim;
  std::uint64_t seed = 0;
  /// Set if this process is one worker of a cluster.
  std::optional<net::Membership> member{};

  /// Whether this process is the one that reports on the job.
  bool leads() const { return !member || member->self == WorkerId{0}; }
};

struct ClusterSettings {
  std::optional<net::Address> coordinator;
  std::optional<std::uint32_t> worker_id;
  std::string secret_file;
  std::string interface;
  std::string advertised;
  std::optional<Duration> join_timeout;
  bool is_unencrypted = false;
  bool is_tethered = false;
  std::string hosts;
  std::string ssh;
};

struct GeneratorSettings {
  std::uint32_t scale = 0;
  std::uint32_t edge_factor = 16;
  std::uint64_t vertices = 0;
  double alpha = 2;
  std::uint32_t side = 0;
  std::uint32_t max_weight = 0;
  RatingsShape ratings;
  CorpusShape corpus;
};

struct SnapshotSettings {
  std::string folder;
  std::string resume;
  /// Unset for `auto` too.
  std::optional<Duration> every;
  bool every_is_given = false;
  std::optional<SnapshotMode> mode;
  std::optional<Duration> mtbf;
};

struct Settings {
  /// The whole command line, from the program's name on.
  std::vector<std::string> words;
  Place place;
  ClusterSettings cluster;
  std::optional<net::Address> metrics;
  LoadOptions load;
  GeneratorSettings generator;
  AtomOptions atoms;
  EngineRequest engine;
  /// Of several programs, by name. It goes before `engine.iterations`.
  std::map<std::string, std::optional<std::uint64_t>> own_iterations;
  std::optional<std::uint32_t> top;
  std::string output;
  /// Of the output of `convert`.
  Format target_format = Format::detect;
  std::string stats;
  std::string history;
  std::string report;
  std::string trace;
  /// The scenario to write.
  std::string save;
  /// The folder to record in.
  std::string record;
  /// Where the disk engine keeps its shards, unless that is the default.
  std::string shard_folder;

  SnapshotSettings snapshots;
  std::optional<std::vector<Fault>> faults;
  std::optional<Duration> failure_timeout;

  std::uint64_t seeds = 100;
  std::vector<Property> properties;
  /// These two are for `check --history`.
  std::optional<std::uint32_t> history_staleness;
  bool has_one_clock = false;
  bool workers_are_given = false;
  bool shrinks = true;
  CheckLimits limits;
  bool in_process = false;
  SearchKind search = SearchKind::random;
  std::uint32_t depth = CheckOptions().depth;
  SearchBounds bounds;
  /// For `--consistency all`.
  bool tries_every_model = false;
  /// These two are for `replay`.
  std::optional<std::uint64_t> replayed_seeds;
  bool expects = false;
  bool debug = false;
  /// Those of PowerGraph's own that were given.
  std::vector<std::string> powergraph_flags;

  /// What to do with all this, once the whole line has been found valid. Returns the exit code.
  std::function<int()> command;
};

}  // namespace weft
