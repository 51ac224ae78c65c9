#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "input/dialect.hpp"
#include "input/text_stream.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

struct InputFile {
  std::string path;
  std::uint64_t bytes = 0;
  Packaging packaging;
  Dialect dialect;
};

/// Collective; blocks. The files under the options' paths that hold rows, in order: at least one.
std::vector<InputFile> survey_files(Messenger& messenger, const InputOptions& options);

}  // namespace weft
