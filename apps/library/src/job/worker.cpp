
#include "weft/worker.hpp"

#include <atomic>
#include <memory>

#include "job/files_read.hpp"
#include "weft/core/collectives.hpp"
#include "weft/io/text_file.hpp"

namespace weft {

std::uint32_t Worker::index() const { return raw(messenger_.self()); }
std::uint32_t Worker::count() const { return messenger_.workers(); }
Executor& Worker::executor() const { return messenger_.executor(); }

void Worker::run_in_lanes(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                          FunctionRef<void(std::size_t, unsigned)> task) const {
  const unsigned lanes = executor().threads();
  std::vector<std::atomic_flag> taken(lanes);
  executor().parallel_for(tasks, cost, [&](std::size_t i) {
    unsigned lane = 0;
    while (taken[lane].test_and_set()) lane = (lane + 1) % lanes;
    const auto give_back = [](std::atomic_flag* flag) { flag->clear(); };
    const std::unique_ptr<std::atomic_flag, decltype(give_back)> lease(&taken[lane]);
    task(i, lane);
  });
}

FileReader& Worker::files() const {
  return files_read_ != nullptr ? *files_read_ : messenger_.runtime().storage;
}
RandomStream Worker::random(std::string_view purpose) const {
  return messenger_.runtime().random.stream(purpose);
}

void Worker::for_each_line(const std::string& path,
                           FunctionRef<void(std::string_view, std::uint64_t)> visit) const {
  if (files_read_ != nullptr) files_read_->add(path);
  weft::for_each_line(messenger_.runtime(), path, visit);
}

std::vector<std::string> Worker::read_lines(const std::string& path) const {
  if (files_read_ != nullptr) files_read_->add(path);
  return weft::read_lines(messenger_.runtime(), path);
}

Bytes Worker::reduce_bytes(Bytes value, FunctionRef<Bytes(ByteView, ByteView)> combine) const {
  return all_reduce_bytes(messenger_, std::move(value), combine);
}

std::vector<Bytes> Worker::exchange_bytes(std::vector<Bytes> outgoing) const {
  std::vector<Bytes> incoming(count());
  for (const Message& message : all_to_all(messenger_, std::move(outgoing)))
    incoming[raw(message.from)].assign(message.body().begin(), message.body().end());
  return incoming;
}

}  // namespace weft
