#pragma once

#include <string>

namespace weft::net {

struct AwsSettings {
  /// Empty for a public bucket.
  std::string access_key;
  std::string secret_key;
  std::string session_token;
  std::string region;
  /// A URL, or empty for AWS itself.
  std::string endpoint;
  std::string ca_bundle;
};

/// From the AWS_ variables and the shared credentials and config files, and from nowhere else.
AwsSettings find_aws_settings();

}  // namespace weft::net
