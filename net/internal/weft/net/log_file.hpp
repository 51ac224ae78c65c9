#pragma once

#include <memory>
#include <string>

#include "weft/core/seam_log.hpp"

namespace weft::net {

/// Makes a new file, and appends to it through shared memory. So an entry costs no system call, and
/// outlives even SIGKILL. Throws IoError, later too if the disk fills.
std::unique_ptr<LogSink> open_log_file(const std::string& path);

}  // namespace weft::net
