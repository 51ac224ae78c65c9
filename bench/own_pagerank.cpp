// PageRank as a user would first write it: in doubles, with no share, and a division on each edge.
#include <weft/weft.hpp>

namespace {

struct PageRank {
  struct Value {
    double rank;
    double links;
  };
  using Sum = double;
  static constexpr weft::Edges gather_edges = weft::Edges::in;
  static constexpr bool needs_supersteps = true;

  Value init(const weft::Vertex& vertex) const {
    return {1 / static_cast<double>(vertex.graph_size()), static_cast<double>(vertex.out_degree())};
  }
  Sum zero() const { return 0; }
  Sum gather(Value neighbor) const { return neighbor.rank / neighbor.links; }
  Sum sum(Sum a, Sum b) const { return a + b; }
  void apply(weft::Update<PageRank>& vertex, Value& value, Sum inflow) const {
    value.rank = 0.15 / static_cast<double>(vertex.graph_size()) + 0.85 * inflow;
    vertex.activate();
  }
  double output(Value value) const { return value.rank; }
};

}  // namespace

int main(int argc, char** argv) { return weft::main(argc, argv, PageRank{}); }
