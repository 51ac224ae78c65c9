#include "s3/client.hpp"

#include <fmt/chrono.h>

#include <pugixml.hpp>
#include <random>
#include <thread>

namespace weft::net {
namespace {

constexpr std::chrono::milliseconds first_wait{100};
constexpr long seconds_to_connect = 10;
constexpr long seconds_of_silence = 60;

std::size_t take_body(char* data, std::size_t /*one*/, std::size_t size, void* response) noexcept {
  try {
    static_cast<S3Response*>(response)->body.append(data, size);
    return size;
  } catch (const std::bad_alloc&) {
    return 0;
  }
}

Fields headers_of(CURL* handle) {
  Fields headers;
  for (const char* name : {"content-length", "etag", "x-amz-bucket-region"}) {
    curl_header* found = nullptr;
    if (curl_easy_header(handle, name, 0, CURLH_HEADER, -1, &found) == CURLHE_OK)
      headers[name] = found->value;
  }
  return headers;
}

bool may_pass(CURLcode code) {
  return std::ranges::count(
             std::array{CURLE_COULDNT_RESOLVE_HOST, CURLE_COULDNT_CONNECT, CURLE_PARTIAL_FILE,
                        CURLE_OPERATION_TIMEDOUT, CURLE_SSL_CONNECT_ERROR, CURLE_GOT_NOTHING,
                        CURLE_SEND_ERROR, CURLE_RECV_ERROR},
             code) > 0;
}

/// A copy or a commit may fail after its status has been sent, so their bodies are always read.
std::string failure_in(const S3Request& request, const S3Response& response) {
  const bool is_success = response.status >= 200 && response.status < 300;
  if (is_success && request.method == "GET") return "";
  pugi::xml_document document;
  document.load_buffer(response.body.data(), response.body.size());
  if (const pugi::xml_node error = document.child("Error"))
    return fmt::format("{} {}", error.child_value("Code"), error.child_value("Message"));
  return is_success ? "" : fmt::format("HTTP status {}", response.status);
}

}  // namespace

S3Client::S3Client() : handle_(curl_easy_init(), curl_easy_cleanup) {
  if (!handle_) throw IoError("libcurl cannot start");
}

bool S3Client::try_once(const S3Request& request, S3Response& response) {
  const SignedRequest ready =
      sign(request, settings_, fmt::format("{:%Y%m%dT%H%M%SZ}", fmt::gmtime(std::time(nullptr))));
  curl_slist* lines = nullptr;
  for (const char* unwanted : {"Expect:", "Content-Type:"})
    lines = curl_slist_append(lines, unwanted);
  for (const auto& [name, value] : ready.headers)
    lines = curl_slist_append(lines, fmt::format("{}: {}", name, value).c_str());
  const std::unique_ptr<curl_slist, void (*)(curl_slist*)> owned_lines(lines, curl_slist_free_all);

  CURL* const handle = handle_.get();
  const auto set = [&](CURLoption option, auto value) { curl_easy_setopt(handle, option, value); };
  curl_easy_reset(handle);
  set(CURLOPT_URL, ready.url.c_str());
  set(CURLOPT_PATH_AS_IS, 1L);  // A key may hold `..`.
  set(CURLOPT_HTTPHEADER, lines);
  set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
  set(CURLOPT_NOBODY, request.method == "HEAD" ? 1L : 0L);
  if (request.method == "PUT" || request.method == "POST") {
    set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.body.size()));
    set(CURLOPT_POSTFIELDS,
        request.body.empty() ? static_cast<const void*>("") : request.body.data());
  }
  if (!settings_.ca_bundle.empty()) set(CURLOPT_CAINFO, settings_.ca_bundle.c_str());
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_CONNECTTIMEOUT, seconds_to_connect);
  set(CURLOPT_LOW_SPEED_LIMIT, 1L);
  set(CURLOPT_LOW_SPEED_TIME, seconds_of_silence);
  set(CURLOPT_WRITEFUNCTION, take_body);
  set(CURLOPT_WRITEDATA, &response);

  if (const CURLcode code = curl_easy_perform(handle); code != CURLE_OK) {
    response.failure = fmt::format("{} ({})", curl_easy_strerror(code), ready.headers.at("host"));
    return may_pass(code);
  }
  curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &response.status);
  response.headers = headers_of(handle);
  response.failure = failure_in(request, response);
  if (response.failure.empty()) return false;
  if (const std::string& region = response.headers["x-amz-bucket-region"];
      !region.empty() && region != settings_.region)
    response.failure += fmt::format("; set AWS_REGION={}", region);
  if (response.status == 403)
    response.failure +=
        settings_.access_key.empty() ? "; no AWS credentials were found" : "; access is denied";
  return response.status >= 500 || response.status == 429 || response.status == 200 ||
         response.failure.starts_with("RequestTimeout");
}

S3Response S3Client::send(const S3Request& request, int tries) {
  const std::lock_guard lock(mutex_);
  for (auto wait = first_wait;; wait *= 2) {
    S3Response response;
    if (!try_once(request, response) || --tries == 0) return response;
    // At random, so that the workers of a job do not come back together.
    std::this_thread::sleep_for(wait / 2 + wait * (std::random_device()() % 100) / 200);
  }
}

S3Response S3Client::demand(const S3Request& request, std::string_view action,
                            const std::string& path) {
  S3Response response = send(request);
  if (!response.failure.empty()) fail_with(response, action, path);
  return response;
}

void fail_with(const S3Response& response, std::string_view action, const std::string& path) {
  throw IoError(fmt::format("cannot {} {}: {}", action, path, response.failure));
}

}  // namespace weft::net
