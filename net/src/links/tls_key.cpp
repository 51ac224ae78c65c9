#include "links/tls_key.hpp"

#include "asio.hpp"

#include <boost/asio/ssl/context.hpp>

#include "weft/core/error.hpp"

namespace weft::net {
namespace {

// Whoever records a handshake can try secrets against it, so each try is made slow.
constexpr int derivation_rounds = 100'000;
constexpr std::array<unsigned char, 4> identity{'w', 'e', 'f', 't'};
constexpr std::array<unsigned char, 2> aes_128_gcm_sha256{0x13, 0x01};
constexpr std::size_t key_bytes = 32;

int slot_of_key() {
  static const int slot = SSL_CTX_get_ex_new_index(0, nullptr, nullptr, nullptr, nullptr);
  return slot;
}

/// OpenSSL takes a pre-shared key in the form of a session to resume.
int make_session(SSL* link, SSL_SESSION** made) {
  const auto* key =
      static_cast<const unsigned char*>(SSL_CTX_get_ex_data(SSL_get_SSL_CTX(link), slot_of_key()));
  std::unique_ptr<SSL_SESSION, void (*)(SSL_SESSION*)> session(SSL_SESSION_new(), SSL_SESSION_free);
  if (!session || SSL_SESSION_set1_master_key(session.get(), key, key_bytes) != 1 ||
      SSL_SESSION_set_cipher(session.get(), SSL_CIPHER_find(link, aes_128_gcm_sha256.data())) !=
          1 ||
      SSL_SESSION_set_protocol_version(session.get(), TLS1_3_VERSION) != 1)
    return 0;
  *made = session.release();
  return 1;
}

}  // namespace

TlsKey::TlsKey(std::string_view secret)
    : context_(std::make_unique<asio::ssl::context>(asio::ssl::context::tlsv13)) {
  static_assert(sizeof key_ == key_bytes);
  SSL_CTX* const context = context_->native_handle();
  if (PKCS5_PBKDF2_HMAC(secret.data(), static_cast<int>(secret.size()), identity.data(),
                        identity.size(), derivation_rounds, EVP_sha256(), key_bytes,
                        key_.data()) != 1 ||
      SSL_CTX_set_ex_data(context, slot_of_key(), key_.data()) != 1 ||
      SSL_CTX_set_ciphersuites(context, "TLS_AES_128_GCM_SHA256") != 1 ||
      SSL_CTX_set_num_tickets(context, 0) != 1)
    throw Error("this host's OpenSSL cannot set up TLS 1.3 with a pre-shared key");
  SSL_CTX_set_psk_use_session_callback(
      context, [](SSL* link, const EVP_MD*, const unsigned char** name, std::size_t* size,
                  SSL_SESSION** session) {
        *name = identity.data();
        *size = identity.size();
        return make_session(link, session);
      });
  SSL_CTX_set_psk_find_session_callback(
      context, [](SSL* link, const unsigned char*, std::size_t, SSL_SESSION** session) {
        return make_session(link, session);
      });
}

TlsKey::~TlsKey() { OPENSSL_cleanse(key_.data(), key_.size()); }

}  // namespace weft::net
