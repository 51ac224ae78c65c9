// New content goes to a file with no name, so that not even SIGKILL leaves a partial one behind.
// On a file system that cannot do that, it has a hidden name from the start.
#include "files/file_replacement.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>
#include <random>

#include "descriptor.hpp"

namespace weft::net {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = folder_of(path) / fs::read_symlink(path, error);
  }
  return path;
}

class StreamOutput final : public Replacement {
 public:
  StreamOutput(std::string name, int number) : name_(std::move(name)), stream_(number) {
    if (!stream_.is_open()) fail_to("write", name_);
  }
  void append(ByteView bytes) override { stream_.write(bytes, name_); }
  void commit() override {}
  bool is_stream() const override { return true; }

 private:
  std::string name_;
  Descriptor stream_;
};

class StagedFile final : public Replacement {
 public:
  explicit StagedFile(const std::string& path) : name_(path), target_(follow_links(path)) {
    std::random_device entropy;
    const unsigned high = entropy();
    hidden_ = folder_of(target_) / fmt::format(".weft-{:08x}{:08x}", high, entropy());
    if (::access("/proc/self/fd", X_OK) == 0) {
      file_ =
          Descriptor(::open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
    }
    if (file_.is_open()) return;
    file_ = Descriptor(::open(hidden_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
    if (!file_.is_open()) fail_to("write", name_);
    has_hidden_name_ = true;
  }
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile() override {
    if (has_hidden_name_) ::unlink(hidden_.c_str());
  }

  void append(ByteView bytes) override { file_.write(bytes, name_); }

  void commit() override {
    struct stat old{};
    // Some file systems have no permissions to set, which is no reason to lose the result.
    if (::stat(target_.c_str(), &old) == 0) ::fchmod(file_.number(), old.st_mode & 0777);
    if (::fsync(file_.number()) != 0) fail_to("write", name_);
    if (!has_hidden_name_) {
      const std::string handle = fmt::format("/proc/self/fd/{}", file_.number());
      if (::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, hidden_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
        fail_to("write", name_);
      }
      has_hidden_name_ = true;
    }
    if (::rename(hidden_.c_str(), target_.c_str()) != 0) fail_to("write", name_);
    has_hidden_name_ = false;
    sync_folder_of(target_);
  }

 private:
  std::string name_;
  fs::path target_;
  fs::path hidden_;
  Descriptor file_;
  bool has_hidden_name_ = false;
};

/// The open stream that `path` stands for, or -1. Replacing the file behind one would cut the
/// stream off from it, and lose what it held.
int stream_named(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  const fs::path folder = folder_of(path);
  const std::string name = fs::path(path).filename();
  int number = -1;
  if (folder == "/dev/fd" || folder == "/proc/self/fd") {
    std::from_chars(name.data(), name.data() + name.size(), number);
  }
  return number;
}

}  // namespace

std::unique_ptr<Replacement> open_replacement(const std::string& path) {
  if (const int stream = stream_named(path); stream >= 0) {
    return std::make_unique<StreamOutput>(path == "-" ? "standard output" : path, ::dup(stream));
  }
  struct stat facts{};
  if (::stat(path.c_str(), &facts) == 0) {
    if (!S_ISREG(facts.st_mode)) {
      return std::make_unique<StreamOutput>(path, ::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    }
    if (::access(path.c_str(), W_OK) != 0) fail_to("write", path);
  }
  return std::make_unique<StagedFile>(path);
}

void sync_folder_of(const std::string& path) {
  const Descriptor folder(::open(folder_of(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  // A folder may be writable but not readable, and not every file system syncs folders.
  if (folder.is_open() && ::fsync(folder.number()) != 0 && errno != EINVAL) fail_to("write", path);
}

}  // namespace weft::net
