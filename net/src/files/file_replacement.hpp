#pragma once

#include <memory>
#include <string>

#include "weft/core/storage.hpp"

namespace weft::net {

/// Implements `FileStorage::replace`.
std::unique_ptr<Replacement> open_replacement(const std::string& path);

/// Makes the name of `path` durable.
void sync_folder_of(const std::string& path);

}  // namespace weft::net
