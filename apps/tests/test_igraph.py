"""Files go both ways between Weft and igraph, so that a reader and a writer cannot share a mistake."""
import random

import igraph
import pytest

from commands import weft

NAMES = [f"Zo{i} <{i}>" for i in range(12)]


def edges_of(graph, names, weights):
    pairs = [(names[a], names[b]) for a, b in graph.get_edgelist()]
    return sorted((*(pair if graph.is_directed() else sorted(pair)), weight) for pair, weight in zip(pairs, weights))


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("ending, label", [("gml", "label"), ("graphml", "id"), ("net", "id")])
def test_there_and_back(ending, label, directed):
    random.seed(1)
    graph = igraph.Graph.Erdos_Renyi(n=11, m=25, directed=directed)
    graph.add_vertex()
    # Not every release of igraph reads or writes the entities of GML.
    names = [f"v {i}" for i in range(12)] if ending == "gml" else NAMES
    graph.vs["id" if ending == "net" else "label"] = names
    graph.es["weight"] = [random.randrange(1, 40) / 4 for _ in graph.es]
    graph.write(f"theirs.{ending}")
    weft(f"convert theirs.{ending} --use-labels -o ours.{ending} --workers 2")
    back = igraph.read(f"ours.{ending}")
    found = back.vs[label if label in back.vs.attributes() else "name"]
    assert back.is_directed() == directed and sorted(found) == sorted(names)
    assert edges_of(back, found, back.es["weight"]) == edges_of(graph, names, graph.es["weight"])
