// Writing what snapshot_files.hpp reads.
#pragma once

#include <span>

#include "weft/engines/snapshot_files.hpp"

namespace weft {

inline constexpr JournalFormat manifest_format{"MANIFEST", 1};
inline constexpr JournalFormat part_format{"SNAPPART", 1};

/// A block is cut off once it has this many bytes, so that it is still in cache when it is sealed.
inline constexpr std::size_t block_bytes = std::size_t{64} << 10;
inline constexpr std::size_t max_row_bytes = std::size_t{256} << 20;

/// Blocks. A file that is missing is an InputError, as one that is damaged is.
Journal open_journal(Storage& storage, const std::string& path, const JournalFormat& format,
                     std::optional<JournalMark> mark = std::nullopt);

std::string manifest_file(std::uint64_t id);
/// The whole file.
Bytes seal_manifest(const Manifest& manifest);

/// These return sealed records. Tasks may call them.
Bytes seal_rows(ByteView rows);
std::vector<Bytes> seal_histories(const std::vector<History>& histories);

/// The numbers in a file's name, if it is `pattern` with a number for each `#`. Else empty.
std::vector<std::uint64_t> numbers_in(std::string_view name, std::string_view pattern);

}  // namespace weft
