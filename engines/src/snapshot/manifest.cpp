#include "weft/core/capnp_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "snapshot.capnp.h"
#include "snapshot/formats.hpp"

namespace weft {
namespace {

using Stored = stored::SnapshotManifest;

unsigned size_of(const auto& items) { return static_cast<unsigned>(items.size()); }

void fill(Stored::Builder out, const Manifest& manifest) {
  out.setId(manifest.id);
  out.setEpoch(manifest.epoch);
  auto settings = out.initSettings(size_of(manifest.identity));
  for (unsigned i = 0; i < settings.size(); ++i) {
    settings[i].setName(as_data(bytes_of(manifest.identity[i].first)));
    settings[i].setValue(as_data(bytes_of(manifest.identity[i].second)));
  }
  out.setVertices(manifest.graph.vertices);
  out.setEdges(manifest.graph.edges);
  out.setFingerprint(manifest.graph.fingerprint);
  const Position& position = manifest.position;
  out.setUpdates(position.updates);
  out.setSuperstep(position.superstep);
  out.setColor(position.color);
  out.setUpdatesSinceTotal(position.updates_since_total);
  auto totals = out.initTotals(size_of(position.totals));
  for (unsigned i = 0; i < totals.size(); ++i) totals.set(i, as_data(position.totals[i]));
  out.setAsynchronous(manifest.asynchronous);
  out.setHasHistory(manifest.has_history);
  auto chains = out.initChains(size_of(manifest.chains));
  for (unsigned i = 0; i < chains.size(); ++i) {
    auto parts = chains.init(i, size_of(manifest.chains[i]));
    for (unsigned j = 0; j < parts.size(); ++j) {
      const PartName& part = manifest.chains[i][j];
      parts[j].setEpoch(part.epoch);
      parts[j].setSnapshot(part.snapshot);
      parts[j].setWorker(part.worker);
      parts[j].setBytes(part.mark.bytes);
      parts[j].setChecksum(part.mark.checksum);
    }
  }
}

Manifest manifest_of(Stored::Reader in) {
  Manifest manifest{in.getId(),
                    in.getEpoch(),
                    {},
                    {in.getVertices(), in.getEdges(), in.getFingerprint()},
                    {in.getUpdates(), in.getSuperstep(), in.getColor(), in.getUpdatesSinceTotal()},
                    in.getAsynchronous(),
                    in.getHasHistory(),
                    {}};
  for (const auto setting : in.getSettings()) {
    manifest.identity.emplace_back(text_of(view_of(setting.getName())),
                                   text_of(view_of(setting.getValue())));
  }
  for (const auto total : in.getTotals())
    manifest.position.totals.emplace_back(view_of(total).begin(), view_of(total).end());
  for (const auto parts : in.getChains()) {
    Chain& chain = manifest.chains.emplace_back();
    for (const auto part : parts) {
      chain.push_back({part.getEpoch(),
                       part.getSnapshot(),
                       part.getWorker(),
                       {part.getBytes(), part.getChecksum()}});
    }
  }
  return manifest;
}

}  // namespace

std::string manifest_file(std::uint64_t id) { return fmt::format("snapshot-{}", id); }

Bytes seal_manifest(const Manifest& manifest) {
  Bytes file = journal_header(manifest_format);
  const Bytes record = seal_message<Stored>([&](Stored::Builder out) { fill(out, manifest); });
  file.insert(file.end(), record.begin(), record.end());
  return file;
}

Manifest read_manifest(Storage& storage, const std::string& folder, std::uint64_t id) {
  const Journal journal =
      open_journal(storage, path_in(folder, manifest_file(id)), manifest_format);
  Manifest manifest = read_message<Stored>(journal, 0, manifest_of);
  if (manifest.id != id) journal.refuse("it is the manifest of another snapshot");
  return manifest;
}

std::vector<std::uint64_t> list_snapshots(Storage& storage, const std::string& folder) {
  std::vector<std::uint64_t> ids;
  for (const std::string& name : storage.list(folder)) {
    for (const std::uint64_t id : numbers_in(name, "snapshot-#")) ids.push_back(id);
  }
  std::ranges::sort(ids);
  return ids;
}

std::vector<std::uint64_t> numbers_in(std::string_view name, std::string_view pattern) {
  std::vector<std::uint64_t> numbers;
  for (const char expected : pattern) {
    std::string spelt(1, expected);
    if (expected == '#') {
      std::uint32_t number = 0;  // So that counting on from it cannot overflow.
      std::from_chars(name.data(), name.data() + name.size(), number);
      spelt = std::to_string(numbers.emplace_back(number));
    }
    if (!name.starts_with(spelt)) return {};
    name.remove_prefix(spelt.size());
  }
  return name.empty() ? numbers : std::vector<std::uint64_t>();
}

}  // namespace weft
