#include "weft/net/log_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstring>

#include "descriptor.hpp"

namespace weft::net {
namespace {

// A multiple of every page size.
constexpr std::size_t window_step = std::size_t{256} << 10;

class LogFile final : public LogSink {
 public:
  explicit LogFile(const std::string& path)
      : path_(path), file_(::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (!file_.is_open()) fail_to("write", path_);
  }
  LogFile(const LogFile&) = delete;
  LogFile& operator=(const LogFile&) = delete;
  ~LogFile() override {
    unmap();
    // The zeros at the end do no harm if this fails.
    [[maybe_unused]] const int failed = ::ftruncate(file_.number(), static_cast<off_t>(size_));
  }

  void append(ByteView entry) override {
    if (size_ + entry.size() > window_start_ + window_.size()) move_window(entry.size());
    std::byte* const to = window_.data() + (size_ - window_start_);
    std::memcpy(to + 1, entry.data() + 1, entry.size() - 1);
    std::atomic_signal_fence(std::memory_order_release);
    *to = entry.front();  // Until now a zero stood here, which ends a log.
    size_ += entry.size();
  }

 private:
  void unmap() {
    if (!window_.empty()) ::munmap(window_.data(), window_.size());
    window_ = {};
  }

  void move_window(std::size_t needed) {
    unmap();
    window_start_ = size_ / window_step * window_step;
    const std::size_t length = (needed / window_step + 2) * window_step;
    const auto start = static_cast<off_t>(window_start_);
    // With its blocks reserved, a full disk is an error here and not a signal later.
    if (const int error = ::posix_fallocate(file_.number(), start, static_cast<off_t>(length)))
      fail_to("write", path_, error);
    void* mapped =
        ::mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, file_.number(), start);
    if (mapped == MAP_FAILED) fail_to("write", path_);
    window_ = {static_cast<std::byte*>(mapped), length};
  }

  std::string path_;
  Descriptor file_;
  std::size_t size_ = 0;
  std::size_t window_start_ = 0;
  std::span<std::byte> window_;
};

}  // namespace

std::unique_ptr<LogSink> open_log_file(const std::string& path) {
  return std::make_unique<LogFile>(path);
}

}  // namespace weft::net
