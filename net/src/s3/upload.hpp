#pragma once

#include "s3/client.hpp"
#include "weft/core/storage.hpp"

namespace weft::net {

/// A request about the object that an `s3://` path names.
S3Request request_for(std::string method, const std::string& path, Fields query = {});

/// A multipart upload. It begins at once, so that a path that cannot be written shows early.
class Upload final : public Replacement {
 public:
  Upload(std::shared_ptr<S3Client> client, std::string path);
  Upload(const Upload&) = delete;
  Upload& operator=(const Upload&) = delete;
  ~Upload() override;

  void append(ByteView bytes) override;
  void commit() override;

 private:
  void send_part();

  std::shared_ptr<S3Client> client_;
  std::string path_;
  /// Empty once it is committed.
  std::string id_;
  Bytes part_;
  std::vector<std::string> tags_;
};

}  // namespace weft::net
