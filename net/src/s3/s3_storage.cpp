#include "s3/s3_storage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "s3/upload.hpp"

namespace weft::net {
namespace {

// A request costs as much as megabytes do, so a reader that goes on is given more than it asks for.
constexpr std::size_t read_ahead_bytes = std::size_t{16} << 20;

struct Download final : Mapping {
  explicit Download(std::string body) : content(std::move(body)) {}
  ByteView bytes() const override { return bytes_of(content); }
  std::string content;
};

/// Objects cannot grow, so each sync writes the whole of one anew.
class Rewriter final : public Appender {
 public:
  Rewriter(Storage& storage, std::string path) : storage_(storage), path_(std::move(path)) {}

  void append(ByteView bytes) override { upload().append(bytes); }
  void sync() override {
    upload().commit();
    upload_.reset();
  }

 private:
  Replacement& upload() {
    if (upload_) return *upload_;
    upload_ = storage_.replace(path_);
    if (storage_.status(path_).kind == FileKind::file)
      upload_->append(storage_.map(path_)->bytes());
    return *upload_;
  }

  Storage& storage_;
  std::string path_;
  std::unique_ptr<Replacement> upload_;
};

/// Listings are asked for in this encoding, since XML cannot hold every key.
std::string url_decoded(std::string text) {
  std::ranges::replace(text, '+', ' ');
  int size = 0;
  const std::unique_ptr<char, void (*)(void*)> plain(
      curl_easy_unescape(nullptr, text.c_str(), 0, &size), curl_free);
  if (!plain) throw std::bad_alloc();
  return {plain.get(), static_cast<std::size_t>(size)};
}

class S3Storage final : public Storage {
 public:
  FileStatus status(const std::string& path) override {
    const S3Request request = request_for("HEAD", path);
    if (!request.key.empty() && !request.key.ends_with('/')) {
      S3Response response = client_->send(request);
      if (response.failure.empty())
        return {FileKind::file,
                std::strtoull(response.headers["content-length"].c_str(), nullptr, 10)};
      if (response.status != 404) fail_with(response, "reach", path);
    }
    return {names_in(path, true).empty() && !request.key.empty() ? FileKind::missing
                                                                 : FileKind::folder};
  }

  std::vector<std::string> list(const std::string& folder) override {
    std::vector<std::string> names = names_in(folder, false);
    std::erase(names, "");  // Some tools mark a folder by an object of its own name.
    std::ranges::sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
  }

  std::size_t read(const std::string& path, std::uint64_t offset,
                   std::span<std::byte> into) override {
    if (into.empty()) return 0;
    const std::uint64_t window_end = window_.offset + window_.bytes.size();
    const bool goes_on = path == window_.path && offset > window_.offset && offset <= window_end;
    if (!goes_on || (offset + into.size() > window_end && !window_.is_last)) {
      const std::size_t wanted = std::max(into.size(), goes_on ? read_ahead_bytes : 0);
      window_ = {path, offset, fetch(path, offset, wanted)};
      window_.is_last = window_.bytes.size() < wanted;
    }
    const ByteView rest = bytes_of(window_.bytes).subspan(offset - window_.offset);
    return std::ranges::copy(rest.first(std::min(rest.size(), into.size())), into.begin()).out -
           into.begin();
  }

  std::unique_ptr<Mapping> map(const std::string& path) override {
    return std::make_unique<Download>(client_->demand(request_for("GET", path), "read", path).body);
  }

  std::unique_ptr<Appender> append_to(const std::string& path) override {
    return std::make_unique<Rewriter>(*this, path);
  }

  std::unique_ptr<Replacement> replace(const std::string& path) override {
    window_ = {};
    return std::make_unique<Upload>(client_, path);
  }

  void rename(const std::string& from, const std::string& to) override {
    const S3Request source = request_for("GET", from);
    S3Request copy = request_for("PUT", to);
    copy.headers["x-amz-copy-source"] =
        percent_encoded('/' + source.bucket + '/' + source.key, true);
    client_->demand(copy, "rename", from);
    remove(from);
  }

  void remove(const std::string& path) override {
    window_ = {};
    const S3Response response = client_->send(request_for("DELETE", path));
    if (!response.failure.empty() && response.status != 404) fail_with(response, "remove", path);
  }

  void make_folder(const std::string& path) override {
    if (status(path).kind == FileKind::file)
      throw IoError("cannot make the folder " + path + ": it is a file");
  }

 private:
  /// What the last read fetched.
  struct Window {
    std::string path;
    std::uint64_t offset = 0;
    std::string bytes;
    bool is_last = false;
  };

  std::string fetch(const std::string& path, std::uint64_t offset, std::size_t size) {
    S3Request request = request_for("GET", path);
    request.headers["range"] = fmt::format("bytes={}-{}", offset, offset + size - 1);
    S3Response response = client_->send(request);
    if (response.status == 416) return "";  // It starts past the end.
    if (!response.failure.empty()) fail_with(response, "read", path);
    if (response.status == 206) return std::move(response.body);
    return response.body.substr(std::min<std::size_t>(offset, response.body.size()), size);
  }

  std::vector<std::string> names_in(const std::string& folder, bool one_is_enough) {
    S3Request request = request_for("GET", path_in(folder, ""));
    const std::string prefix = std::exchange(request.key, "");
    request.query = {
        {"delimiter", "/"}, {"encoding-type", "url"}, {"list-type", "2"}, {"prefix", prefix}};
    if (one_is_enough) request.query.emplace("max-keys", "1");
    std::vector<std::string> names;
    for (;;) {
      const S3Response response = client_->demand(request, "list", folder);
      pugi::xml_document document;
      document.load_buffer(response.body.data(), response.body.size());
      const pugi::xml_node page = document.child("ListBucketResult");
      if (!page) throw IoError("cannot list " + folder + ": the server does not answer as S3 does");
      const bool is_encoded = std::string_view(page.child_value("EncodingType")) == "url";
      for (const auto& [group, field] :
           {std::pair("Contents", "Key"), std::pair("CommonPrefixes", "Prefix")}) {
        for (const pugi::xml_node entry : page.children(group)) {
          const std::string key =
              is_encoded ? url_decoded(entry.child_value(field)) : entry.child_value(field);
          if (key.starts_with(prefix))
            names.push_back(
                key.substr(prefix.size(), key.find('/', prefix.size()) - prefix.size()));
        }
      }
      const std::string token = page.child_value("NextContinuationToken");
      if (token.empty() || (one_is_enough && !names.empty())) return names;
      request.query["continuation-token"] = token;
    }
  }

  std::shared_ptr<S3Client> client_ = std::make_shared<S3Client>();
  Window window_;
};

}  // namespace

std::unique_ptr<Storage> make_s3_storage() { return std::make_unique<S3Storage>(); }

}  // namespace weft::net
