#include "faults/faulty_storage.hpp"

#include <algorithm>

namespace weft {

class FaultyStorage::CachedAppender final : public Appender {
 public:
  explicit CachedAppender(std::shared_ptr<Cache> cache) : cache_(std::move(cache)) {}

  void append(ByteView bytes) override {
    cache_->unsynced.insert(cache_->unsynced.end(), bytes.begin(), bytes.end());
  }
  void sync() override {
    const Bytes unsynced = cache_->unsynced;
    cache_->file->append(unsynced);
    cache_->unsynced.clear();
    cache_->file->sync();
  }

 private:
  std::shared_ptr<Cache> cache_;
};

FaultyStorage::FaultyStorage(Runtime& runtime, const FaultTimes& times)
    : WrappedStorage(runtime.storage),
      times_(times),
      caches_(std::ranges::any_of(times.faults(), [&](const Fault& fault) {
        return fault.writes != Unsynced::any && fault.touches(runtime.transport.self());
      })) {}

std::unique_ptr<Appender> FaultyStorage::append_to(const std::string& path) {
  std::unique_ptr<Appender> file = WrappedStorage::append_to(path);
  if (!caches_) return file;
  auto cache = std::make_shared<Cache>();
  cache->file = std::move(file);
  std::erase_if(open_, [](const std::weak_ptr<Cache>& other) { return other.expired(); });
  open_.push_back(cache);
  return std::make_unique<CachedAppender>(std::move(cache));
}

void FaultyStorage::tear(RandomStream luck) {
  for (const std::weak_ptr<Cache>& entry : std::exchange(open_, {})) {
    const std::shared_ptr<Cache> cache = entry.lock();
    if (!cache || cache->unsynced.empty() || times_.holds_here(FaultKind::full_disk)) continue;
    Bytes torn = cache->unsynced;
    torn.resize(1 + luck.below(torn.size()));
    torn.back() = ~torn.back();
    cache->file->append(torn);
    cache->file->sync();
  }
}

void FaultyStorage::around(FunctionRef<void()> call) { times_.stretch(FaultKind::slow_disk, call); }

void FaultyStorage::before_append(const std::string& path) {
  if (times_.holds_here(FaultKind::full_disk))
    throw IoError("cannot write " + path + ": No space left on device");
}

}  // namespace weft
