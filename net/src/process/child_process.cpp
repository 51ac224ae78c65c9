#include "process/child_process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

namespace weft::net {
namespace {

// Never returns or throws into the stack that it shares with its parent.
[[noreturn]] void live(pid_t parent, const Descriptor& pipe,
                       const std::function<void(const Descriptor&)>& body) noexcept {
  // The parent may have died before the request to die with it.
  if (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent) ::_exit(1);
  try {
    body(pipe);
  } catch (const std::exception&) {
    ::_exit(1);
  }
  std::fflush(nullptr);
  ::_exit(0);
}

}  // namespace

ChildProcess::ChildProcess(const std::function<void(const Descriptor&)>& body) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) fail_to("start", "a worker");
  pipe_ = Descriptor(ends[0]);
  const Descriptor writing_end(ends[1]);
  const pid_t parent = ::getpid();
  std::fflush(nullptr);  // Or the child would print the parent's buffered output again.
  pid_ = ::fork();
  if (pid_ < 0) fail_to("start", "a worker");
  if (pid_ == 0) live(parent, writing_end, body);
}

ChildProcess::~ChildProcess() {
  if (!pipe_.is_open()) return;
  ::kill(pid_, SIGKILL);
  reap();
}

std::optional<int> ChildProcess::advance() {
  std::array<std::byte, 65536> buffer{};
  const ssize_t count = ::read(pipe_.number(), buffer.data(), buffer.size());
  if (count == 0) return reap();
  if (count < 0 && errno != EINTR) fail_to("read", "a worker's report");
  if (count > 0) report_.insert(report_.end(), buffer.begin(), buffer.begin() + count);
  return std::nullopt;
}

void ChildProcess::end() {
  if (pipe_.is_open()) ::kill(pid_, SIGKILL);
  while (pipe_.is_open()) advance();
}

int ChildProcess::reap() {
  pipe_ = Descriptor();
  int status = 0;
  while (::waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace weft::net
