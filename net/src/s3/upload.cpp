#include "s3/upload.hpp"

#include <fmt/core.h>

#include <pugixml.hpp>

namespace weft::net {
namespace {

constexpr std::size_t first_part_bytes = std::size_t{8} << 20;
// S3 takes 10,000 parts. Doubling their size this often makes room for its largest object, 5 TB.
constexpr std::size_t parts_of_one_size = 1000;

}  // namespace

S3Request request_for(std::string method, const std::string& path, Fields query) {
  const std::string rest = path.substr(std::string_view("s3://").size());
  const std::size_t slash = std::min(rest.size(), rest.find('/'));
  if (slash == 0) throw InputError(path + ": a bucket is missing; write s3://BUCKET/KEY");
  return {std::move(method), rest.substr(0, slash), rest.substr(std::min(rest.size(), slash + 1)),
          std::move(query)};
}

Upload::Upload(std::shared_ptr<S3Client> client, std::string path)
    : client_(std::move(client)), path_(std::move(path)) {
  const S3Request request = request_for("POST", path_, {{"uploads", ""}});
  if (request.key.empty() || request.key.ends_with('/'))
    throw IoError("cannot write " + path_ + ": it names a folder");
  const S3Response response = client_->demand(request, "write", path_);
  pugi::xml_document document;
  document.load_buffer(response.body.data(), response.body.size());
  id_ = document.document_element().child_value("UploadId");
  if (id_.empty())
    throw IoError("cannot write " + path_ + ": the server does not answer as S3 does");
}

Upload::~Upload() {
  try {
    if (!id_.empty()) client_->send(request_for("DELETE", path_, {{"uploadId", id_}}), 1);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): nobody sees an unfinished one.
  }
}

void Upload::append(ByteView bytes) {
  while (!bytes.empty()) {
    const std::size_t size = first_part_bytes << tags_.size() / parts_of_one_size;
    const ByteView piece = bytes.first(std::min(bytes.size(), size - part_.size()));
    part_.insert(part_.end(), piece.begin(), piece.end());
    bytes = bytes.subspan(piece.size());
    if (part_.size() == size) send_part();
  }
}

void Upload::send_part() {
  S3Request request = request_for(
      "PUT", path_, {{"partNumber", std::to_string(tags_.size() + 1)}, {"uploadId", id_}});
  request.body = part_;
  tags_.push_back(client_->demand(request, "write", path_).headers["etag"]);
  part_.clear();
}

void Upload::commit() {
  if (!part_.empty() || tags_.empty()) send_part();
  std::string list = "<CompleteMultipartUpload>";
  for (std::size_t i = 0; i < tags_.size(); ++i)
    list += fmt::format("<Part><PartNumber>{}</PartNumber><ETag>{}</ETag></Part>", i + 1, tags_[i]);
  list += "</CompleteMultipartUpload>";
  S3Request request = request_for("POST", path_, {{"uploadId", id_}});
  request.body = bytes_of(list);
  client_->demand(request, "write", path_);
  id_.clear();
}

}  // namespace weft::net
