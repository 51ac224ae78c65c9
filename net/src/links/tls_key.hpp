#pragma once

#include <array>
#include <memory>
#include <string_view>

namespace boost::asio::ssl {
class context;  // NOLINT(readability-identifier-naming): it is Asio's.
}

namespace weft::net {

/// TLS 1.3 with a pre-shared key that is derived from the job's secret, and fresh session keys by
/// Diffie-Hellman. There are no certificates.
class TlsKey {
 public:
  explicit TlsKey(std::string_view secret);
  TlsKey(const TlsKey&) = delete;
  TlsKey& operator=(const TlsKey&) = delete;
  ~TlsKey();

  boost::asio::ssl::context& context() const { return *context_; }

 private:
  std::array<unsigned char, 32> key_{};
  std::unique_ptr<boost::asio::ssl::context> context_;
};

}  // namespace weft::net
