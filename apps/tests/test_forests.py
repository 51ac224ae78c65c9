"""`spanning-forest`, against igraph."""
import math
import random
from pathlib import Path

import igraph
import pytest

from commands import PLACES, stats_of, weft


def write_edges(edges):
    Path("g.txt").write_text("".join(f"{a}\t{b}\t{weight!r}\n" for a, b, weight in edges))


def forest_of(options=""):
    """Its edges, and its figures."""
    result = stats_of(f"run spanning-forest g.txt {options} -o out.tsv")["result"]
    header, *rows = (line.split("\t") for line in Path("out.tsv").read_text().splitlines())
    assert header == ["source", "target", "weight"]
    return [(a, b, float(weight)) for a, b, weight in rows], result


def random_edges(weight, name=str):
    random.seed(5)
    return [(name(random.randrange(3000)), name(random.randrange(3000)), weight()) for _ in range(4000)]


def grid(side):
    return [(str(v), str(v + step), 1) for v in range(side * (side - 1)) for step in (1, side)]


GRAPHS = {
    "reals of both signs": lambda: random_edges(lambda: random.uniform(-1, 1) * 10 ** random.randrange(6)),
    "many ties, and names": lambda: random_edges(lambda: random.randrange(3), "v {}".format),
    "wide ids": lambda: random_edges(random.random, lambda v: str(v * 2 ** 52 + 1)),
    "a grid of equal weights": lambda: grid(150),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_the_forest_is_as_light_as_igraphs_and_the_same_everywhere(kind):
    edges = GRAPHS[kind]()
    write_edges(edges)
    found, result = forest_of("--threads 1")
    graph = igraph.Graph.TupleList(edges, weights=True)
    lightest = graph.spanning_tree(weights="weight").es["weight"]
    assert sorted(weight for _, _, weight in found) == sorted(lightest)
    assert set(found) <= set(edges) | {(b, a, weight) for a, b, weight in edges}
    forest = igraph.Graph.TupleList(found, weights=True)
    assert forest.ecount() == forest.vcount() - len(forest.components())
    assert result == {"weight": pytest.approx(math.fsum(lightest), rel=1e-15), "edges": len(lightest),
                      "trees": len(graph.components())}
    for place in PLACES:
        assert forest_of(place) == (found, result)


def test_ties_go_to_the_lowest_ids_and_loops_and_repeats_change_nothing():
    write_edges([(3, 2, 1), (2, 1, 1), (1, 3, 1), (4, 4, -5), (3, 4, 9), (4, 3, 2), (5, 5, 1)])
    for options in ("", "--keep-duplicates --keep-self-loops --workers 2"):
        found, result = forest_of(options)
        assert sorted(found) == [("1", "2", 1), ("1", "3", 1), ("3", "4", 2)]
        assert result == {"weight": 4, "edges": 3, "trees": 2}


@pytest.mark.parametrize("place", ["--workers 1 --sim c5n", "--workers 3", "--workers 4 --sim c5n"])
def test_a_crash_loses_no_edge(place):
    write_edges([(a, b, weight) for (a, b, _), (_, _, weight) in zip(grid(40), random_edges(random.random))])
    calm = forest_of()[0]
    stats = stats_of(f"run spanning-forest g.txt {place} --snapshot-dir snaps --snapshot-every 1us "
                     "--fault slow:factor=100 --fault crash:worker=0,during=snapshot2 -o crashed.tsv")
    assert stats["recoveries"] == 1 and stats["restored_updates"] > 0
    assert len(calm) > 1500 and Path("crashed.tsv").read_text() == Path("out.tsv").read_text()


def test_what_cannot_work_is_refused():
    write_edges([(1, 2, 1.5e308), (2, 3, 1.5e308)])
    assert "too large" in weft("run spanning-forest g.txt -o out.tsv", exit_code=2).stderr
    assert not Path("out.tsv").exists()
    assert "--iterations" in weft("run spanning-forest g.txt --iterations 2", exit_code=2).stderr
    write_edges([(1, 2, 1), (2, 3, math.nan)])
    assert "finite" in weft("run spanning-forest g.txt --weight 3", exit_code=2).stderr


def test_check_compares_it_with_kruskals():
    stats = stats_of("check spanning-forest --seeds 50")
    assert stats["violations"] == 0 and stats["exercised"]["result"] >= 45
