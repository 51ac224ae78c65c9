#include "cuts/replica_sets.hpp"

#include <fmt/core.h>

#include "weft/core/check.hpp"

namespace weft {
namespace {

constexpr std::uint64_t most_bytes = std::uint64_t{16} << 30;

}  // namespace

ReplicaSets::ReplicaSets(std::size_t vertices, std::uint32_t parts) : words_((parts + 63) / 64) {
  if (vertices * words_ * sizeof(std::uint64_t) > most_bytes) {
    throw InputError(fmt::format(
        "a greedy cut of {} vertices into {} parts needs more than {} GiB on one worker; use fewer "
        "parts, or --partition grid",
        vertices, parts, most_bytes >> 30));
  }
  bits_.assign(vertices * words_, 0);
}

SharedReplicaSets::SharedReplicaSets(Messenger& messenger,
                                     const Rendezvous<std::uint64_t>& rendezvous,
                                     std::uint32_t parts)
    : messenger_(messenger),
      rendezvous_(rendezvous),
      at_home_(rendezvous.at_home().size(), parts) {}

void SharedReplicaSets::merge(ReplicaSets& own, std::span<const std::uint32_t> vertices) {
  Executor& executor = messenger_.executor();
  const Work own_work = vertices.size() * (4 + own.words());
  std::vector<Writer> writers(messenger_.workers());
  executor.run(own_work, [&] {
    std::uint32_t home = 0;
    for (const std::uint32_t vertex : vertices) {
      while (vertex >= rendezvous_.first_key(home + 1)) ++home;
      writers[home].put(static_cast<std::uint32_t>(vertex - rendezvous_.first_key(home)));
      writers[home].put_each<std::uint64_t>(own.of(vertex));
    }
  });

  const std::vector<Message> requests = all_to_all(messenger_, finish_each(std::move(writers)));
  std::vector<Writer> answers(messenger_.workers());
  executor.run(bytes_in(requests), [&] {
    std::vector<std::pair<WorkerId, std::uint32_t>> asked;
    for (const Message& request : requests) {
      const std::span<const std::uint32_t> places = rendezvous_.places(request.from);
      for (Reader reader(request.body()); !reader.at_end();) {
        const auto index = reader.take<std::uint32_t>();
        check(index < places.size(), "a loader asks only for its own vertices");
        asked.emplace_back(request.from, places[index]);
        for (std::uint64_t& word : at_home_.of(places[index])) word |= reader.take<std::uint64_t>();
      }
    }
    for (const auto& [loader, place] : asked)
      answers[raw(loader)].put_each<std::uint64_t>(at_home_.of(place));
  });

  const std::vector<Message> replies = all_to_all(messenger_, finish_each(std::move(answers)));
  check(bytes_in(replies) == vertices.size() * own.words() * sizeof(std::uint64_t),
        "each vertex that was asked for is answered");
  executor.run(own_work, [&] {
    auto vertex = vertices.begin();
    for (const Message& reply : replies) {
      for (Reader reader(reply.body()); !reader.at_end();) reader.get_each(own.of(*vertex++));
    }
  });
}

}  // namespace weft
