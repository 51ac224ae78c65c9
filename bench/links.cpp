// Weft's links against bare sockets and bare OpenSSL, between two threads over the loopback. Each
// iteration times both sides in turn, and the counters are medians over the iterations.
#include <benchmark/benchmark.h>
#include <netinet/tcp.h>

#include <boost/asio/ssl/context.hpp>
#include <thread>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "worker.hpp"

namespace weft::net {
namespace {

constexpr std::size_t piece_bytes = std::size_t{320} << 10;
constexpr std::size_t pieces = 3000;
constexpr int round_trips = 10'000;

double seconds_of(FunctionRef<void()> work) {
  const HostClock::time_point start = HostClock::now();
  work();
  return to_seconds(HostClock::now() - start);
}

/// One end of a blocking socket, under OpenSSL if there is a key.
class BareEnd {
 public:
  BareEnd(int socket, const TlsKey* key, bool is_caller)
      : socket_(socket),
        tls_(key != nullptr ? SSL_new(key->context().native_handle()) : nullptr, SSL_free) {
    const int on = 1;
    ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (!tls_) return;
    SSL_set_fd(tls_.get(), socket);
    check((is_caller ? SSL_connect : SSL_accept)(tls_.get()) == 1, "the handshake succeeds");
  }

  void write(ByteView bytes) const {
    if (!tls_) return socket_.write(bytes, "a socket");
    check(SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size())) > 0,
          "a write succeeds");
  }
  void read(std::span<std::byte> into) const {
    while (!into.empty()) {
      const ssize_t count = tls_ ? SSL_read(tls_.get(), into.data(), static_cast<int>(into.size()))
                                 : ::read(socket_.number(), into.data(), into.size());
      check(count > 0, "a read succeeds");
      into = into.subspan(count);
    }
  }

 private:
  Descriptor socket_;
  std::unique_ptr<SSL, void (*)(SSL*)> tls_;
};

/// The seconds that the listener's side takes.
double time_bare(const TlsKey* key, FunctionRef<void(const BareEnd&, bool)> side) {
  const Listener listener = listen_at({"127.0.0.1"});
  const std::jthread caller([&] {
    const asio::ip::tcp::endpoint end(asio::ip::address_v4::loopback(), listener.address.port);
    const int socket = ::socket(AF_INET, SOCK_STREAM, 0);
    check(::connect(socket, end.data(), static_cast<socklen_t>(end.size())) == 0, "it connects");
    side(BareEnd(socket, key, true), true);
  });
  const BareEnd own(::accept(listener.socket.number(), nullptr, nullptr), key, false);
  return seconds_of([&] { side(own, false); });
}

/// The seconds that worker 0 takes.
double time_weft(const TlsKey* key, FunctionRef<void(Runtime&)> side) {
  LocalMesh mesh(2);
  mesh.plan.key = key;
  mesh.plan.patience = std::chrono::minutes(1);
  std::array<double, 2> seconds{};
  const auto work = [&](std::uint32_t self) {
    ProcessSupervisor supervisor;
    run_worker({2}, {mesh.plan, WorkerId{self}, std::move(mesh.listeners[self])}, supervisor,
               [&](Runtime& runtime) { seconds.at(self) = seconds_of([&] { side(runtime); }); });
  };
  const std::jthread other(work, 1);
  work(0);
  return seconds[0];
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// `figure` turns seconds into what is reported.
void compare(benchmark::State& state, FunctionRef<double(double)> figure,
             FunctionRef<double(const TlsKey*)> bare, FunctionRef<double(const TlsKey*)> ours) {
  const TlsKey key("the secret of the benchmark");
  std::map<std::string, std::vector<double>> samples;
  while (state.KeepRunning()) {
    const TlsKey* const used = state.range(0) != 0 ? &key : nullptr;
    const double below = samples["bare"].emplace_back(figure(bare(used)));
    const double above = samples["weft"].emplace_back(figure(ours(used)));
    samples["weft_over_bare"].push_back(above / below);
  }
  for (const auto& [name, values] : samples) state.counters[name] = median(values);
}

/// Whole messages, from the sender's memory to the receiver's, in GB a second.
void link_bulk(benchmark::State& state) {
  const auto bare = [](const BareEnd& end, bool sends) {
    Bytes piece(piece_bytes);
    for (std::size_t i = 0; i < pieces; ++i) sends ? end.write(piece) : end.read(piece);
  };
  const auto ours = [](Runtime& runtime) {
    Messenger messenger(runtime);
    const Tag tag = messenger.next_tag();
    for (std::size_t i = 0; i < pieces; ++i) {
      if (messenger.self() == WorkerId{1}) messenger.send(WorkerId{0}, tag, Bytes(piece_bytes));
      if (messenger.self() == WorkerId{0})
        benchmark::DoNotOptimize(messenger.receive(WorkerId{1}, tag));
    }
  };
  compare(
      state,
      [](double seconds) { return static_cast<double>(pieces * piece_bytes) / seconds / 1e9; },
      [&](const TlsKey* key) { return time_bare(key, bare); },
      [&](const TlsKey* key) { return time_weft(key, ours); });
}

/// A barrier against a round trip of one byte without TLS, in microseconds.
void link_barrier(benchmark::State& state) {
  const auto bare = [](const BareEnd& end, bool begins) {
    std::byte byte{};
    for (int i = 0; i < 2 * round_trips; ++i)
      (i % 2 == 0) == begins ? end.write(room_of(byte)) : end.read(room_of(byte));
  };
  const auto ours = [](Runtime& runtime) {
    Messenger messenger(runtime);
    for (int i = 0; i < round_trips; ++i) barrier(messenger);
  };
  compare(
      state, [](double seconds) { return seconds / round_trips * 1e6; },
      [&](const TlsKey*) { return time_bare(nullptr, bare); },
      [&](const TlsKey* key) { return time_weft(key, ours); });
}

void link_cases(benchmark::internal::Benchmark* cases) {
  cases->ArgName("tls")->DenseRange(0, 1)->Iterations(9)->Unit(benchmark::kSecond);
}
BENCHMARK(link_bulk)->Apply(link_cases);
BENCHMARK(link_barrier)->Apply(link_cases);

}  // namespace
}  // namespace weft::net
