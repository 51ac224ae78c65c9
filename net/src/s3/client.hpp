#pragma once

#include <curl/curl.h>

#include <memory>
#include <mutex>

#include "s3/signing.hpp"

namespace weft::net {

struct S3Response {
  long status = 0;
  /// With names in lower case.
  Fields headers;
  std::string body;
  /// Why it is no success, or empty. It starts with S3's code for the error, if there is one.
  std::string failure;
};

/// Sends signed requests over one connection that it keeps. Any thread may call it.
class S3Client {
 public:
  static constexpr int usual_tries = 7;

  S3Client();

  /// It tries again, ever later, after whatever may pass: a broken connection, or a busy server.
  S3Response send(const S3Request& request, int tries = usual_tries);
  /// Throws an IoError, "cannot ACTION PATH: ...", unless it succeeds.
  S3Response demand(const S3Request& request, std::string_view action, const std::string& path);

 private:
  /// Returns whether it is worth trying again.
  bool try_once(const S3Request& request, S3Response& response);

  std::mutex mutex_;
  AwsSettings settings_ = find_aws_settings();
  std::unique_ptr<CURL, void (*)(CURL*)> handle_;
};

[[noreturn]] void fail_with(const S3Response& response, std::string_view action,
                            const std::string& path);

}  // namespace weft::net
