#include "playback/scripted_storage.hpp"

#include <algorithm>

namespace weft::sim {
namespace {

/// An Appender or a Replacement, whose `append` is the same.
template <class File>
struct ComparedFile : File {
  ComparedFile(Script& of_worker, std::string name) : script(of_worker), path(std::move(name)) {}

  void append(ByteView bytes) override {
    if (script.await<Digest>(Logged::digest) != Digest::of(bytes))
      script.leave_track("it writes other bytes to " + path);
  }

  Script& script;
  std::string path;
};

struct ComparedAppender final : ComparedFile<Appender> {
  using ComparedFile::ComparedFile;
  void sync() override { script.await(); }
};

struct ComparedReplacement final : ComparedFile<Replacement> {
  using ComparedFile::ComparedFile;
  void commit() override { script.await(); }
  bool is_stream() const override { return was_stream; }

  bool was_stream = false;
};

struct LoggedMapping final : Mapping {
  explicit LoggedMapping(Bytes bytes) : content(std::move(bytes)) {}
  ByteView bytes() const override { return content; }

  Bytes content;
};

}  // namespace

std::optional<Bytes> ScriptedStorage::await_content(const std::string& path,
                                                    FunctionRef<ByteView()> read_again) {
  script_.await_return();
  if (script_.next() == Logged::content) return script_.await<Bytes>(Logged::content);
  const auto expected = script_.await<Digest>(Logged::digest);
  std::string fault = path + " is not the file that it read";
  try {
    if (Digest::of(read_again()) == expected) return std::nullopt;
  } catch (const IoError& error) {
    fault = std::string(error.what()) + " (replay from the folder in which the job ran)";
  }
  script_.leave_track(fault);
}

std::size_t ScriptedStorage::read(const std::string& path, std::uint64_t offset,
                                  std::span<std::byte> into) {
  std::size_t count = 0;
  const std::optional<Bytes> logged = await_content(
      path, [&] { return ByteView(into.first(count = host_.read(path, offset, into))); });
  if (!logged) return count;
  if (logged->size() > into.size()) script_.leave_track("it reads less of " + path);
  std::ranges::copy(*logged, into.begin());
  return logged->size();
}

std::unique_ptr<Mapping> ScriptedStorage::map(const std::string& path) {
  std::unique_ptr<Mapping> mapping;
  std::optional<Bytes> logged =
      await_content(path, [&] { return (mapping = host_.map(path))->bytes(); });
  if (logged) mapping = std::make_unique<LoggedMapping>(std::move(*logged));
  return mapping;
}

std::unique_ptr<Appender> ScriptedStorage::append_to(const std::string& path) {
  script_.await();
  return std::make_unique<ComparedAppender>(script_, path);
}

std::unique_ptr<Replacement> ScriptedStorage::replace(const std::string& path) {
  auto file = std::make_unique<ComparedReplacement>(script_, path);
  file->was_stream = script_.await<bool>(Logged::flag);
  return file;
}

}  // namespace weft::sim
