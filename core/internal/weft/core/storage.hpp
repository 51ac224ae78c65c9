#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/detail/codec.hpp"

namespace weft {

enum class FileKind : std::uint8_t { missing, file, folder, stream };

struct FileStatus {
  FileKind kind = FileKind::missing;
  std::uint64_t bytes = 0;
};

/// A file that is open for appending. A crash may lose whatever was not synced.
class Appender {
 public:
  virtual ~Appender() = default;
  /// Blocks.
  virtual void append(ByteView bytes) = 0;
  /// Blocks until all that was appended is durable.
  virtual void sync() = 0;
};

/// The next content of a file. Nobody sees any of it before `commit`, or ever if it is dropped.
class Replacement {
 public:
  virtual ~Replacement() = default;
  /// Blocks.
  virtual void append(ByteView bytes) = 0;
  /// Blocks until the content has taken the file's place, whole and durably. Call it once, last.
  virtual void commit() = 0;
  /// Whether it is a device or a pipe after all, where what is appended shows at once.
  virtual bool is_stream() const { return false; }
};

/// A file's bytes in memory, valid while this object lives and the file is left alone.
class Mapping {
 public:
  virtual ~Mapping() = default;
  virtual ByteView bytes() const = 0;
};

/// Files by path. Every call blocks, and throws an IoError that names the path if it fails.
class Storage {
 public:
  virtual ~Storage() = default;

  virtual FileStatus status(const std::string& path) = 0;
  /// The names of the files and folders in `folder`, sorted by bytes.
  virtual std::vector<std::string> list(const std::string& folder) = 0;
  /// Returns the count of bytes read, which is short only at the end of the file.
  virtual std::size_t read(const std::string& path, std::uint64_t offset,
                           std::span<std::byte> into) = 0;
  virtual std::unique_ptr<Mapping> map(const std::string& path) = 0;

  /// Creates the file if it is missing.
  virtual std::unique_ptr<Appender> append_to(const std::string& path) = 0;
  virtual std::unique_ptr<Replacement> replace(const std::string& path) = 0;
  /// Atomic and durable. It replaces a file at `to`.
  virtual void rename(const std::string& from, const std::string& to) = 0;
  /// Removes a file, unless it is missing already. A crash may bring it back.
  virtual void remove(const std::string& path) = 0;
  /// Durably makes a folder and those above it, unless it is there already.
  virtual void make_folder(const std::string& path) = 0;
};

inline std::string path_in(const std::string& folder, const std::string& name) {
  return folder + (folder.ends_with('/') ? "" : "/") + name;
}

inline ByteView bytes_of(std::string_view text) { return std::as_bytes(std::span(text)); }

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace weft
