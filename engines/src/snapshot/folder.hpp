#pragma once

#include <deque>
#include <string>

#include "weft/engines/snapshot_files.hpp"

namespace weft {

/// Worker 0's hold on a folder of snapshots. Every call blocks. It touches only files with names of
/// its own kinds.
class SnapshotFolder {
 public:
  SnapshotFolder(Storage& storage, std::string path) : storage_(storage), path_(std::move(path)) {}

  /// Makes the folder, and throws InputError if it holds snapshots that a new job must not replace.
  void prepare(bool starts_afresh);
  /// An epoch above all that are there, and above any that an earlier attempt may yet claim.
  std::uint64_t choose_epoch(std::uint64_t attempt);
  /// From its return on, no lower epoch can commit. Returns the id for the next snapshot.
  std::uint64_t claim(std::uint64_t epoch, bool starts_afresh);
  /// Throws IoError if a higher epoch has claimed the folder.
  void check_claim();

  /// Keeps a snapshot that is there already, until later ones make it needless.
  void keep(Manifest manifest) { kept_.push_back(std::move(manifest)); }
  /// All its parts must be synced. Throws IoError, and commits nothing, if the claim is lost.
  void commit(Manifest manifest);
  /// Removes all but the newest snapshots: those back to the first that shares no file with the
  /// very newest, so that no one damaged file spoils them all.
  void compact();
  /// Lets a later job replace the snapshots.
  void mark_finished();

 private:
  void put(const std::string& name, ByteView content);
  std::string at(const std::string& name) const { return path_in(path_, name); }

  Storage& storage_;
  std::string path_;
  std::uint64_t epoch_ = 0;
  /// Oldest first.
  std::deque<Manifest> kept_;
  /// What the folder held when the epoch was chosen.
  std::vector<std::string> found_;
};

}  // namespace weft
