"""Several sources, paths, neighbourhoods and the diameter, against igraph."""
import random
import shutil
from pathlib import Path

import igraph
import pytest

from commands import PLACES, files_here, stats_of, values, weft

INF = float("inf")


def write_graph(size, edges, weights=(1, 2, 3, 0.5, 7), directed=True, name="{}"):
    """Writes a random graph to r.txt. Its vertices are those that have an edge."""
    dice = random.Random(size + edges)
    pairs = {tuple(dice.sample(range(size), 2)) for _ in range(edges)}
    pairs = sorted(pairs if directed else {tuple(sorted(pair)) for pair in pairs})
    return write_edges([(name.format(a), name.format(b), dice.choice(weights)) for a, b in pairs], directed)


def write_edges(edges, directed):
    Path("r.txt").write_text("source\ttarget\tweight\n" + "".join(f"{a}\t{b}\t{w}\n" for a, b, w in edges))
    return igraph.Graph.TupleList([(str(a), str(b), w) for a, b, w in edges], directed=directed, weights=True)


def rows_of(arguments):
    return [line.split("\t") for line in weft(f"run {arguments} -o -").stdout.splitlines()[1:]]


def nearest(graph, sources, weights=None, mode="out"):
    return dict(zip(graph.vs["name"], map(min, zip(*graph.distances(sources, weights=weights, mode=mode)))))


def flags_for(graph, sources):
    return " ".join(f"--source '{source}'" for source in sources) + ("" if graph.is_directed() else " --undirected")


def weight_of(graph, program, source, target):
    edge = graph.es[graph.get_eid(source, target)]
    return edge["weight"] if program == "sssp" else 1


def assert_paths(graph, program, sources, rows):
    distances = nearest(graph, sources, "weight" if program == "sssp" else None)
    assert {row[0]: float(row[1]) for row in rows} == distances
    origins = {row[0]: row[2] for row in rows}
    for vertex, _, origin, previous in rows:
        if vertex in sources or distances[vertex] == INF:
            assert (origin, previous) == (vertex if vertex in sources else "", "")
        else:
            assert origin == origins[previous] and origin in sources
            assert distances[previous] + weight_of(graph, program, previous, vertex) == distances[vertex]
    assert igraph.Graph.TupleList([(row[3], row[0]) for row in rows if row[3]], directed=True).is_dag()


@pytest.mark.parametrize("engine", ["sync --workers 3", "locking --workers 2", "disk"])
@pytest.mark.parametrize("program, weights", [("bfs", None), ("sssp", "weight")])
def test_distances_are_from_the_nearest_source(program, weights, engine):
    graph = write_graph(300, 600)
    sources = [graph.vs[v]["name"] for v in (90, 0, 17, 90)]
    found = values(weft(f"run {program} r.txt {flags_for(graph, sources)} --engine {engine} -o -").stdout)
    assert found == nearest(graph, sorted(set(sources)), weights)


@pytest.mark.parametrize("options", ["--threads 2", "--workers 3", "--engine locking", "--weighted"])
def test_pagerank_jumps_to_each_source_alike(options):
    graph = write_graph(100, 250)
    sources = graph.vs["name"][:30:10]
    ranks = graph.personalized_pagerank(reset_vertices=sources, weights="weight" if "weighted" in options else None)
    found = values(weft(f"run pagerank r.txt {flags_for(graph, sources + sources[:1])} {options} -o -").stdout)
    assert found == pytest.approx(dict(zip(graph.vs["name"], ranks)), rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("program, shape, count", [
    ("bfs", dict(edges=700), 1),
    ("bfs", dict(edges=5000, name="v {}"), 3),
    ("bfs", dict(edges=3000, directed=False), 2),
    ("sssp", dict(edges=900, name="v {}"), 3),
    ("sssp", dict(edges=1500, weights=(0, 0, 1, 2)), 3),
    ("sssp", dict(edges=600, weights=(0,), directed=False), 2),
    ("sssp", dict(edges=600, weights=(1e20, 1, 1), directed=False), 1),
])
def test_paths_are_shortest_and_the_same_everywhere(program, shape, count):
    graph = write_graph(400, **shape)
    sources = graph.vs["name"][:50 * count:50]
    job = f"{program} r.txt {flags_for(graph, sources)} --paths"
    rows = rows_of(f"{job} --threads 1")
    if 1e20 in shape.get("weights", ()):  # igraph takes distances that nearly agree for equal.
        assert igraph.Graph.TupleList([(row[3], row[0]) for row in rows if row[3]], directed=True).is_dag()
        assert sum(bool(row[3]) for row in rows) == len(graph.subcomponent(sources[0])) - 1
    else:
        assert_paths(graph, program, sources, rows)
    for place in PLACES:
        assert rows_of(f"{job} {place}") == rows


@pytest.mark.parametrize("program", ["bfs", "sssp"])
def test_paths_cross_a_map_that_is_searched_by_stripes(program):
    weft("generate road --side 20 --max-weight 9 -o tile.txt")
    tile = {tuple(map(int, line.split())) for line in Path("tile.txt").read_text().splitlines() if line[0].isdigit()}
    edges = {(a + 380 * i, b + 380 * i): w for i in range(48) for a, b, w in sorted(tile) if a < b}
    graph = write_edges([(*ends, w) for ends, w in edges.items()], False)
    sources = graph.vs["name"][::9000]
    job = f"{program} r.txt {flags_for(graph, sources)} --paths"
    rows = rows_of(f"{job} --threads 2")
    assert_paths(graph, program, sources, rows)
    assert rows_of(f"{job} --workers 2") == rows


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("program, name", [("bfs", "{}"), ("sssp", "v {}")])
def test_the_path_to_a_target_is_in_order(program, name, place):
    graph = write_graph(400, 800, weights=(0, 1, 2.5), name=name)
    sources = graph.vs["name"][:40:20]
    distances = nearest(graph, sources, "weight" if program == "sssp" else None)
    target = max(distances, key=lambda vertex: distances[vertex] if distances[vertex] < INF else -1)
    stats = stats_of(f"run {program} r.txt {flags_for(graph, sources)} --target '{target}' {place} -o out.tsv")
    table = Path("out.tsv").read_text()
    path = list(values(table))
    assert table.startswith("vertex\tdistance\n") and path[0] in sources and path[-1] == target
    assert values(table) == {vertex: distances[vertex] for vertex in path}
    assert sum(weight_of(graph, program, *ends) for ends in zip(path, path[1:])) == distances[target]
    assert stats["result"] == {"distance": distances[target], "hops": len(path) - 1}


@pytest.mark.parametrize("place", PLACES)
def test_a_target_may_be_the_source_but_not_out_of_reach(place):
    write_edges([("a", "b", 1), ("c", "b", 1)], True)
    assert rows_of(f"sssp r.txt --source a --target a {place}") == [["a", "0"]]
    refusal = weft(f"run sssp r.txt --source a --target c {place} -o out.tsv", exit_code=2).stderr
    assert 'no path leads to "c" from "a"' in refusal and "out.tsv" not in files_here()


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("direction, hops, shape", [
    ("out", 2, dict(name="v {}")), ("in", 3, {}), ("both", 2, dict(weights=(1,))), ("out", 2, dict(directed=False))])
def test_a_neighborhood_has_the_edges_between_the_near_vertices(direction, hops, shape, place):
    graph = write_graph(200, 700, **shape)
    sources = graph.vs["name"][:60:30]
    away = nearest(graph, sources, mode=direction.replace("both", "all"))
    near = graph.subgraph([vertex for vertex in away if away[vertex] <= hops])
    stats = stats_of(f"run neighborhood r.txt {flags_for(graph, sources)} --hops {hops} --direction {direction} "
                     f"{place} -o near.tsv")
    assert stats["result"] == {"vertices": near.vcount(), "edges": near.ecount()} and not stats["warnings"]
    header, *rows = (line.split("\t") for line in Path("near.tsv").read_text().splitlines())
    assert header == ["source", "target", "weight"][:2 if "weights" in shape else 3]
    assert sorted(near.get_eid(*row[:2]) for row in rows) == list(range(near.ecount()))
    assert all(float(weight) == weight_of(near, "sssp", a, b) for a, b, *rest in rows for weight in rest)
    again = stats_of("run pagerank --iterations 1 near.tsv")
    assert (again["vertices"], again["edges"]) == (near.vcount(), near.ecount())


def test_a_neighborhood_warns_of_a_source_that_no_row_can_hold():
    stats = stats_of("run neighborhood g.txt --source 1 --hops 0")
    assert stats["result"] == {"vertices": 1, "edges": 0} and "in no row" in stats["warnings"][0]


@pytest.mark.parametrize("weighted", ["", "--weighted"])
@pytest.mark.parametrize("size, edges", [(900, 350), (400, 450), (200, 1500)])
def test_the_diameter_lies_within_its_bounds_and_is_the_same_everywhere(size, edges, weighted):
    graph = write_graph(size, edges, weights=(0, 1, 2, 3.5, 7), directed=False, name="v {}")
    weights = "weight" if weighted else None
    right = graph.diameter(weights=weights)
    runs = [(stats_of(f"run diameter r.txt {weighted} {place} -o out.tsv")["result"], Path("out.tsv").read_text())
            for place in PLACES]
    result, table = runs[0]
    assert runs == runs[:1] * len(runs)
    assert result["diameter"] <= right <= result["upper_bound"] <= 2 * result["diameter"]
    assert result["exact"] == (result["diameter"] == result["upper_bound"])
    found = values(table)
    assert found == nearest(graph, [min(found, key=found.get)], weights)
    assert max(set(found.values()) - {INF}) == result["diameter"]
    exact = stats_of(f"run diameter r.txt {weighted} --exact")["result"]
    assert exact == {"diameter": right, "upper_bound": right, "exact": True}


def test_bounds_that_do_not_meet_are_not_called_exact():
    write_edges([(v, (v + 1) % 301, 1) for v in range(301)], False)
    result = stats_of("run diameter r.txt")["result"]
    assert result["diameter"] == 150 < result["upper_bound"] and result["exact"] is False
    assert stats_of("run diameter r.txt --exact")["result"]["upper_bound"] == 150


@pytest.mark.parametrize("place", PLACES)
def test_very_many_components_take_few_steps(place):
    stars = [(10 * star, 10 * star + leaf, 1) for star in range(1, 5000) for leaf in (1, 2, 3)]
    write_edges(stars + [(v, v + 1, 1) for v in range(6)], False)
    stats = stats_of(f"run diameter r.txt {place}")
    assert stats["result"] == {"diameter": 6, "upper_bound": 6, "exact": True} and stats["iterations"] < 8


JOBS = ["sssp --source 1 --source 7 --paths", "bfs --source 1 --source 7 --target 12",
        "neighborhood --source 1 --source 7 --hops 2 --direction both", "diameter --weighted"]


@pytest.mark.parametrize("job", JOBS)
def test_a_job_goes_on_from_its_snapshot_after_a_crash(job):
    write_graph(60, 240)
    job = f"run {job} r.txt --sim c5n --workers 3 -o out.tsv"
    masters = stats_of(job)["vertices"] // 3
    table = Path("out.tsv").read_text()
    stats = stats_of(f"{job} --snapshot-dir snaps --snapshot-every 1us --fault crash:worker=1,update={masters + 9}")
    assert stats["recoveries"] == 1 and Path("out.tsv").read_text() == table
    assert stats_of(f"{job} --resume snaps")["restored_updates"] > 0 and Path("out.tsv").read_text() == table


@pytest.mark.parametrize("job", [
    *JOBS, "bfs --source 1 --source 7 --paths", "neighborhood --source 1 --direction in", "diameter",
    "bfs --source 1 --source 7", "sssp --source 1 --source 7 --engine locking", "pagerank --source 1 --source 7"])
def test_each_mode_passes_its_check(job):
    stats = stats_of(f"check {job} --seeds 12 --max-vertices 50")
    assert stats["violations"] == 0 and stats["exercised"]["result"] > 0


@pytest.mark.parametrize("other", ["--source 1", "--source 1 --source 3", "--source 3 --source 2",
                                   "--source 1 --source 2 --source 3"])
def test_a_snapshot_is_not_resumed_with_other_sources(other):
    job = "run pagerank g.txt --iterations 300 --sim c5n --workers 2"
    weft(f"{job} --source 1 --source 2 --snapshot-dir snaps --snapshot-every 1ms")
    assert "its --source is 1 --source 2, not" in weft(f"{job} {other} --resume snaps", exit_code=2).stderr


def test_a_diameter_starts_again_from_a_snapshot_of_its_earlier_method():
    write_edges([(v, v + 1, 1) for v in range(9)], False)
    shutil.copytree(Path(__file__).parent / "samples/snapshots-v1/diameter", "snaps")
    stats = stats_of("run diameter r.txt --resume snaps")
    assert stats["result"]["diameter"] == 9 and "an earlier release" in stats["warnings"][0]


def test_recordings_and_scenarios_keep_every_source():
    write_edges([("a", "b", 1), ("7", "c", 2), ("b", "c", 5)], True)
    table = weft("run sssp r.txt --source a --source 7 --paths --workers 2 --record recording -o -").stdout
    assert weft("replay recording -o -").stdout == table and "c\t2\t7\t7" in table
    Path("own.toml").write_text('version = 1\nprogram = "sssp"\n[options]\nsource = ["a", 7]\npaths = true\n'
                                '[graph]\ninput = ["r.txt"]\n')
    weft("replay own.toml --save saved.toml")
    assert 'source = ["a", 7]' in Path("saved.toml").read_text()
    assert weft("replay saved.toml -o -").stdout == table
    assert "c\t6\ta\tb" in weft("replay saved.toml --source a -o -").stdout


def test_several_programs_share_their_sources_or_have_their_own():
    write_edges([("a", "b", 1), ("d", "c", 2), ("b", "c", 5)], True)
    assert rows_of("bfs,sssp r.txt --source a --source d")[2] == ["c", "1", "2"]
    own = "--source a --sssp.source b --sssp.source d --sssp.paths"
    assert rows_of(f"bfs,sssp r.txt {own}")[2] == ["c", "2", "2", "d", "d"]


@pytest.mark.parametrize("arguments, advice", [
    ("bfs --source 1 --source 99", '--source: the graph has no vertex "99"'),
    ("bfs --source 1 --target 99", '--target: the graph has no vertex "99"'),
    ("bfs --source 1 --target 2 --target 3", "--target"),
    ("sssp --source 1 --paths --engine locking", "use --engine sync"),
    ("sssp --source 1 --paths --source 2", "negative"),
    ("diameter --weighted", "negative"),
    ("diameter --exact --engine disk", "use --engine sync"),
    ("neighborhood --source 1 --direction up", "out, in or both"),
    ("neighborhood --source 1 --hops -1", "--hops must be a whole number"),
])
def test_what_cannot_work_is_explained(arguments, advice):
    write_edges([(1, 2, 1), (2, 3, -1)], True)
    assert advice in weft(f"run {arguments} r.txt", exit_code=2).stderr


def test_a_diameter_that_overflows_is_refused():
    write_edges([(1, 2, 1e308), (2, 3, 1e308)], False)
    assert "scale them down" in weft("run diameter r.txt --weighted", exit_code=2).stderr
