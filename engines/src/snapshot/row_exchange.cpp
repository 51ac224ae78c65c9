// Neither the reader of a row nor the worker that needs it knows the other, so they meet at a
// worker that the row's key picks.
//
//   rows       reader -> meeting place    oldest first
//   keys       holder -> meeting place
//   answers    meeting place -> holder    the newest row of each key, in the order asked
#include "snapshot/row_exchange.hpp"

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/numbering.hpp"

namespace weft {
namespace {

/// The newest row of each key, in the messages that brought them.
class RowIndex {
 public:
  void add(ByteView rows) {
    Array<ByteView> places;
    Array<Datum> keys;
    for (Reader in(rows); !in.at_end();) {
      const std::byte* start = in.consume(0);
      keys.push_back(take_row(in).key);
      places.emplace_back(start, in.consume(0));
    }
    const Array<std::uint64_t> numbers = number(keys);
    for (std::size_t i = 0; i < keys.size(); ++i) rows_[numbers[i]] = places[i];
  }

  void answer(ByteView asked, Writer& out) {
    Array<Datum> keys;
    for (Reader in(asked); !in.at_end();) keys.push_back(in.take<Datum>());
    for (const std::uint64_t found : number(keys)) {
      check(!rows_[found].empty(), "a snapshot has a row for each vertex and edge");
      out.put_each(rows_[found]);
    }
  }

 private:
  Array<std::uint64_t> number(const Array<Datum>& keys) {
    Array<std::uint64_t> numbers(keys.size());
    std::ranges::transform(keys, numbers.begin(), hash_of);
    numbering_.replace_hashes(
        numbers, [&](std::size_t i, std::uint32_t known) { return keys_[known] == keys[i]; },
        [&](std::size_t i) { keys_.push_back(keys[i]); });
    rows_.resize(keys_.size());
    return numbers;
  }

  Numbering numbering_;
  Array<Datum> keys_;
  std::vector<ByteView> rows_;
};

}  // namespace

std::size_t RowExchange::meeting_place(const Datum& key) const {
  return scale_down(hash_of(key), messenger_.workers());
}

std::vector<History> RowExchange::read(const std::string& folder, const Manifest& manifest) {
  std::vector<History> histories;
  for (std::size_t i = raw(messenger_.self()); i < manifest.chains.size();
       i += messenger_.workers()) {
    const ChainReader chain(messenger_.runtime().storage, folder, manifest.chains[i]);
    messenger_.executor().run(2 * bytes_of(manifest.chains[i]), [&] {
      std::ranges::move(
          chain.read([&](const Row& row) { put_row(rows_[meeting_place(row.key)], row); }),
          std::back_inserter(histories));
    });
  }
  return histories;
}

void RowExchange::deliver(const LocalGraph& graph, std::span<const Datum> edges,
                          FunctionRef<void(std::uint64_t, const Row&)> set) {
  Executor& executor = messenger_.executor();
  const std::size_t masters = graph.master_count;
  const std::size_t count = masters + edges.size();
  const auto key_at = [&](std::size_t row) {
    return row < masters ? Datum{raw(graph.ids[row])} : edges[row - masters];
  };
  std::vector<Writer> answers(messenger_.workers());
  {
    const std::vector<Message> rows = all_to_all(messenger_, finish_each(std::move(rows_)));
    std::vector<Writer> keys(messenger_.workers());
    executor.run(10 * count, [&] {
      for (std::size_t row = 0; row < count; ++row)
        keys[meeting_place(key_at(row))].put(key_at(row));
    });
    const std::vector<Message> asked = all_to_all(messenger_, finish_each(std::move(keys)));
    executor.run(2 * (bytes_in(rows) + bytes_in(asked)), [&] {
      RowIndex index;
      for (const Message& message : rows) index.add(message.body());
      for (const Message& message : asked) index.answer(message.body(), answers[raw(message.from)]);
    });
  }
  const std::vector<Message> answered = all_to_all(messenger_, finish_each(std::move(answers)));
  executor.run(20 * count, [&] {
    std::vector<Reader> sources(messenger_.workers(), Reader({}));
    for (const Message& message : answered) sources[raw(message.from)] = Reader(message.body());
    for (std::size_t row = 0; row < count; ++row)
      set(row, take_row(sources[meeting_place(key_at(row))]));
  });
}

}  // namespace weft
