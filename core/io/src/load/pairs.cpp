#include "weft/io/pairs.hpp"

#include <algorithm>
#include <map>

#include "formats/detect.hpp"
#include "input/listing.hpp"
#include "input/names.hpp"
#include "input/read_edges.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

namespace {

/// Collective; blocks.
Array<std::string> spell_ids(Messenger& messenger, const NameTable& table, Array<std::uint64_t> ids,
                             bool two_sided) {
  for (std::uint64_t& id : ids) id = two_sided ? number_on_side(id) : id;
  Array<std::string> names = names_of(messenger, table, ids);
  if (!table.bounds.empty()) return names;
  messenger.executor().run(10 * ids.size(), [&] {
    names.reserve(ids.size());
    for (const std::uint64_t id : ids) names.push_back(std::to_string(id));
  });
  return names;
}

using Found = std::vector<std::optional<GlobalId>>;

Found either(Found found, const Found& more) {
  for (std::size_t i = 0; i < std::min(found.size(), more.size()); ++i) {
    if (more[i]) found[i] = more[i];
  }
  return found;
}

/// The ids that these names would have, as far as this worker knows.
Found ids_of(const std::vector<SidedName>& names, const NameTable& table, WorkerId self) {
  std::map<std::string_view, std::uint64_t> own;
  for (std::size_t i = 0; i < table.names.size(); ++i)
    own.emplace(table.names[i], table.bounds[raw(self)] + i);
  Found ids(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto& [side, name] = names[i];
    std::optional<std::uint64_t> number;
    if (table.bounds.empty()) number = parse_unsigned(name);
    if (const auto found = own.find(name); found != own.end()) number = found->second;
    if (number && *number >> 63 == 0) ids[i] = GlobalId{on_side(side, *number)};
  }
  return ids;
}

}  // namespace

Array<std::string> vertex_names(Messenger& messenger, const Shard& shard,
                                Array<std::uint64_t> ids) {
  return spell_ids(messenger, shard.names, std::move(ids), shard.graph.two_sided);
}

Array<std::string> replica_names(Messenger& messenger, const Shard& shard) {
  Array<std::uint64_t> ids(shard.graph.ids.size());
  std::ranges::transform(shard.graph.ids, ids.begin(), [](GlobalId id) { return raw(id); });
  return vertex_names(messenger, shard, std::move(ids));
}

std::vector<std::optional<GlobalId>> find_vertices(Messenger& messenger, const Shard& shard,
                                                   const std::vector<SidedName>& names) {
  const bool leads = messenger.self() == WorkerId{0};
  const auto wanted = all_gather(messenger, leads ? names : std::vector<SidedName>());
  const Work work = 100 * (wanted.size() + shard.graph.master_count);
  Found ids;
  messenger.executor().run(work, [&] { ids = ids_of(wanted, shard.names, messenger.self()); });
  ids = all_reduce(messenger, ids, either);
  // A name may be known from the other side alone.
  messenger.executor().run(work, [&] {
    std::vector<GlobalId> masters(shard.graph.ids.begin(),
                                  shard.graph.ids.begin() + shard.graph.master_count);
    std::ranges::sort(masters);
    for (std::optional<GlobalId>& id : ids) {
      if (id && !std::ranges::binary_search(masters, *id)) id.reset();
    }
  });
  return all_reduce(messenger, ids, either);
}

Pairs read_pairs(Messenger& messenger, const InputOptions& input,
                 std::vector<std::string>& warnings) {
  LoadOptions options{input};
  options.input.has_one_reader = options.input.weights = true;
  // These are about the main input, whose options a program may have copied.
  options.input.where = options.input.vertex_table = "";
  options.input.edge_columns.clear();
  const EdgeInput read = read_edges(messenger, options);
  std::ranges::copy(read.facts.rows.warnings, std::back_inserter(warnings));
  Pairs pairs{.has_weights = read.facts.has_weights, .has_times = read.facts.has_times};
  Array<std::uint64_t> ids;
  messenger.executor().run(30 * count_edges(read.edges), [&] {
    Numbering numbering;
    pairs.rows.reserve(count_edges(read.edges));
    for (const EdgeChunk& chunk : read.edges) {
      for (std::size_t i = 0; i < chunk.size(); ++i) {
        const std::array ends{chunk.source(i), chunk.target(i)};
        std::array places{mix(ends[0]), mix(ends[1])};
        numbering.replace_hashes(
            places, [](std::size_t, std::uint32_t) { return true; },
            [&](std::size_t end) { ids.push_back(ends.at(end)); });
        pairs.rows.push_back({static_cast<std::uint32_t>(places[0]),
                              static_cast<std::uint32_t>(places[1]), chunk.weights[i]});
      }
    }
  });
  Array<std::string> names = spell_ids(messenger, read.names, ids, true);
  for (std::size_t i = 0; i < ids.size(); ++i)
    pairs.names.push_back({side_of(ids[i]), std::move(names[i])});
  return pairs;
}

std::vector<std::string> files_ending_in(Messenger& messenger, const InputOptions& input,
                                         const std::string& ending) {
  std::vector<std::string> paths;
  try {
    if (messenger.self() == WorkerId{0}) {
      for (const InputFile& file : list_inputs(messenger.runtime(), {.paths = input.paths})) {
        if (file.bytes > 0 && without_compression(file.path).ends_with(ending))
          paths.push_back(file.path);
      }
    }
  } catch (const IoError& error) {
    rethrow_as_bad_input(error);
  }
  return all_gather(messenger, paths);
}

}  // namespace weft
