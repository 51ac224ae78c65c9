"""The centralities, against igraph and numpy."""
import math
import random
import re
from pathlib import Path

import igraph
import numpy as np
import pytest

from commands import PLACES, stats_of, wait_for, weft

SEARCHES = ["betweenness", "closeness", "harmonic"]
ALL = [*SEARCHES, "eigenvector", "katz", "hits", "degree"]


def write(graph):
    """A loop keeps a vertex that has no edge."""
    weights = graph.es["weight"] if graph.is_weighted() else [1] * graph.ecount()
    rows = [f"{a} {b} {weight}\n" for (a, b), weight in zip(graph.get_edgelist(), weights)]
    Path("in.txt").write_text("".join(rows + [f"{v.index} {v.index} 1\n" for v in graph.vs.select(_degree=0)]))
    return "in.txt" if graph.is_directed() else "in.txt --undirected"


def run(arguments):
    header, *rows = (line.split("\t") for line in weft(f"run {arguments} -o -").stdout.splitlines())
    return dict(zip(header[1:], np.array(rows, dtype=float).T[1:]))


def weighed(graph):
    graph.es["weight"] = [random.randrange(1, 9) / 2 for _ in graph.es]
    return graph


def tangle(directed):
    """Shallow, with a second component and a lone vertex."""
    random.seed(1)
    graph = igraph.Graph.Erdos_Renyi(n=150, m=500, directed=directed)
    graph.add_vertices(4)
    graph.add_edges([(150, 151), (151, 152)])
    return weighed(graph)


def strip(directed):
    """So deep that the sources are searched apart."""
    random.seed(2)
    return weighed(igraph.Graph.Lattice([60, 2], circular=False, directed=directed, mutual=False))


def by_paths(graph, weights):
    n = graph.vcount()
    distances = np.array(graph.distances(weights=weights), dtype=float)
    is_reached = np.isfinite(distances) & ~np.eye(n, dtype=bool)
    reached, total = is_reached.sum(axis=0), np.where(is_reached, distances, 0).sum(axis=0)
    pairs = (n - 1) * (n - 2) / (1 if graph.is_directed() else 2)
    return {"betweenness": np.array(graph.betweenness(weights=weights)) / pairs,
            "closeness": reached ** 2 / (n - 1) / np.where(total > 0, total, 1),
            "harmonic": np.array(graph.harmonic_centrality(mode="in", weights=weights, normalized=False))}


def by_algebra(graph, weights, alpha):
    matrix = np.array(graph.get_adjacency(attribute=weights).data, dtype=float)
    eigenvalues, vectors = np.linalg.eig(matrix.T)
    katz = np.linalg.solve(np.eye(len(matrix)) - alpha * matrix.T, np.ones(len(matrix)))
    left, _, right = np.linalg.svd(matrix)
    return {"eigenvector": abs(vectors[:, eigenvalues.real.argmax()]), "katz": katz / np.linalg.norm(katz),
            "hub": left[:, 0] / left[:, 0].sum(), "authority": right[0] / right[0].sum(),
            "in_degree": graph.indegree(), "out_degree": graph.outdegree()}


def assert_columns(found, expected, **tolerances):
    assert list(found) == list(expected)
    for name, column in expected.items():
        assert found[name] == pytest.approx(column, **tolerances), name


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("weights", [None, "weight"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("shape", [tangle, strip])
def test_those_of_shortest_paths(shape, directed, weights, place):
    graph = shape(directed)
    found = run(f"{','.join(SEARCHES)} {write(graph)} {'--weighted' if weights else ''} {place}")
    assert_columns(found, by_paths(graph, weights), rel=1e-9)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("weights", [None, "weight"])
@pytest.mark.parametrize("directed", [True, False])
def test_those_of_the_matrix(directed, weights, place):
    graph = tangle(directed)
    found = run(f"eigenvector,katz,hits,degree {write(graph)} --alpha 0.04 {'--weighted' if weights else ''} {place}")
    assert_columns(found, by_algebra(graph, weights, 0.04), rel=2e-6, abs=1e-7)


def test_the_eigenvector_of_a_long_path_is_a_sine():
    stats = stats_of(f"run eigenvector {write(igraph.Graph.Ring(500, circular=False))}")
    assert stats["result"] == {"eigenvalue": pytest.approx(2 * math.cos(math.pi / 501), rel=1e-12), "converged": True}
    sine = np.sin(np.arange(1, 501) * math.pi / 501)
    assert run("eigenvector in.txt --undirected")["eigenvector"] == pytest.approx(sine / np.linalg.norm(sine), abs=1e-5)


@pytest.mark.parametrize("options", ["", "--weighted"])
def test_a_sample_follows_from_the_seed_alone(options):
    job = f"{','.join(SEARCHES)} {write(tangle(False))} {options} --samples 70"
    first = run(f"{job} --threads 1")
    assert_columns(run(f"{job} --threads 3"), first, rel=0, abs=0)
    for change in ("--workers 3", "--sim c5n --workers 4", "--batch 5"):
        assert_columns(run(f"{job} {change}"), first, rel=1e-12)
    assert run(f"{job} --seed 5")["harmonic"] != pytest.approx(first["harmonic"], rel=1e-3)


def test_samples_centre_on_the_exact_values():
    graph = tangle(False)
    job, exact = f"{','.join(SEARCHES)} {write(graph)}", by_paths(graph, None)
    estimates = [run(f"{job} --samples 50 --seed {seed}") for seed in range(20)]
    for name in SEARCHES:
        mean = np.mean([estimate[name] for estimate in estimates], axis=0)
        assert np.linalg.norm(mean - exact[name]) < 0.08 * np.linalg.norm(exact[name])
        assert mean.sum() == pytest.approx(exact[name].sum(), rel=0.02)
    assert_columns(run(f"{job} --samples 1000"), exact, rel=1e-9)


@pytest.mark.parametrize("options", ["--threads 2", "--weighted", "--sim c5n --workers 2"])
def test_more_shortest_paths_than_a_double_can_count(options):
    """Each layer links to all of the next, which gives 4^528 paths from end to end."""
    layers, width = 530, 4
    n = layers * width
    edges = [(v, (v // width + 1) * width + i) for v in range(n - width) for i in range(width)]
    found = run(f"betweenness {write(igraph.Graph(edges, directed=True))} {options}")["betweenness"]
    expected = [v // width * (layers - 1 - v // width) * width / ((n - 1) * (n - 2)) for v in range(n)]
    assert found == pytest.approx(expected, rel=1e-9)


def test_a_joint_search_that_overflows_is_done_again():
    """Most sources are leaves of the first vertex, so they go through the chain of diamonds in step."""
    diamonds, leaves = 1100, 9000
    edges = [(3 * i + a, 3 * i + b) for i in range(diamonds) for a, b in [(0, 1), (0, 2), (1, 3), (2, 3)]]
    edges += [(3 * diamonds + 1 + leaf, 0) for leaf in range(leaves)]
    job = f"betweenness {write(igraph.Graph(edges, directed=True))} --samples 64"
    found = run(job)
    assert np.isfinite(found["betweenness"]).all() and found["betweenness"][0] > 0.1
    assert_columns(found, run(f"{job} --weighted"), rel=1e-9)


@pytest.mark.parametrize("place", ["--threads 1", "--workers 3"])
@pytest.mark.parametrize("rows, arguments, message", [
    ("1 2 0\n2 3 1", "betweenness --weighted", "needs weights above 0"),
    ("1 2 1e20\n2 3 1", "betweenness --weighted", "lost in rounding"),
    ("1 2 1e308\n2 3 1e308", "closeness --weighted", "from 1e-100 to 1e100"),
    ("1 2 1e-320", "hits --weighted", "from 1e-100 to 1e100"),
    ("1 2\n2 3\n3 1", "katz --undirected --alpha 0.6", "below about 0.5"),
    ("1 2\n2 3\n3 1", "katz --alpha 2", "diverges"),
    ("1 2 1e100\n2 1 1e100", "katz --weighted --alpha 1e100", "diverges")])
def test_a_graph_without_an_answer_is_refused(rows, arguments, message, place):
    Path("bad.txt").write_text(rows)
    assert message in weft(f"run {arguments} bad.txt {place}", 2).stderr


@pytest.mark.parametrize("rows, arguments, message", [
    *[("1 2 -1", f"{name} --weighted", "negative") for name in ALL[:-1]],
    ("1 2\n2 1", "katz --alpha 1", "did not converge"),
    ("1 2\n2 1\n2 3\n3 4\n4 3", "eigenvector --tolerance 1e-12", "did not converge"),
    ("1 2", "katz --alpha -1", "--alpha"), ("1 2", "hits --tolerance 0", "--tolerance"),
    ("1 2", "closeness --batch 65", "--batch"), ("1 2", "betweenness --iterations 3", "--iterations")])
def test_other_refusals(rows, arguments, message):
    Path("bad.txt").write_text(rows)
    assert message in weft(f"run {arguments} bad.txt", 2).stderr


def test_results_that_need_a_warning():
    stats = stats_of(f"run hits {write(tangle(True))} --iterations 2")
    assert stats["result"] == {"converged": False} and "not converged" in stats["warnings"][0]
    Path("chain.txt").write_text("1 2\n2 3\n")
    assert "no cycle" in stats_of("run eigenvector chain.txt")["warnings"][0]
    assert run("eigenvector chain.txt")["eigenvector"] == pytest.approx([0, 0, 1], abs=1e-6)


@pytest.mark.parametrize("place", ["--threads 1", "--workers 3"])
@pytest.mark.parametrize("rows", ["1 1 1", "1 1 1\n2 2 1", "1 2 0\n2 3 0"])
def test_graphs_with_nothing_to_measure(rows, place):
    Path("bare.txt").write_text(rows)
    for name, column in run(f"closeness,harmonic,eigenvector,katz,hits bare.txt --weighted {place}").items():
        assert column == pytest.approx(len(column) ** -0.5 if name in ("eigenvector", "katz") else 0), name


@pytest.mark.parametrize("program", ["betweenness --batch 8", "closeness --weighted --samples 90 --batch 4",
                                     "eigenvector", "katz", "hits"])
def test_a_crash_changes_nothing(program):
    job = f"run {program} {write(tangle(False))} --sim c5n --workers 3"
    weft(f"{job} -o calm.tsv")
    fault = "--snapshot-every 1us --snapshot-dir snaps --fault crash:worker=1,update=300"
    stats = stats_of(f"{job} -o crashed.tsv {fault}")
    assert stats["recoveries"] == 1 and stats["snapshots"] > 1
    assert Path("crashed.tsv").read_text() == Path("calm.tsv").read_text()


@pytest.mark.parametrize("program", [*ALL, *(f"{name} --weighted" for name in ALL[:-1] if name != "katz"),
                                     "katz --weighted --alpha 0.02", "betweenness --samples 9 --batch 2",
                                     "closeness --samples 1", "harmonic --samples 9 --batch 2"])
def test_check_finds_no_violation(program):
    stats = stats_of(f"check {program} --seeds 12")
    assert stats["violations"] == 0 and stats["exercised"]["result"] >= 10


def test_a_default_check_reaches_the_snapshots_of_a_search():
    assert stats_of("check closeness --seeds 30")["exercised"]["snapshot"] > 0


def test_check_notices_a_result_that_is_cut_short():
    for program in ("eigenvector", "katz", "hits"):
        assert "reference" in weft(f"check {program} --tolerance 0.3 --seeds 4 --max-vertices 8", 1).stdout


def test_several_programs_share_one_load():
    source = write(tangle(True))
    alone = {**run(f"degree {source}"), **run(f"betweenness {source}"), **run(f"pagerank {source}")}
    assert_columns(run(f"degree,betweenness,pagerank {source} --workers 2"), alone, rel=1e-5)


def test_a_warning_names_its_program_among_several():
    assert "katz: it had not converged" in weft(f"run degree,katz {write(tangle(True))} --katz.iterations 1").stderr


def test_a_long_run_says_how_long_and_suggests_a_sample(start):
    weft("generate road --side 400 -o road.txt")
    command = start("weft run betweenness road.txt --undirected --threads 1")
    wait_for(lambda: re.search(r"will take about \d+ \w+ more.*--samples", command.log.read_text()))
