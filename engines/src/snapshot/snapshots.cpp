#include "weft/engines/snapshots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "snapshot/file_prints.hpp"
#include "snapshot/fingerprint.hpp"
#include "snapshot/row_exchange.hpp"
#include "snapshot/writer.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

using Found = std::pair<std::string, Manifest>;

/// Collective; blocks.
template <class T>
T from_worker_0(Messenger& messenger, const T& value) {
  return all_reduce(messenger, value, [](T lower, const T&) { return lower; });
}

/// Blocks. Returns what is wrong with the files that `read` reads, or nothing. A storage that
/// fails is no damage: passing over a snapshot for that would lose it.
std::string damage_found_by(FunctionRef<void()> read) {
  try {
    read();
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

bool is_of_steps(const Identity& identity) {
  return std::ranges::count(identity, steps_setting, &Identity::value_type::first) > 0;
}

}  // namespace

Snapshots::Snapshots(Messenger& messenger, Lifeline& lifeline, SnapshotOptions options)
    : messenger_(messenger),
      lifeline_(lifeline),
      options_(std::move(options)),
      starts_afresh_(options_.resume != options_.folder &&
                     !messenger.runtime().supervisor.ledger().find(Milestone::folder_claimed)) {
  if (messenger_.self() != WorkerId{0}) return;
  Storage& storage = messenger_.runtime().storage;
  if (must_resume() && (storage.status(options_.resume).kind != FileKind::folder ||
                        list_snapshots(storage, options_.resume).empty()))
    throw InputError(fmt::format("--resume: {} holds no snapshot", options_.resume));
  if (!options_.folder.empty()) {
    folder_ = std::make_unique<SnapshotFolder>(storage, options_.folder);
    folder_->prepare(starts_afresh_);
  }
  refuse_strangers();
}

Snapshots::~Snapshots() = default;

void Snapshots::open(const Shard& shard, bool is_edge_cut, std::vector<FilePrint> files) {
  shard_ = &shard;
  files_ = std::move(files);
  graph_ = print_of(messenger_, shard, is_edge_cut);
  if (messenger_.self() == WorkerId{0}) refuse_strangers();
  if (options_.folder.empty()) return;

  Supervisor& supervisor = messenger_.runtime().supervisor;
  Manifest next{0, 0, options_.identity, graph_, {}, options_.asynchronous, options_.with_history,
                {}};
  add_file_prints(files_, next.identity);
  next.epoch =
      from_worker_0(messenger_, folder_ ? folder_->choose_epoch(supervisor.ledger().attempt()) : 0);
  barrier(messenger_);  // All were alive after that choice, so no later attempt had begun.
  if (folder_) {
    next.id = folder_->claim(next.epoch, starts_afresh_);
    supervisor.note(Milestone::folder_claimed, 0);
  }
  next.id = from_worker_0(messenger_, next.id);
  writer_ = std::make_unique<SnapshotWriter>(messenger_, lifeline_, options_, shard.graph,
                                             std::move(next), folder_.get(), saving);
}

std::vector<std::pair<std::string, std::uint64_t>> Snapshots::find_candidates() {
  std::vector<std::pair<std::string, std::uint64_t>> candidates;
  const auto add = [&](const std::string& folder) {
    for (const std::uint64_t id : list_snapshots(messenger_.runtime().storage, folder))
      candidates.emplace_back(folder, id);
  };
  if (!options_.resume.empty() && options_.resume != options_.folder) add(options_.resume);
  if (!options_.folder.empty() && !starts_afresh_) add(options_.folder);
  return candidates;
}

void Snapshots::refuse_strangers() {
  for (auto candidates = find_candidates(); !candidates.empty(); candidates.pop_back()) {
    const auto& [folder, id] = candidates.back();
    Manifest manifest;
    const auto read = [&] { manifest = read_manifest(messenger_.runtime().storage, folder, id); };
    if (damage_found_by(read).empty()) return refuse_if_stranger(folder, manifest);
  }
}

void Snapshots::refuse_if_stranger(const std::string& folder, const Manifest& manifest) const {
  const auto refuse = [&](const std::string& difference) {
    throw InputError(fmt::format("{} is of another job: {}",
                                 path_in(folder, manifest_file(manifest.id)), difference));
  };
  // A setting that only one side knows is of another release, and was at its default there.
  const std::map<std::string, std::string> theirs(manifest.identity.begin(),
                                                  manifest.identity.end());
  for (const auto& [name, value] : options_.identity) {
    const auto found = theirs.find(name);
    if (found != theirs.end() && found->second != value)
      refuse(fmt::format("its {} is {}, not {}", name, found->second, value));
  }
  if (options_.with_history && !manifest.has_history) refuse("it was taken without --history");
  if (shard_ == nullptr) return;
  if (const auto difference = compare_file_prints(files_, manifest.identity)) refuse(*difference);
  if (manifest.graph == graph_) return;
  if (manifest.graph.vertices == graph_.vertices && manifest.graph.edges == graph_.edges)
    refuse("its graph is as large as this one, but has other ids, edges, weights or directions");
  refuse(fmt::format("its graph has {} vertices and {} edges, not {} and {}",
                     manifest.graph.vertices, manifest.graph.edges, graph_.vertices, graph_.edges));
}

std::optional<Restored> Snapshots::restore(std::span<const Datum> edges,
                                           FunctionRef<void(std::uint64_t, const Row&)> set) {
  if (shard_->disk) {
    return restore([&](RowStream& rows) {
      const Array<GlobalId>& ids = shard_->graph.ids;
      for (std::uint64_t v = 0; v < ids.size(); ++v) {
        const std::optional<Row> row = rows.take({raw(ids[v])});
        if (!row) throw InvariantError("broken invariant: a snapshot has every vertex");
        set(v, *row);
      }
    });
  }
  std::unique_ptr<RowExchange> exchange;
  return restore_by(
      [&](const std::string& folder, const Manifest& manifest) {
        exchange = std::make_unique<RowExchange>(messenger_);
        return exchange->read(folder, manifest);
      },
      [&] { exchange->deliver(shard_->graph, edges, set); });
}

std::optional<Restored> Snapshots::restore(FunctionRef<void(RowStream&)> take) {
  std::string path;
  JournalMark mark;
  return restore_by(
      [&](const std::string& folder, const Manifest& manifest) {
        if (manifest.chains.size() != 1 || manifest.chains.front().size() != 1)
          throw InputError(path_in(folder, manifest_file(manifest.id)) + " is not of one part");
        path = path_in(folder, manifest.chains.front().front().file());
        mark = manifest.chains.front().front().mark;
        return RowStream(messenger_.runtime(), path, mark).finish();
      },
      [&] {
        RowStream rows(messenger_.runtime(), path, mark);
        take(rows);
        check(rows.front() == nullptr, "a snapshot has only rows of this graph");
      });
}

std::optional<Restored> Snapshots::restore_by(
    FunctionRef<std::vector<History>(const std::string&, const Manifest&)> read,
    FunctionRef<void()> deliver) {
  const auto working = restoring.raise();
  std::vector<std::pair<std::string, std::uint64_t>> candidates;
  if (messenger_.self() == WorkerId{0}) candidates = find_candidates();
  std::optional<Restored> restored;
  bool is_outdated = false;
  while (!restored) {
    std::optional<Found> found;
    for (; !found && !candidates.empty(); candidates.pop_back()) {
      const std::string& folder = candidates.back().first;
      warn(damage_found_by([&] {
        found = {folder,
                 read_manifest(messenger_.runtime().storage, folder, candidates.back().second)};
      }));
    }
    found = from_worker_0(messenger_, found);
    if (!found) break;
    const std::string& folder = found->first;
    const Manifest& manifest = found->second;
    refuse_if_stranger(folder, manifest);
    if (is_of_steps(options_.identity) && !is_of_steps(manifest.identity)) {
      warn(fmt::format("{} is of the method that an earlier release had for this program",
                       path_in(folder, manifest_file(manifest.id))));
      is_outdated = true;
      continue;
    }

    std::vector<History> histories;
    const std::string damage =
        all_reduce(messenger_, damage_found_by([&] { histories = read(folder, manifest); }),
                   [](const std::string& a, const std::string& b) { return a.empty() ? b : a; });
    warn(damage);
    if (!damage.empty()) continue;
    try {
      deliver();
    } catch (const InvariantError&) {
      throw InputError(fmt::format("{} does not hold the data that this program has",
                                   path_in(folder, manifest_file(manifest.id))));
    }
    restored_updates_ = manifest.position.updates;
    restored_id_ = manifest.id;
    restored = {manifest.position,
                options_.with_history ? std::move(histories) : std::vector<History>()};
    if (messenger_.self() != WorkerId{0}) restored->position.updates = 0;
    if (folder_ && folder == options_.folder) folder_->keep(manifest);
  }
  if (!restored && !is_outdated && must_resume())
    throw InputError(fmt::format("--resume: {} holds no whole snapshot", options_.resume));
  if (writer_) writer_->start();
  return restored;
}

void Snapshots::warn(const std::string& damage) const {
  if (!damage.empty() && messenger_.self() == WorkerId{0} && options_.on_warning)
    options_.on_warning(damage + "; passing over that snapshot");
}

bool Snapshots::is_due() { return writer_ && writer_->is_due(); }
void Snapshots::begin() { writer_->begin(); }

void Snapshots::take(const Capture& capture) {
  if (!shard_->disk) return writer_->take(capture);
  take(capture, [&](FunctionRef<void(const Row&)> put) {
    RowDraft draft;
    for (std::uint64_t v = 0; v < shard_->graph.master_count; ++v) {
      capture.fill(v, draft);
      put(draft.as_row({raw(shard_->graph.ids[v])}));
      draft.clear();
    }
  });
}

void Snapshots::take(const Capture& capture, RowSource rows) { writer_->take(capture, rows); }
void Snapshots::take_later(Capture capture) { writer_->take_later(std::move(capture)); }

void Snapshots::settle() {
  if (writer_) writer_->settle();
}

void Snapshots::check_claim() {
  if (folder_) folder_->check_claim();
}

void Snapshots::mark_finished() {
  if (folder_) folder_->mark_finished();
}

}  // namespace weft
