#include "recommenders/test_users.hpp"

#include <map>

namespace weft::algorithms {

std::vector<TestUser> test_users_of(const Worker& worker, const GraphPart& graph,
                                    const std::vector<const Pairs*>& files) {
  std::vector<TestUser> users;
  std::map<std::uint64_t, std::size_t> places;
  std::map<std::pair<Side, std::string_view>, std::uint64_t> strangers;
  for (const Pairs* file : files) {
    const std::vector<std::optional<std::uint64_t>> found = graph.find(file->names);
    worker.executor().run(100 * file->names.size() + 20 * file->rows.size(), [&] {
      std::vector<std::uint64_t> ids;
      ids.reserve(file->names.size());
      for (const auto& [side, name] : file->names) {
        // An id of the other side is surely none of this side's.
        const std::uint64_t unused = on_side(side, strangers.size()) ^ 1;
        const std::optional<std::uint64_t> id = found[ids.size()];
        ids.push_back(id ? *id : strangers.try_emplace({side, name}, unused).first->second);
      }
      for (const auto [user, item, weight] : file->rows) {
        const auto [place, is_new] = places.try_emplace(ids[user], users.size());
        if (is_new) users.push_back({ids[user]});
        users[place->second].rows.push_back(
            {ids[item], file->has_times ? TimedRating::in(weight).rating : weight});
      }
    });
  }
  return users;
}

std::vector<TestUser> send_to_masters(const Worker& worker, const GraphPart& graph,
                                      std::vector<TestUser> users) {
  using Address = std::pair<std::uint64_t, std::uint32_t>;
  if (worker.count() == 1) return users;
  const auto home_of = [&](std::uint64_t id) { return mix(id) % worker.count(); };
  const auto send = [&](const auto& worker_of) {
    std::vector<std::vector<TestUser>> parts(worker.count());
    worker.executor().run(30 * users.size(), [&] {
      for (TestUser& user : users) parts[worker_of(user.id)].push_back(std::move(user));
    });
    users = worker.exchange(std::move(parts));
  };
  std::vector<std::vector<Address>> own(worker.count());
  worker.executor().run(graph.masters(), [&] {
    for (const LocalId user : graph.masters_on(Side::source))
      own[home_of(graph.id(user))].emplace_back(graph.id(user), worker.index());
  });
  std::vector<Address> addresses = worker.exchange(std::move(own));
  worker.executor().run(20 * addresses.size(), [&] { std::ranges::sort(addresses); });
  send(home_of);
  send([&](std::uint64_t id) {
    const auto found = std::ranges::lower_bound(addresses, id, {}, &Address::first);
    return found != addresses.end() && found->first == id ? found->second : worker.index();
  });
  return users;
}

}  // namespace weft::algorithms
