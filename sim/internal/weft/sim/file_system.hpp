#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "weft/core/storage.hpp"

namespace weft::sim {

/// The files that a simulated cluster shares. They are in memory, and calls take no time.
/// Paths are compared as written, and a folder exists while a file lies under it.
class FileSystem final : public Storage {
 public:
  /// A path that is not in memory is read from `base`, if there is one. Nothing is written there.
  explicit FileSystem(Storage* base = nullptr) : base_(base) {}

  FileStatus status(const std::string& path) override;
  std::vector<std::string> list(const std::string& folder) override;
  std::size_t read(const std::string& path, std::uint64_t offset,
                   std::span<std::byte> into) override;
  std::unique_ptr<Mapping> map(const std::string& path) override;
  std::unique_ptr<Appender> append_to(const std::string& path) override;
  std::unique_ptr<Replacement> replace(const std::string& path) override;
  void rename(const std::string& from, const std::string& to) override;

  /// Sets a file's whole content, durably.
  void put(const std::string& path, ByteView content);
  /// What a power cut does: each file goes back to its last sync.
  void forget_unsynced();

 private:
  struct File {
    Bytes content;
    std::size_t synced_bytes = 0;
    bool ever_synced = false;
  };
  class FileAppender;
  class FileReplacement;
  class FileMapping;

  Storage& base_for(const std::string& path);
  std::vector<std::string> names_under(const std::string& folder) const;

  Storage* base_;
  std::map<std::string, std::shared_ptr<File>> files_;
};

}  // namespace weft::sim
