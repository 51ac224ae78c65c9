#include "weft/core/wrapped_storage.hpp"

namespace weft {

/// An Appender or a Replacement, whose `append` is the same.
template <class File>
class WrappedStorage::WrappedFile : public File {
 public:
  WrappedFile(WrappedStorage& storage, std::string path, std::unique_ptr<File> inner)
      : storage_(storage), path_(std::move(path)), inner_(std::move(inner)) {}

  void append(ByteView bytes) override {
    storage_.before_append(path_);
    storage_.around([&] { inner_->append(bytes); });
  }

 protected:
  void call(void (File::*operation)()) {
    storage_.around([&] { (*inner_.*operation)(); });
  }
  const File& inner() const { return *inner_; }

 private:
  WrappedStorage& storage_;
  std::string path_;
  std::unique_ptr<File> inner_;
};

struct WrappedStorage::WrappedAppender final : WrappedFile<Appender> {
  using WrappedFile::WrappedFile;
  void sync() override { call(&Appender::sync); }
};

struct WrappedStorage::WrappedReplacement final : WrappedFile<Replacement> {
  using WrappedFile::WrappedFile;
  void commit() override { call(&Replacement::commit); }
  bool is_stream() const override { return inner().is_stream(); }
};

template <class Call>
auto WrappedStorage::result_of(const Call& call) {
  decltype(call()) result{};
  around([&] { result = call(); });
  return result;
}

FileStatus WrappedStorage::status(const std::string& path) {
  return result_of([&] { return inner_.status(path); });
}

std::vector<std::string> WrappedStorage::list(const std::string& folder) {
  return result_of([&] { return inner_.list(folder); });
}

std::size_t WrappedStorage::read(const std::string& path, std::uint64_t offset,
                                 std::span<std::byte> into) {
  return result_of([&] { return inner_.read(path, offset, into); });
}

std::unique_ptr<Mapping> WrappedStorage::map(const std::string& path) {
  return result_of([&] { return inner_.map(path); });
}

std::unique_ptr<Appender> WrappedStorage::append_to(const std::string& path) {
  auto file = result_of([&] { return inner_.append_to(path); });
  return std::make_unique<WrappedAppender>(*this, path, std::move(file));
}

std::unique_ptr<Replacement> WrappedStorage::replace(const std::string& path) {
  auto file = result_of([&] { return inner_.replace(path); });
  return std::make_unique<WrappedReplacement>(*this, path, std::move(file));
}

void WrappedStorage::rename(const std::string& from, const std::string& to) {
  around([&] { inner_.rename(from, to); });
}

void WrappedStorage::remove(const std::string& path) {
  around([&] { inner_.remove(path); });
}

void WrappedStorage::make_folder(const std::string& path) {
  around([&] { inner_.make_folder(path); });
}

}  // namespace weft
