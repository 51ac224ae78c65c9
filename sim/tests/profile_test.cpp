#include "weft/sim/profile.hpp"

#include <doctest/doctest.h>
#include <toml++/toml.h>

#include "builtin_profiles.hpp"
#include "weft/sim/file_system.hpp"

namespace weft::sim {
namespace {

Profile parse_with(const std::string& old_text, const std::string& new_text) {
  std::string text =
      "node.cores = 4\n"
      "node.work_unit_ns = { value = 1.5, source = 'measured' }\n"
      "network.round_trip_us = [[50, 100], [99, 300]]\n"
      "network.flow_gbps = 1\n"
      "network.card_gbps = 2\n"
      "disk.mb_per_s = 100\n";
  return parse_profile(text.replace(text.find(old_text), old_text.size(), new_text), "p.toml");
}

TEST_CASE("every built-in profile parses, and gives a source for each figure") {
  for (const BuiltinProfile& builtin : builtin_profiles) {
    FileSystem none;
    const Profile profile = find_profile(std::string(builtin.name), none);
    CHECK(profile.name == builtin.name);
    CHECK_FALSE(profile.caveat.empty());
    for (const auto& [name, section] : toml::parse(builtin.toml)) {
      if (!section.is_table()) continue;
      for (const auto& [key, figure] : *section.as_table()) {
        CHECK_FALSE(figure.at_path("source").value_or(std::string()).empty());
      }
    }
  }
}

TEST_CASE("a figure may be bare or carry its source") {
  const Profile profile = parse_with("", "");
  CHECK(profile.cores == 4);
  CHECK(profile.work_unit_ns == 1.5);
  CHECK(profile.round_trips.at(1).round_trip_us == 300);
}

TEST_CASE("a program has its own units of work, or else those of its engine, or else the node's") {
  const auto units = [](const char* program, const char* engine) {
    Profile profile = parse_with("disk",
                                 "programs.a.sync = {load_ns = 2, compute_ns = 30}\n"
                                 "programs.b.sync = {load_ns = 4, compute_ns = 10}\n"
                                 "programs.c.sync = {load_ns = 3, compute_ns = 5}\ndisk");
    profile.choose_units(program, engine);
    return std::pair(profile.loading_unit_ns, profile.work_unit_ns);
  };
  CHECK(units("a", "sync") == std::pair(2.0, 30.0));
  CHECK(units("z", "sync") == std::pair(3.0, 10.0));
  CHECK(units("a", "locking") == std::pair(1.5, 1.5));
}

TEST_CASE("a wrong profile is refused with its line and the figure") {
  const auto refused = [](const char* old_text, const char* new_text, const char* message) {
    CHECK_THROWS_WITH_AS(parse_with(old_text, new_text), doctest::Contains(message), InputError);
  };
  refused("cores = 4", "cores = 2.5", "p.toml:1: node.cores");
  refused("[99, 300]", "[99, 30]", "p.toml:3: network.round_trip_us");
  refused("flow_gbps = 1", "flow_gbps = 0", "p.toml:4: network.flow_gbps");
  refused("flow_gbps = 1", "flow_gbps = nan", "p.toml:4: network.flow_gbps");
  refused("card_gbps = 2", "card_gbps = ", "p.toml:5");
  refused("disk.mb_per_s = 100", "", "disk.mb_per_s is missing");
  refused("disk", "stragglers.shaer = 1\ndisk", "p.toml:6: stragglers.shaer");
  refused("disk", "programs.a.sync = {load_ns = 1, compute_ns = 0}\ndisk",
          "p.toml:6: programs.a.sync.compute_ns");
  refused("disk", "programs.a.sync.load_ns = 1\ndisk", "programs.a.sync must have");
  refused("disk", "programs.a = 1\ndisk", "p.toml:6: programs.a must be a table");
  refused("disk", "node.price_per_hour = -1\ndisk", "p.toml:6: node.price_per_hour");
  FileSystem none;
  CHECK_THROWS_WITH_AS(find_profile("cc1", none), doctest::Contains("cc1.4xlarge"), InputError);
}

}  // namespace
}  // namespace weft::sim
