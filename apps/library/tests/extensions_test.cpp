#include "own_extensions.hpp"
#include "places.hpp"
#include "weft/check_options.hpp"

namespace weft::testing {
namespace {

Table climb(const Context& context, const RunOptions& options) {
  return context.graph(Ids{0, 1, 2}, Ids{1, 2, 3}).run(Stairs{}, options);
}

TEST_CASE("a context runs a program's own protocol and scheduler") {
  const RunOptions options{
      .engine = "hasty", .scheduler = "downward", .extensions = own_extensions()};
  const Table alone = climb(Context(Threads{1}), options);
  CHECK(column_of<std::uint64_t>(alone, alone.names().back()) == Ids{4, 3, 2, 1});
  for (const Context& context : contexts()) {
    const RunStats stats = climb(context, options).stats();
    CHECK(stats.engine == "hasty");
    CHECK(stats.counters.at("ran") == 4);
    CHECK_FALSE(stats.staleness.has_value());
    CHECK_REFUSED(climb(context, {.engine = "hasty"}), "--engine must be one of");
  }
}

TEST_CASE("a staleness picks the engine that bounds it, and no other takes one") {
  for (const Context& context : contexts()) {
    const RunStats stats = climb(context, {.staleness = 2}).stats();
    CHECK(stats.engine == "bounded");
    CHECK(stats.staleness == 2U);
    CHECK(stats.iterations > 0);
    CHECK_REFUSED(climb(context, {.engine = "locking", .staleness = 0}), "use --engine bounded");
  }
}

TEST_CASE("a check holds a protocol to what it declares") {
  CheckOptions options{
      .engine = "hasty", .seeds = 20, .in_process = true, .extensions = own_extensions()};
  CHECK(detail::check_algorithm(Stairs{}, options).violations == 0);
  options.extensions.protocols.front().declaration.isolation = protocol::Isolation::serializable;
  CHECK(detail::check_algorithm(Stairs{}, options).violations > 0);
}

TEST_CASE("a bad declaration is refused") {
  const Context context;
  const auto run_with = [&](const auto& change) {
    RunOptions options{.extensions = own_extensions()};
    change(options.extensions.protocols.front(), options.extensions);
    return climb(context, options);
  };
  using Own = protocol::AnyProtocol;
  for (const std::string name : {"", "two words", "-x", "a,b"}) {
    CHECK_REFUSED(run_with([&](Own& own, auto&) { own.declaration.name = name; }), "needs a name");
    CHECK_REFUSED(run_with([&](Own& own, auto&) { own.declaration.fault_points = {name}; }),
                  "needs a name");
    CHECK_REFUSED(run_with([&](Own&, Extensions& all) { all.schedulers.front().name = name; }),
                  "needs a name");
  }
  for (const std::string name : {"locking", "asynchronous"})
    CHECK_REFUSED(run_with([&](Own& own, auto&) { own.declaration.name = name; }), "is taken");
  CHECK_REFUSED(run_with([](const Own& own, Extensions& all) { all.protocols = {own, own}; }),
                "is taken");
  CHECK_REFUSED(run_with([](Own&, Extensions& all) { all.schedulers.front().name = "fifo"; }),
                "is taken");
  CHECK_REFUSED(run_with([](Own& own, auto&) { own.declaration.fault_points = {"a", "a"}; }),
                "is taken");
  CHECK_REFUSED(run_with([](Own& own, auto&) { own.make = {}; }), "no factory");
  CHECK_REFUSED(run_with([](Own&, Extensions& all) { all.schedulers.front().make = {}; }),
                "no factory");
}

}  // namespace
}  // namespace weft::testing
