#include "s3/aws_settings.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <map>
#include <optional>
#include <sstream>

#include "weft/core/error.hpp"

namespace weft::net {
namespace {

using Keys = std::map<std::string, std::string>;

std::string variable(const char* name, const std::string& otherwise = "") {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : otherwise;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\r");
  return first == std::string::npos
             ? ""
             : text.substr(first, text.find_last_not_of(" \t\r") + 1 - first);
}

/// No value of ours holds a quote, a no-break space or a comment, but pasted ones come with them.
std::string value_in(std::string text) {
  for (std::size_t at = 0; (at = text.find("\xc2\xa0", at)) != std::string::npos;)
    text[at] = text[at + 1] = ' ';
  text = trimmed(text.substr(0, std::min(text.find(" #"), text.find(" ;"))));
  const bool is_quoted =
      text.size() > 1 && text.find_first_of("\"'") == 0 && text.back() == text.front();
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

std::string key_in(const std::string& text) {
  std::string key = value_in(text);
  for (char& c : key) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return key;
}

std::istringstream lines_of(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  std::string text = content.str();
  std::ranges::replace(text, '\r', '\n');
  return std::istringstream(text);
}

/// Adds the keys that are not yet there, and returns whether the file has the section.
bool read_section(const std::string& path, const std::string& wanted, Keys& keys) {
  std::istringstream file = lines_of(path);
  bool is_found = false;
  bool is_within = false;
  // The indented lines after a key without a value are settings of one service.
  bool is_nested = false;
  for (std::string raw_line; std::getline(file, raw_line);) {
    if (raw_line.starts_with("\xef\xbb\xbf")) raw_line.erase(0, 3);
    const std::string line = trimmed(raw_line);
    if (line.empty() || line.front() == '#' || line.front() == ';') continue;
    if (is_nested && raw_line.front() != line.front()) continue;
    if (line.front() == '[') is_within = trimmed(line.substr(1, line.find(']') - 1)) == wanted;
    is_found |= is_within;
    is_nested = line.back() == '=' && line.find('=') == line.size() - 1;
    const std::size_t mark = line.find('=');
    if (is_within && mark != std::string::npos)
      keys.emplace(key_in(line.substr(0, mark)), value_in(line.substr(mark + 1)));
  }
  return is_found;
}

}  // namespace

AwsSettings find_aws_settings() {
  const std::string profile = variable("AWS_PROFILE", "default");
  const std::string folder = variable("HOME") + "/.aws/";
  Keys keys;
  bool is_found =
      read_section(variable("AWS_SHARED_CREDENTIALS_FILE", folder + "credentials"), profile, keys);
  for (const std::string& section : {"profile " + profile, profile})
    is_found |= read_section(variable("AWS_CONFIG_FILE", folder + "config"), section, keys);
  if (!is_found && profile != "default")
    throw InputError("AWS_PROFILE: no file of AWS has the profile " + profile);
  keys.emplace("region", "us-east-1");

  AwsSettings settings{
      keys["aws_access_key_id"],
      keys["aws_secret_access_key"],
      keys["aws_session_token"],
      variable("AWS_REGION", variable("AWS_DEFAULT_REGION", keys["region"])),
      variable("AWS_ENDPOINT_URL_S3", variable("AWS_ENDPOINT_URL", keys["endpoint_url"])),
      variable("AWS_CA_BUNDLE", keys["ca_bundle"])};
  if (!variable("AWS_ACCESS_KEY_ID").empty()) {
    settings.access_key = variable("AWS_ACCESS_KEY_ID");
    settings.secret_key = variable("AWS_SECRET_ACCESS_KEY");
    settings.session_token = variable("AWS_SESSION_TOKEN");
  }
  if (!settings.access_key.empty() && settings.secret_key.empty())
    throw InputError("there is an AWS access key, but no AWS_SECRET_ACCESS_KEY with it");
  return settings;
}

}  // namespace weft::net
