#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>

#include "descriptor.hpp"

namespace weft::net {

/// A forked process that reports through a pipe. It dies with this object, or with this process.
class ChildProcess {
 public:
  /// The child runs `body`, which is given the pipe, and exits.
  explicit ChildProcess(const std::function<void(const Descriptor&)>& body);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  pid_t pid() const { return pid_; }
  /// Readable when `advance` has something to do. Negative once the child has ended.
  int pipe() const { return pipe_.number(); }
  /// Reads more of the report. When the child has ended, returns its status as `waitpid` gives it.
  std::optional<int> advance();
  /// Kills the child, unless it has ended, and reads what it had written.
  void end();
  /// What has been read and not yet erased.
  Bytes& report() { return report_; }

 private:
  int reap();

  pid_t pid_ = -1;
  Descriptor pipe_;
  Bytes report_;
};

}  // namespace weft::net
