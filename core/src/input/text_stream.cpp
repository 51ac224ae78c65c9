#include "input/text_stream.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "input/encoding.hpp"

namespace weft {
namespace {

constexpr std::size_t refill_bytes = std::size_t{256} << 10;
constexpr Work inflate_work_per_byte = 10;  // Of compressed input.
constexpr Work transcode_work_per_byte = 2;

class FileStream final : public TextStream {
 public:
  FileStream(Storage& storage, std::string path) : storage_(storage), path_(std::move(path)) {}

  std::size_t read(std::span<char> into) override {
    const std::size_t count = storage_.read(path_, offset_, std::as_writable_bytes(into));
    offset_ += count;
    return count;
  }

 private:
  Storage& storage_;
  std::string path_;
  std::uint64_t offset_ = 0;
};

/// Reads every member of a gzip file, as `cat a.gz b.gz` and parallel compressors make several.
class GzipStream final : public TextStream {
 public:
  GzipStream(std::unique_ptr<TextStream> inner, Executor& executor, std::string path)
      : inner_(std::move(inner)), executor_(executor), path_(std::move(path)) {
    if (inflateInit2(&state_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;
  ~GzipStream() override { inflateEnd(&state_); }

  std::size_t read(std::span<char> into) override {
    state_.next_out = reinterpret_cast<Bytef*>(into.data());
    state_.avail_out = static_cast<uInt>(into.size());
    while (state_.avail_out > 0) {
      if (state_.avail_in == 0) {
        input_ = read_text(*inner_, refill_bytes);
        state_.next_in = reinterpret_cast<Bytef*>(input_.data());
        state_.avail_in = static_cast<uInt>(input_.size());
        if (input_.empty() && between_members_) break;
      }
      const Work bytes = std::min(state_.avail_in, state_.avail_out);
      executor_.run(bytes * inflate_work_per_byte, [&] { inflate_some(); });
    }
    return into.size() - state_.avail_out;
  }

 private:
  void inflate_some() {
    // Tape and tar tools pad with zeros, and gzip itself ignores those.
    for (; between_members_ && state_.avail_in > 0 && *state_.next_in == 0; ++state_.next_in) {
      --state_.avail_in;
    }
    if (between_members_ && state_.avail_in == 0) return;
    const int status = inflate(&state_, Z_NO_FLUSH);
    between_members_ = status == Z_STREAM_END;
    if (between_members_) inflateReset(&state_);
    if (status == Z_OK || status == Z_STREAM_END) return;
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw InputError(path_ + ": the gzip data is cut off");
    throw InputError(fmt::format("{}: the gzip data is damaged ({})", path_,
                                 state_.msg != nullptr ? state_.msg : "no cause given"));
  }

  std::unique_ptr<TextStream> inner_;
  Executor& executor_;
  std::string path_;
  std::string input_;
  z_stream state_{};
  bool between_members_ = false;
};

class Utf16Stream final : public TextStream {
 public:
  Utf16Stream(std::unique_ptr<TextStream> inner, Executor& executor, std::string path,
              Encoding encoding)
      : inner_(std::move(inner)),
        executor_(executor),
        path_(std::move(path)),
        transcoder_(encoding == Encoding::utf16le ? "UTF-16LE" : "UTF-16BE") {}

  std::size_t read(std::span<char> into) override {
    while (converted_.size() < into.size() && convert_more()) {
    }
    const std::size_t count = converted_.copy(into.data(), into.size());
    converted_.erase(0, count);
    return count;
  }

 private:
  bool convert_more() {
    const std::string more = read_text(*inner_, refill_bytes);
    pending_ += more;
    std::string_view rest = pending_;
    bool valid = true;
    executor_.run(rest.size() * transcode_work_per_byte,
                  [&] { valid = transcoder_.convert(rest, converted_); });
    if (!valid || (more.empty() && !rest.empty())) {
      throw InputError(path_ + ": it starts as UTF-16 text, but is damaged or cut off");
    }
    pending_.erase(0, pending_.size() - rest.size());
    return !more.empty();
  }

  std::unique_ptr<TextStream> inner_;
  Executor& executor_;
  std::string path_;
  Transcoder transcoder_;
  std::string pending_;
  std::string converted_;
};

/// By the byte-order mark, or else by two ASCII characters that take two bytes each.
Encoding encoding_of(std::string_view start) {
  if (start.starts_with("\xff\xfe")) return Encoding::utf16le;
  if (start.starts_with("\xfe\xff")) return Encoding::utf16be;
  if (start.size() < 4) return Encoding::utf8;
  const auto is_text = [](char c) { return (c >= ' ' && c < 0x7f) || (c >= '\t' && c <= '\r'); };
  if (is_text(start[0]) && start[1] == 0 && is_text(start[2]) && start[3] == 0) {
    return Encoding::utf16le;
  }
  const bool big = start[0] == 0 && is_text(start[1]) && start[2] == 0 && is_text(start[3]);
  return big ? Encoding::utf16be : Encoding::utf8;
}

}  // namespace

Packaging detect_packaging(Runtime& runtime, const std::string& path) {
  std::string start = read_text(*open_text(runtime, path, {}), 4);
  const bool gzip = start.starts_with("\x1f\x8b");
  if (gzip) start = read_text(*open_text(runtime, path, {.gzip = true}), 4);
  return {gzip, encoding_of(start)};
}

std::unique_ptr<TextStream> open_text(Runtime& runtime, const std::string& path,
                                      Packaging packaging) {
  std::unique_ptr<TextStream> stream = std::make_unique<FileStream>(runtime.storage, path);
  if (packaging.gzip) {
    stream = std::make_unique<GzipStream>(std::move(stream), runtime.executor, path);
  }
  if (packaging.encoding == Encoding::utf8) return stream;
  return std::make_unique<Utf16Stream>(std::move(stream), runtime.executor, path,
                                       packaging.encoding);
}

std::string read_text(TextStream& stream, std::size_t count) {
  std::string text(count, '\0');
  text.resize(stream.read(text));
  return text;
}

}  // namespace weft
