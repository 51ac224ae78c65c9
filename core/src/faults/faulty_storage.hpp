#pragma once

#include <vector>

#include "faults/fault_times.hpp"
#include "weft/core/wrapped_storage.hpp"

namespace weft {

/// A disk that is slow or full, and that loses or tears at a crash what was not synced.
class FaultyStorage final : public WrappedStorage {
 public:
  FaultyStorage(Runtime& runtime, const FaultTimes& times);

  std::unique_ptr<Appender> append_to(const std::string& path) override;
  /// Blocks. Each open file gets some of what was not synced, with rubbish at its end.
  void tear(RandomStream luck);

 private:
  class CachedAppender;
  struct Cache {
    std::unique_ptr<Appender> file;
    Bytes unsynced;
  };

  void around(FunctionRef<void()> call) override;
  void before_append(const std::string& path) override;

  const FaultTimes& times_;
  /// Whether a crash of this worker says what becomes of unsynced writes. Then they wait here.
  bool caches_;
  std::vector<std::weak_ptr<Cache>> open_;
};

}  // namespace weft
