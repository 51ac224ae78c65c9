#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/detail/codec.hpp"
#include "weft/core/executor.hpp"
#include "weft/core/files.hpp"
#include "weft/core/random.hpp"

namespace weft {

class FilesRead;
class Messenger;

/// One worker of a run, real or simulated, as `prepare`, `step` and `conclude` see it. Those run on
/// every worker, on a fiber with a small stack: put heavy work in tasks of the executor, and
/// rethrow from `catch (...)`. All workers must make the collective calls together, in the same
/// order. What they exchange may have any type that a program's Value may have.
class Worker {
 public:
  explicit Worker(Messenger& messenger, FilesRead* files_read = nullptr)
      : messenger_(messenger), files_read_(files_read) {}

  /// From 0.
  std::uint32_t index() const;
  std::uint32_t count() const;
  Executor& executor() const;
  /// As `Executor::parallel_for`, for `task(i, lane)`. A lane is below `executor().threads()`, and
  /// has one task at a time, so it can pick scratch space. No result may depend on it.
  void run_in_lanes(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                    FunctionRef<void(std::size_t, unsigned)> task) const;
  /// A job resumes only if the files that `prepare` reads, here or by lines, are as they were.
  FileReader& files() const;
  /// The same on every worker. It follows from the run's seed and the purpose.
  RandomStream random(std::string_view purpose) const;

  /// Calls `visit` with each line of a text, however it was encoded or compressed, as UTF-8 without
  /// blanks at its ends, and with its number from 1. Throws InputError if it cannot be read.
  void for_each_line(const std::string& path,
                     FunctionRef<void(std::string_view, std::uint64_t)> visit) const;
  /// The same lines, less empty ones at the end.
  std::vector<std::string> read_lines(const std::string& path) const;

  /// Collective. Joins all workers' values in their order, by an associative `combine(T, T)`.
  template <class T, class Combine>
  T all_reduce(const T& value, const Combine& combine) const {
    return decode<T>(reduce_bytes(encode(value), [&](ByteView lower, ByteView higher) {
      return encode<T>(combine(decode<T>(lower), decode<T>(higher)));
    }));
  }

  /// Collective. Sends `outgoing[w]` to worker `w`. Returns what each worker sent here.
  template <class T>
  std::vector<std::vector<T>> exchange_lists(std::vector<std::vector<T>> outgoing) const {
    std::vector<Bytes> packed(count());
    for (std::uint32_t to = 0; to < outgoing.size(); ++to) {
      if (to != index() && !outgoing[to].empty())
        packed.at(to) = encode(std::exchange(outgoing[to], {}));
    }
    packed = exchange_bytes(std::move(packed));
    outgoing.resize(count());
    for (std::uint32_t from = 0; from < count(); ++from) {
      if (!packed[from].empty())
        outgoing[from] = decode<std::vector<T>>(std::exchange(packed[from], {}));
    }
    return outgoing;
  }

  /// Collective. The same as one list, in order of sender.
  template <class T>
  std::vector<T> exchange(std::vector<std::vector<T>> outgoing) const {
    outgoing = exchange_lists(std::move(outgoing));
    std::size_t size = 0;
    for (const std::vector<T>& list : outgoing) size += list.size();
    std::vector<T> items = std::move(outgoing[0]);
    items.reserve(size);
    for (std::uint32_t from = 1; from < count(); ++from) {
      for (T& item : std::exchange(outgoing[from], {})) items.push_back(std::move(item));
    }
    return items;
  }

  /// Collective. On worker 0, the items of all workers in their order. The others get none.
  template <class T>
  std::vector<T> gather_on_first(std::vector<T> items) const {
    std::vector<std::vector<T>> outgoing(1);
    outgoing[0] = std::move(items);
    return exchange(std::move(outgoing));
  }

  /// Collective. The same for every worker.
  template <class T>
  std::vector<T> all_gather(const std::vector<T>& items) const {
    return all_reduce(items, [](std::vector<T> lower, std::vector<T> higher) {
      for (T& item : higher) lower.push_back(std::move(item));
      return lower;
    });
  }

 private:
  Bytes reduce_bytes(Bytes value, FunctionRef<Bytes(ByteView, ByteView)> combine) const;
  /// Both lists are by worker.
  std::vector<Bytes> exchange_bytes(std::vector<Bytes> outgoing) const;

  Messenger& messenger_;
  FilesRead* files_read_;
};

}  // namespace weft
