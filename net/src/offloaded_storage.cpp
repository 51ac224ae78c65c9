#include "offloaded_storage.hpp"

#include <type_traits>

namespace weft::net {
namespace {

// A disk may take any time, so no call counts as cheap.
constexpr Work unknown_cost = 1'000'000'000;

template <class Call>
auto offload(Executor& executor, const Call& call) {
  if constexpr (std::is_void_v<decltype(call())>) {
    executor.run(unknown_cost, call);
  } else {
    decltype(call()) result{};
    executor.run(unknown_cost, [&] { result = call(); });
    return result;
  }
}

/// An Appender or a Replacement, whose `append` is the same.
template <class File>
class OffloadedFile : public File {
 public:
  OffloadedFile(std::unique_ptr<File> inner, Executor& executor)
      : inner_(std::move(inner)), executor_(executor) {}

  void append(ByteView bytes) override {
    offload(executor_, [&] { inner_->append(bytes); });
  }

 protected:
  void call(void (File::*operation)()) {
    offload(executor_, [&] { (*inner_.*operation)(); });
  }

 private:
  std::unique_ptr<File> inner_;
  Executor& executor_;
};

struct OffloadedAppender final : OffloadedFile<Appender> {
  using OffloadedFile::OffloadedFile;
  void sync() override { call(&Appender::sync); }
};

struct OffloadedReplacement final : OffloadedFile<Replacement> {
  using OffloadedFile::OffloadedFile;
  void commit() override { call(&Replacement::commit); }
};

}  // namespace

FileStatus OffloadedStorage::status(const std::string& path) {
  return offload(executor_, [&] { return inner_.status(path); });
}

std::vector<std::string> OffloadedStorage::list(const std::string& folder) {
  return offload(executor_, [&] { return inner_.list(folder); });
}

std::size_t OffloadedStorage::read(const std::string& path, std::uint64_t offset,
                                   std::span<std::byte> into) {
  return offload(executor_, [&] { return inner_.read(path, offset, into); });
}

std::unique_ptr<Mapping> OffloadedStorage::map(const std::string& path) {
  return offload(executor_, [&] { return inner_.map(path); });
}

std::unique_ptr<Appender> OffloadedStorage::append_to(const std::string& path) {
  auto file = offload(executor_, [&] { return inner_.append_to(path); });
  return std::make_unique<OffloadedAppender>(std::move(file), executor_);
}

std::unique_ptr<Replacement> OffloadedStorage::replace(const std::string& path) {
  auto file = offload(executor_, [&] { return inner_.replace(path); });
  return std::make_unique<OffloadedReplacement>(std::move(file), executor_);
}

void OffloadedStorage::rename(const std::string& from, const std::string& to) {
  offload(executor_, [&] { inner_.rename(from, to); });
}

void OffloadedStorage::remove(const std::string& path) {
  offload(executor_, [&] { inner_.remove(path); });
}

void OffloadedStorage::make_folder(const std::string& path) {
  offload(executor_, [&] { inner_.make_folder(path); });
}

}  // namespace weft::net
