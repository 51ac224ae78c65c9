#include "operate/metrics.hpp"

#include <fmt/core.h>

#include <atomic>

#include "operate/log.hpp"
#include "weft/net/page_server.hpp"
#include "weft/net/shared_array.hpp"

namespace weft {
namespace {

struct Gauge {
  const char* name;
  const char* type;
  const char* help;
  std::uint64_t JobStatus::* field;
};

constexpr std::array<Gauge, 5> figures{{
    {"weft_updates_total", "counter", "Updates that the worker has run.", &JobStatus::updates},
    {"weft_supersteps_total", "counter", "Supersteps or sweeps.", &JobStatus::supersteps},
    {"weft_sent_bytes_total", "counter", "Bytes that the worker has sent in this attempt.",
     &JobStatus::bytes_sent},
    {"weft_snapshots_total", "counter", "Snapshots that the job has begun.", &JobStatus::snapshots},
    {"weft_recoveries_total", "counter", "Recoveries of the job.", &JobStatus::recoveries},
}};

std::vector<std::uint16_t> ports_to_try(std::uint16_t first, const Place& place) {
  std::vector<std::uint16_t> ports{first};
  if (!place.member || place.workers == 1) return ports;
  // More than there are workers, since two that ask for a port at once may both be refused.
  const std::uint32_t last = std::min<std::uint32_t>(first + 2 * place.workers, UINT16_MAX);
  for (std::uint32_t port = first + 1; port <= last; ++port) {
    if (port != place.member->coordinator.port) ports.push_back(static_cast<std::uint16_t>(port));
  }
  return ports;
}

}  // namespace

Metrics::Metrics(const net::Address& address, const Place& place)
    : first_(place.member ? place.member->self : WorkerId{0}),
      count_(place.member ? 1 : place.workers),
      figures_(net::shared_array<std::uint64_t>(count_ * figures.size())) {
  std::string failure;
  for (const std::uint16_t port : ports_to_try(address.port, place)) {
    try {
      server_ = net::serve_page({address.host, port}, "/metrics", [this] { return page(); });
      if (!failure.empty())
        warn(
            fmt::format("{}; worker {} serves its metrics on port {}", failure, raw(first_), port));
      return;
    } catch (const IoError& error) {
      if (failure.empty()) failure = fmt::format("--metrics: {}", error.what());
    }
  }
  throw InputError(failure);
}

void Metrics::update(const JobStatus& status) const {
  std::uint64_t* number = figures_.get() + (raw(status.worker) - raw(first_)) * figures.size();
  for (const Gauge& figure : figures)
    std::atomic_ref(*number++).store(status.*figure.field, std::memory_order_relaxed);
}

std::string Metrics::page() const {
  std::string text;
  for (std::size_t i = 0; i < figures.size(); ++i) {
    const auto& [name, type, help, field] = figures[i];
    text += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
    for (std::uint32_t row = 0; row < count_; ++row) {
      text += fmt::format("{}{{worker=\"{}\"}} {}\n", name, raw(first_) + row,
                          std::atomic_ref(figures_.get()[row * figures.size() + i]).load());
    }
  }
  return text;
}

}  // namespace weft
