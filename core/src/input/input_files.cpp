// Worker 0 lists the files, and the workers share out the reading of their first lines.
#include "input/input_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/foreign_formats.hpp"
#include "input/header.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/join.hpp"

namespace weft {
namespace {

constexpr int max_folder_depth = 16;
constexpr std::size_t max_preamble_bytes = std::size_t{16} << 20;

/// What people, desktops, Hadoop and Spark leave beside the parts, such as `_SUCCESS`.
bool is_bookkeeping(const std::string& name) {
  const std::string stem = plain_name(name.substr(0, name.find('.')));
  return name.front() == '.' || name.front() == '_' || stem == "readme" || stem == "license";
}

void list_into(std::vector<InputFile>& files, Storage& storage, const std::string& path,
               int depth) {
  const FileStatus status = storage.status(path);
  if (status.kind == FileKind::missing) throw InputError(path + ": no such file or folder");
  if (status.kind == FileKind::stream) {
    throw InputError(path + ": a pipe or device cannot be read in parallel; save it to a file");
  }
  if (status.kind == FileKind::file) {
    files.push_back({path, status.bytes});
    return;
  }
  if (depth == max_folder_depth) {
    throw InputError(fmt::format("{}: folders nest more than {} deep", path, max_folder_depth));
  }
  const std::string folder = path.ends_with('/') ? path : path + '/';
  for (const std::string& name : storage.list(path)) {
    if (!is_bookkeeping(name)) list_into(files, storage, folder + name, depth + 1);
  }
}

/// Fills in how the file is written. Returns false if it holds no row.
bool inspect(Runtime& runtime, InputFile& file, const InputOptions& options) {
  file.packaging = detect_packaging(runtime, file.path);
  const auto stream = open_text(runtime, file.path, file.packaging);
  std::string head;
  for (std::size_t wanted = 2 * max_line_bytes; wanted <= max_preamble_bytes; wanted *= 2) {
    if (file.packaging.seekable()) wanted = std::min(wanted, file.bytes + 1);
    head += read_text(*stream, wanted - head.size());
    if (file.packaging.seekable() && head.size() > file.bytes) {
      throw InputError(file.path + ": the file grew while it was being read");
    }
    refuse_binary(file.path, head);
    if (options.format == Format::detect) refuse_other_graph_formats(file.path, head);

    // The last line may be partial, so only lines that start in the first half are judged.
    const bool whole = head.size() < wanted;
    const std::size_t judged = whole ? head.size() : next_line_start(head, head.size() / 2);
    std::optional<Dialect> dialect =
        detect_dialect(file.path, std::string_view(head).substr(0, judged), options);
    if (dialect) file.dialect = std::move(*dialect);
    if (dialect || whole) return dialect.has_value();
  }
  throw InputError(
      fmt::format("{}: no edge in the first {} MiB", file.path, max_preamble_bytes >> 21));
}

/// A table that was split into parts has its header in the first alone.
void continue_headers(std::vector<InputFile>& files) {
  const Dialect* headed = nullptr;
  for (InputFile& file : files) {
    Dialect& dialect = file.dialect;
    if (!dialect.header.empty()) {
      headed = &dialect;
    } else if (headed != nullptr && headed->delimiter == dialect.delimiter &&
               headed->width == dialect.width) {
      dialect.columns = headed->columns;
    }
  }
}

}  // namespace

std::vector<InputFile> survey_files(Messenger& messenger, const InputOptions& options) {
  std::vector<InputFile> files;
  if (messenger.self() == WorkerId{0}) {
    for (const std::string& path : options.paths) {
      list_into(files, messenger.runtime().storage, path, 0);
    }
  }
  files = all_gather(messenger, files);

  std::vector<InputFile> inspected;
  const auto bound = [&](std::size_t worker) {
    return files.size() * worker / messenger.workers();
  };
  for (std::size_t i = bound(raw(messenger.self())); i < bound(raw(messenger.self()) + 1); ++i) {
    if (inspect(messenger.runtime(), files[i], options)) inspected.push_back(std::move(files[i]));
  }
  files = all_gather(messenger, inspected);
  if (files.empty()) throw InputError(join(options.paths) + ": no edges");
  continue_headers(files);
  return files;
}

}  // namespace weft
