// PageRank as Pregel has it: each vertex sends its share along every out-edge, and adds up what it
// was sent. It never halts, so it needs --iterations.
#include <weft/weft.hpp>

namespace {

struct PageRank {
  using Value = double;
  using Message = double;
  static constexpr weft::Edges scatter_edges = weft::Edges::out;

  Value init(const weft::Vertex& /*vertex*/) const { return 1; }
  double share(const weft::Vertex& vertex, Value rank) const {
    return vertex.out_degree() == 0 ? 0 : rank / static_cast<double>(vertex.out_degree());
  }
  void apply(weft::Update<PageRank>& vertex, Value& rank) const {
    if (vertex.superstep() > 0) rank = 0.15 + 0.85 * vertex.message().value_or(0);
    vertex.scatter();
    vertex.activate();
  }
  Message scatter(double self, double /*neighbor*/) const { return self; }
  Message merge(Message a, Message b) const { return a + b; }
};

}  // namespace

int main(int argc, char** argv) { return weft::main(argc, argv, PageRank{}); }
