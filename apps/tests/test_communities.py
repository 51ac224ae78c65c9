"""`leiden` and `louvain`, judged by igraph."""
import random
from pathlib import Path

import igraph
import pytest

from commands import PLACES, stats_of, weft

PROGRAMS = ["leiden", "louvain"]
TWO_TRIANGLES = "1 2 1\n2 3 1\n3 1 1\n3 4 20\n4 5 1\n5 6 1\n6 4 1\n"


def write_graph(kind):
    """Writes g.txt, with weights and without repeats."""
    random.seed(5)  # igraph draws from Python's generator.
    graph = {
        "blocks": lambda: igraph.Graph.SBM(900, [[0.15 if a == b else 0.008 for a in range(15)] for b in range(15)],
                                           [60] * 15),
        "hubs": lambda: igraph.Graph.Barabasi(1500, 3),
        "mesh": lambda: igraph.Graph.Lattice([40, 40], circular=False),
        "random": lambda: igraph.Graph.Erdos_Renyi(3000, m=60000),
        "wide": lambda: igraph.Graph.GRG(40000, 0.0145),
    }[kind]()
    graph.delete_vertices(graph.vs.select(_degree=0))
    graph.es["weight"] = [random.choice([0.1, 1, 2, 7]) for _ in range(graph.ecount())]
    Path("g.txt").write_text("".join(f"{a} {b} {w}\n" for (a, b), w in zip(graph.get_edgelist(), graph.es["weight"])))
    return graph


def communities_in(path="out.tsv"):
    heading, *lines = Path(path).read_text().splitlines()
    assert heading == "vertex\tcommunity"
    return [line.split("\t")[1] for line in lines]


def modularity_of(graph, membership, weights, resolution):
    """In some versions, `Graph.modularity` drops the resolution."""
    return igraph.GraphBase.modularity(graph, membership, weights and graph.es[weights], resolution)


def judge(graph, result, weights=None, resolution=1):
    """Checks out.tsv and the figures, and returns the modularity."""
    names = list(map(int, communities_in()))
    inner = graph.subgraph_edges([index for index, (a, b) in enumerate(graph.get_edgelist()) if names[a] == names[b]],
                                 delete_vertices=False)
    pieces = inner.connected_components()
    smallest = [min(piece) for piece in pieces]
    assert names == [smallest[piece] for piece in pieces.membership]
    assert result["communities"] == len(pieces) and result["largest"] == max(pieces.sizes())
    modularity = modularity_of(graph, pieces.membership, weights, resolution)
    assert result["modularity"] == pytest.approx(modularity, abs=1e-9)
    return modularity


def igraphs_modularity(graph, program, weights=None, resolution=1):
    if program == "leiden":
        found = graph.community_leiden("modularity", weights, resolution)
    else:
        found = graph.community_multilevel(weights, resolution=resolution)
    return modularity_of(graph, found.membership, weights, resolution)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("kind, weights, resolution", [("blocks", None, 1), ("hubs", "weight", 1), ("mesh", None, 3)])
def test_communities_are_connected_and_as_good_as_igraphs(kind, weights, resolution, program, place):
    graph = write_graph(kind)
    flags = f"--resolution {resolution} {'--weighted' if weights else ''} {place}"
    result = stats_of(f"run {program} g.txt {flags} -o out.tsv")["result"]
    assert judge(graph, result, weights, resolution) > igraphs_modularity(graph, program, weights, resolution) - 0.006


@pytest.mark.parametrize("program, workers", [("leiden", 1), ("louvain", 2)])
def test_a_graph_of_many_batches_has_one_answer_on_any_threads(program, workers):
    graph = write_graph("wide")
    job = f"run {program} g.txt --weighted --iterations 1 --workers {workers}"
    result = stats_of(f"{job} --threads 1 -o out.tsv")["result"]
    assert judge(graph, result, "weight") > igraphs_modularity(graph, program, "weight") - 0.006
    assert stats_of(f"{job} --threads 3 -o other.tsv")["result"] == result
    assert communities_in("other.tsv") == communities_in()


@pytest.mark.parametrize("workers", [1, 3])
def test_a_graph_that_contracts_to_nearly_as_many_edges(workers):
    graph = write_graph("random")
    result = stats_of(f"run leiden g.txt --iterations 2 --workers {workers} -o out.tsv")["result"]
    assert judge(graph, result) > igraphs_modularity(graph, "leiden") - 0.006


def test_more_iterations_never_lose_and_the_seed_counts():
    write_graph("hubs")
    one, two, six, other = (stats_of(f"run leiden g.txt --iterations {flags}")["result"]["modularity"]
                            for flags in ("1", "2", "6", "6 --seed 99"))
    assert one < two <= six != other


@pytest.mark.parametrize("place", ["--workers 3", "--sim cc1.4xlarge --workers 4"])
def test_a_crash_changes_nothing(place):
    write_graph("hubs")
    job = f"run leiden g.txt --iterations 4 {place}"
    result = stats_of(f"{job} -o out.tsv")["result"]
    stats = stats_of(f"{job} -o again.tsv --snapshot-dir snaps --snapshot-every 1us "
                     "--fault crash:worker=1,during=snapshot2")
    assert stats["recoveries"] == 1 and stats["result"] == result
    assert communities_in("again.tsv") == communities_in()


@pytest.mark.parametrize("program", ["leiden", "leiden --weighted --resolution 2", "louvain --weighted"])
def test_a_check_finds_no_violation(program):
    stats = stats_of(f"check {program} --seeds 25")
    assert stats["violations"] == 0 and stats["exercised"]["result"] >= 20


@pytest.mark.parametrize("place", ["--threads 2", "--sim c5n --workers 8"])
@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("text, flags, expected, modularity", [
    (TWO_TRIANGLES, "", "111444", 5 / 14),
    (TWO_TRIANGLES + "2 1 1\n4 3 20\n", "", "111444", 5 / 14),
    (TWO_TRIANGLES, "--weighted", "113355", 22 / 26 - (44**2 + 2 * 4**2) / 52**2),
    (TWO_TRIANGLES + "8 9 1\n", "--resolution 0", "11111188", 1),
    (TWO_TRIANGLES, "--resolution 100", "123456", -100 * 34 / 14**2),
    ("b c\nc d\nd b\nx a\n", "", "abbba", 3 / 8),
    ("1 1\n2 2\n1 2\n", "--keep-self-loops", "12", 1 / 6),
    ("1 1\n2 2\n", "", "12", 0),
    ("1 2 0\n2 3 0\n", "--weighted", "123", 0),
    ("1 2 1e-300\n3 4 1e-300\n", "--weighted", "1133", 0.5),
    ("1 2 1e200\n3 4 1e200\n", "--weighted", "1133", 0.5),
    ("1 2 -1\n", "", "11", 0),
])
def test_small_graphs_with_known_answers(text, flags, expected, modularity, program, place):
    Path("g.txt").write_text(text)
    result = stats_of(f"run {program} g.txt {flags} {place} -o out.tsv")["result"]
    assert "".join(communities_in()) == expected and result["modularity"] == pytest.approx(modularity)


@pytest.mark.parametrize("text, flags, cause", [
    ("1 2 1\n2 3 -1\n", "--weighted", "negative"),
    ("1 2 1e308\n2 3 1e308\n", "--weighted --workers 2", "scale them down"),
    ("1 2\n", "--resolution=-1", "--resolution"),
    ("1 2\n", "--resolution nan", "--resolution"),
    ("1 2\n", "--resolution inf", "--resolution"),
    ("1 2\n", "--iterations 0", "--iterations"),
    ("1 2\n", "--engine locking", "use --engine sync"),
])
def test_what_cannot_work_is_refused(text, flags, cause):
    Path("g.txt").write_text(text)
    assert cause in weft(f"run leiden g.txt {flags}", exit_code=2).stderr
