#include "weft/sim/file_system.hpp"

#include <algorithm>

namespace weft::sim {

class FileSystem::FileAppender final : public Appender {
 public:
  explicit FileAppender(std::shared_ptr<File> file) : file_(std::move(file)) {}

  void append(ByteView bytes) override {
    file_->content.insert(file_->content.end(), bytes.begin(), bytes.end());
  }
  void sync() override {
    file_->synced_bytes = file_->content.size();
    file_->ever_synced = true;
  }

 private:
  std::shared_ptr<File> file_;
};

class FileSystem::FileReplacement final : public Replacement {
 public:
  FileReplacement(FileSystem& system, std::string path) : system_(system), path_(std::move(path)) {}

  void append(ByteView bytes) override { appender_.append(bytes); }
  void commit() override {
    appender_.sync();
    system_.files_[path_] = file_;
  }

 private:
  FileSystem& system_;
  std::string path_;
  std::shared_ptr<File> file_ = std::make_shared<File>();
  FileAppender appender_{file_};
};

class FileSystem::FileMapping final : public Mapping {
 public:
  explicit FileMapping(std::shared_ptr<File> file) : file_(std::move(file)) {}
  ByteView bytes() const override { return file_->content; }

 private:
  std::shared_ptr<File> file_;
};

Storage& FileSystem::base_for(const std::string& path) {
  if (base_ == nullptr) throw IoError("cannot read " + path + ": No such file or directory");
  return *base_;
}

std::vector<std::string> FileSystem::names_under(const std::string& folder) const {
  const std::string prefix = folder.ends_with('/') ? folder : folder + '/';
  std::vector<std::string> names;
  for (auto file = files_.lower_bound(prefix);
       file != files_.end() && file->first.starts_with(prefix); ++file) {
    const std::string rest = file->first.substr(prefix.size());
    names.push_back(rest.substr(0, rest.find('/')));
  }
  return names;
}

FileStatus FileSystem::status(const std::string& path) {
  if (const auto file = files_.find(path); file != files_.end()) {
    return {FileKind::file, file->second->content.size()};
  }
  if (!names_under(path).empty()) return {FileKind::folder};
  return base_ != nullptr ? base_->status(path) : FileStatus{};
}

std::vector<std::string> FileSystem::list(const std::string& folder) {
  std::vector<std::string> names = names_under(folder);
  if (names.empty() || (base_ != nullptr && base_->status(folder).kind == FileKind::folder)) {
    for (std::string& name : base_for(folder).list(folder)) names.push_back(std::move(name));
  }
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::size_t FileSystem::read(const std::string& path, std::uint64_t offset,
                             std::span<std::byte> into) {
  const auto file = files_.find(path);
  if (file == files_.end()) return base_for(path).read(path, offset, into);
  const ByteView content = file->second->content;
  const ByteView rest = content.subspan(std::min(offset, content.size()));
  const std::size_t count = std::min(rest.size(), into.size());
  std::copy_n(rest.begin(), count, into.begin());
  return count;
}

std::unique_ptr<Mapping> FileSystem::map(const std::string& path) {
  const auto file = files_.find(path);
  if (file == files_.end()) return base_for(path).map(path);
  return std::make_unique<FileMapping>(file->second);
}

std::unique_ptr<Appender> FileSystem::append_to(const std::string& path) {
  if (!files_.contains(path) && status(path).kind == FileKind::file) put(path, map(path)->bytes());
  std::shared_ptr<File>& file = files_[path];
  if (!file) file = std::make_shared<File>();
  return std::make_unique<FileAppender>(file);
}

std::unique_ptr<Replacement> FileSystem::replace(const std::string& path) {
  return std::make_unique<FileReplacement>(*this, path);
}

void FileSystem::rename(const std::string& from, const std::string& to) {
  auto entry = files_.extract(from);
  if (!entry) throw IoError("cannot rename " + from + ": the simulated run did not write it");
  entry.mapped()->ever_synced = true;  // The name is durable, though the content may not be.
  files_[to] = std::move(entry.mapped());
}

void FileSystem::put(const std::string& path, ByteView content) {
  FileReplacement file(*this, path);
  file.append(content);
  file.commit();
}

void FileSystem::forget_unsynced() {
  std::erase_if(files_, [](const auto& entry) { return !entry.second->ever_synced; });
  for (auto& [path, file] : files_) file->content.resize(file->synced_bytes);
}

}  // namespace weft::sim
