#pragma once

#include <map>

#include "faults/fault_times.hpp"
#include "weft/core/wrapped_storage.hpp"

namespace weft {

/// A disk that is slow or full, and that loses or tears at a crash what was not synced.
class FaultyStorage final : public WrappedStorage {
 public:
  FaultyStorage(Runtime& runtime, const FaultTimes& times);

  std::unique_ptr<Appender> append_to(const std::string& path) override;
  /// What it reads has left the cache, so a crash may keep that.
  std::size_t read(const std::string& path, std::uint64_t offset,
                   std::span<std::byte> into) override;
  void remove(const std::string& path) override;
  /// Blocks. Each file gets some of what was not synced, with rubbish at its end. No other call
  /// returns after that, since the worker is as good as dead.
  void tear(RandomStream luck);

 private:
  class CachedAppender;
  struct Cache {
    std::unique_ptr<Appender> file;
    Bytes unsynced;

    /// Blocks.
    void write_back();
  };

  void around(FunctionRef<void()> call) override;
  void before_append(const std::string& path) override;

  Scheduler& scheduler_;
  const FaultTimes& times_;
  bool is_torn_ = false;
  bool is_next_call_tearing_ = false;
  /// Whether a crash of this worker says what becomes of unsynced writes. Then they wait here.
  bool caches_;
  /// Of the files that are open, or have bytes waiting.
  std::map<std::string, std::shared_ptr<Cache>> by_path_;
};

}  // namespace weft
