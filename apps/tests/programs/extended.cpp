// A program with protocols and schedulers of its own. The variable VARIANT picks another program or
// other extensions.
#include <cstdlib>
#include <string_view>

#include "own_extensions.hpp"
#include "weft/weft.hpp"

namespace {

using weft::testing::Hasty;
using weft::testing::Stairs;

struct Forgetful {
  static void push(const weft::scheduler::Task& /*task*/) {}
  static std::optional<weft::scheduler::Task> pop() { return std::nullopt; }
};

/// It has a flag that Weft came to have too.
struct Aged {
  using Value = std::uint64_t;
  static constexpr weft::Writes writes = weft::Writes::neighbors;
  std::uint64_t staleness = 0;

  weft::Description describe() { return {"aged", "", {{"--staleness", &staleness, "Its own"}}}; }
  static Value init(const weft::Vertex& /*vertex*/) { return 0; }
  void update(weft::Scope<Aged>& scope) const { scope.write() = staleness; }
};

}  // namespace

int main(int argc, char** argv) {
  const char* const given =
      std::getenv("VARIANT");  // NOLINT(concurrency-mt-unsafe): no threads yet.
  const std::string_view variant = given != nullptr ? given : "";
  weft::Extensions extensions = weft::testing::own_extensions();
  if (variant == "plain") extensions = {};
  if (variant == "brittle") extensions.protocols = {weft::protocol::of<Hasty>(true)};
  if (variant == "twice") extensions.protocols.push_back(weft::protocol::of<Hasty>());
  if (variant == "forgetful")
    extensions.schedulers.push_back(weft::scheduler::of<Forgetful>("forgetful"));
  if (variant == "aged") return weft::main(argc, argv, Aged{}, extensions);
  return weft::main(argc, argv, Stairs{}, extensions);
}
