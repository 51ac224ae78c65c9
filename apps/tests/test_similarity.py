"""`similar`, `walks` and `embed`, against igraph and whole matrices."""
import random
from collections import Counter, defaultdict
from pathlib import Path

import igraph
import numpy
import pytest

from commands import PLACES, stats_of, weft


def write_edges(edges):
    Path("g.txt").write_text("".join("\t".join(map(str, edge)) + "\n" for edge in edges))


def rows_of(arguments):
    return [line.split("\t") for line in weft(f"run {arguments} -o -").stdout.splitlines()[1:]]


def graph_with_hubs():
    random.seed(3)
    graph = igraph.Graph.Barabasi(400, [random.choice([1, 1, 2, 3, 9]) for _ in range(400)], power=1.3)
    graph = graph.simplify().permute_vertices(random.sample(range(400), 400))
    write_edges((a, b, random.randrange(1, 9)) for a, b in graph.get_edgelist())
    return graph


def scores_of(graph, measure, max_degree):
    links = numpy.array(graph.get_adjacency().data, float)
    degrees = links.sum(0)
    counted = (degrees > 1) & (degrees <= (max_degree or len(links)))
    if measure == "adamic-adar":
        return links * (counted / numpy.log(degrees.clip(2))) @ links
    common = links * counted @ links
    if measure == "cosine":
        return common / numpy.sqrt(numpy.outer(degrees, degrees)).clip(1)
    return common / (numpy.add.outer(degrees, degrees) - common).clip(1)


@pytest.mark.parametrize("measure", ["jaccard", "cosine", "adamic-adar"])
@pytest.mark.parametrize("top, max_degree", [(1, 0), (10, 0), (1000, 0), (4, 12)])
def test_similar_lists_the_best_of_all_pairs(measure, top, max_degree):
    graph = graph_with_hubs()
    scores, degrees = scores_of(graph, measure, max_degree), graph.degree()
    numpy.fill_diagonal(scores, 0)
    if measure != "cosine" and max_degree == 0:
        peer = numpy.array(graph.similarity_jaccard(loops=False) if measure == "jaccard"
                           else graph.similarity_inverse_log_weighted())
        numpy.fill_diagonal(peer, 0)
        assert numpy.allclose(scores, peer)
    found = defaultdict(list)
    for vertex, other, score in rows_of(f"similar g.txt --measure {measure} --top {top} --max-degree {max_degree}"):
        found[int(vertex)].append((-float(score), degrees[int(other)], int(other)))
    for vertex, row in enumerate(scores):
        best = sorted((-row[other], degrees[other], other) for other in row.nonzero()[0])[:top]
        own = found[vertex]
        assert own == sorted(set(own)) and len(own) == len(best)
        assert numpy.allclose([(score, -row[other]) for score, _, other in own],
                              [(score, score) for score, _, _ in best], rtol=1e-6, atol=0)
        if measure == "jaccard":
            assert [match[2] for match in own] == [match[2] for match in best]


@pytest.mark.parametrize("measure", ["jaccard", "cosine", "adamic-adar"])
@pytest.mark.parametrize("rim", [False, True])
def test_similar_does_not_list_the_pairs_at_a_hub(measure, rim):
    """There are 5e9 of them."""
    leaves = range(1, 100_001)
    write_edges([(0, v) for v in leaves] + [(v, v % len(leaves) + 1) for v in leaves if rim])
    stats = stats_of(f"run similar g.txt --measure {measure} --top 3 --threads 1")
    assert stats["result"] == {"pairs": 3 * (len(leaves) + rim)} and stats["compute_seconds"] < 5


def test_similar_ignores_direction_loops_and_repeats():
    write_edges([("ann", "cy"), ("cy", "ann"), ("cy", "bo b"), ("bo b", "dee"), ("ann", "ann"), ("cy", "bo b")])
    for options in ("", "--keep-duplicates --keep-self-loops", "--keep-duplicates --keep-self-loops --workers 2"):
        assert rows_of(f"similar g.txt {options}") == [["ann", "bo b", "0.5"], ["bo b", "ann", "0.5"],
                                                       ["cy", "dee", "0.5"], ["dee", "cy", "0.5"]]


KITE = [("a", "b", 1), ("b", "c", 5), ("c", "a", 2), ("c", "d", 1), ("d", "b", 3), ("d", "e", 0.5), ("e", "c", 4),
        ("b", "e", 0), ("c", "f", 2), ("f", "c", 2), ("b", "g", 0.25)]


@pytest.mark.parametrize("options", ["", "--undirected", "--weighted", "--undirected --weighted"])
@pytest.mark.parametrize("p, q", [(1, 1), (0.25, 4), (4, 0.5), (1000, 30), (0.01, 0.02)])
def test_steps_are_as_frequent_as_node2vec_defines(options, p, q):
    write_edges(KITE)
    links = defaultdict(dict)
    for a, b, weight in KITE + [(b, a, weight) for a, b, weight in KITE if "--undirected" in options]:
        if weight > 0 or "--weighted" not in options:
            links[a][b] = weight if "--weighted" in options else 1
    taken = defaultdict(Counter)
    walks = [walk.split(" ") for walk, in rows_of(f"walks g.txt {options} --p {p} --q {q} --walks 2000 --length 6")]
    assert [walk[0] for walk in walks] == list("abcdefg") * 2000
    for walk in walks:
        assert len(walk) == 6 or (len(walk) < 6 and not links[walk[-1]])
        for before, here, after in zip([None] + walk, walk, walk[1:]):
            taken[before, here][after] += 1
    for (before, here), counts in taken.items():
        masses = {after: weight / (1 if before is None or before in links[after] else p if after == before else q)
                  for after, weight in links[here].items()}
        assert set(counts) <= set(masses)
        for after, mass in masses.items():
            chance, steps = mass / sum(masses.values()), sum(counts.values())
            assert abs(counts[after] - steps * chance) <= 4.5 * (steps * chance * (1 - chance)) ** 0.5 + 3


def test_walks_keep_wide_ids_and_make_each_name_one_word():
    write_edges([(2 ** 63 + 1, 2 ** 40), (2 ** 40, 7)])
    assert rows_of("walks g.txt --walks 1 --workers 2") == [["7"], [f"{2 ** 40} 7"], [f"{2 ** 63 + 1} {2 ** 40} 7"]]
    write_edges([("New York", "Rome")])
    stats = stats_of("run walks g.txt --walks 1 -o out.txt")
    assert Path("out.txt").read_text() == "walk\nNew_York Rome\nRome\n" and "white space" in stats["warnings"][0]
    assert stats["result"] == {"walks": 2, "steps": 1, "dead_ends": 2}


def vectors_of(options):
    return numpy.array([row[1:] for row in rows_of(f"embed g.txt --dimension 40 {options}")], float)


@pytest.mark.parametrize("options", ["", "--undirected", "--weighted", "--undirected --weighted"])
@pytest.mark.parametrize("weights, power", [([0, 0, 1, 1], 0), ([0.5, 2, 0, -1, 4, 0], -0.7), ([0, 1], 1)])
def test_embed_is_the_sum_of_scaled_powers(options, weights, power):
    graph_with_hubs()
    links = numpy.zeros((400, 400))
    for a, b, weight in numpy.loadtxt("g.txt", int):
        links[a, b] = weight if "--weighted" in options else 1
    if "--undirected" in options:
        links += links.T
    now = numpy.sign(vectors_of("--self-weight 1 --iteration-weights 0"))
    assert abs(now.mean()) < 0.02 and abs(abs(now).mean() - 0.5) < 0.02
    assert abs(numpy.corrcoef(now.T) - numpy.eye(40)).max() < 0.25
    now *= (links > 0).sum(1, keepdims=True).clip(1) ** float(power)
    right = 0
    for weight in weights:
        right += weight * now / numpy.linalg.norm(now, axis=1, keepdims=True).clip(1e-30)
        now = links / links.sum(1, keepdims=True).clip(1) @ now
    found = vectors_of(f"{options} --normalization {power} --self-weight {weights[0]} "
                       f"--iteration-weights {','.join(map(str, weights[1:]))}")
    assert numpy.allclose(found, right, atol=1e-5)


def test_embed_warns_of_zero_vectors_and_takes_extreme_weights():
    write_edges([("a", "b", 1e308), ("a", "c", 1e308), ("b", "a", 1e-320), ("c", "d", 0)])
    stats = stats_of("run embed g.txt --weighted")
    assert stats["result"] == {"zero_vectors": 2} and "--undirected" in stats["warnings"][0]
    assert numpy.isfinite(vectors_of("--weighted")).all()


JOBS = ["similar g.txt --top 3", "similar g.txt --measure adamic-adar", "walks g.txt --length 9 --walks 2",
        "walks g.txt --length 9 --walks 2 --undirected --weighted --p 3 --q 0.3 --keep-duplicates",
        "embed g.txt --dimension 20 --undirected", "embed g.txt --dimension 40 --weighted --keep-duplicates"]


def write_named_graph():
    weft("generate kronecker --scale 8 --max-weight 9 -o k.txt")
    write_edges((f"v{a}", f"v{b}", weight) for a, b, weight in map(str.split, Path("k.txt").read_text().splitlines()))


@pytest.mark.parametrize("job", JOBS)
def test_the_rows_depend_on_neither_workers_nor_threads(job):
    write_named_graph()
    alone = rows_of(f"{job} --threads 1")
    assert len(alone) > 200 and all(rows_of(f"{job} {place}") == alone for place in PLACES)
    assert (rows_of(f"{job} --seed 77") == alone) == job.startswith("similar")


@pytest.mark.parametrize("job, place", [
    (JOBS[0], "--workers 6"), (JOBS[1], "--workers 4 --sim c5n"), (JOBS[4], "--workers 1 --sim c5n"),
    (JOBS[5], "--workers 3 --sim c5n"), (JOBS[3], "--workers 2 --sim c5n")])
def test_a_crash_changes_no_row(job, place):
    write_named_graph()
    stats = stats_of(f"run {job} {place} --snapshot-dir snaps --snapshot-every 1us --fault slow:factor=100 "
                     "--fault crash:worker=0,during=snapshot2 -o crashed.tsv")
    assert stats["recoveries"] == 1 and stats["restored_updates"] > 0
    assert Path("crashed.tsv").read_text() == weft(f"run {job} -o -").stdout


@pytest.mark.parametrize("program", [
    "similar --top 2", "similar --measure cosine --max-degree 5", "similar --measure adamic-adar --top 3",
    "walks --length 6 --walks 4 --weighted --p 4 --q 0.5", "embed --dimension 24 --weighted --normalization -0.5"])
def test_check_judges_each_program(program):
    stats = stats_of(f"check {program} --seeds 20")
    assert stats["violations"] == 0 and stats["exercised"]["result"] >= 18


@pytest.mark.parametrize("arguments, cause", [
    ("similar --measure dice", "jaccard, cosine or adamic-adar"), ("similar --top 0", "--top"),
    ("similar --iterations 3", "--iterations"), ("walks --iterations 3", "--iterations"),
    ("walks --weighted", "negative"), ("walks --p 0", "--p"), ("walks --q 1e9", "--q"),
    ("walks --length 0", "--length"), ("walks --walks 99999 --length 99999", "--walks times --length"),
    ("embed --weighted", "negative"), ("embed --dimension 0", "--dimension"),
    ("embed --normalization 9", "--normalization"), ("embed --iteration-weights 0,0", "all 0"),
    ("embed --iteration-weights 1,,2", "commas"), ("embed --iteration-weights 1,nan", "--iteration-weights"),
    ("embed --iterations 3", "--iteration-weights")])
def test_what_cannot_work_is_refused(arguments, cause):
    write_edges([(1, 2, 1), (2, 3, -1)])
    assert cause in weft(f"run {arguments} g.txt", exit_code=2).stderr
