"""The analytics programs from the command line. proptests/analytics_test.cpp judges their answers."""
import os
import re
from pathlib import Path

import pytest

from commands import PLACES, files_here, stats_of, values, weft

ROOT = Path(__file__).resolve().parents[2]
# Two triangles that share an edge, with a tail; a pair; and a vertex with only a loop.
KITE = "1 2 4\n2 3 1\n3 1 1\n3 4 7\n4 2 1\n4 5 0.5\n8 9 1\n7 7 1\n"
INF = float("inf")


@pytest.mark.parametrize("place", ["--threads 2", "--workers 3"])
@pytest.mark.parametrize("program, column, expected, result", [
    ("bfs --source 1", "distance", [0, 1, 2, 3, 4, INF, INF, INF], {}),
    ("sssp --source 1", "distance", [0, 4, 5, 12, 12.5, INF, INF, INF], {}),
    ("components", "component", [1, 1, 1, 1, 1, 7, 8, 8], {"components": 3, "largest": 5}),
    ("strong-components", "component", [1, 1, 1, 1, 5, 7, 8, 9], {"components": 5, "largest": 4}),
    ("triangles", "triangles", [1, 2, 2, 1, 0, 0, 0, 0], {"triangles": 2}),
    ("clustering", "coefficient", [1 / 2, 1 / 3, 1 / 3, 1 / 6, 0, 0, 0, 0], {}),
    ("label-propagation --iterations 1", "label", [2, 1, 1, 2, 4, 7, 9, 8], {"communities": 6, "largest": 2}),
    ("kcore", "core", [2, 2, 2, 2, 1, 0, 1, 1], {"max_core": 2}),
    ("diameter", "distance", [0, 1, 1, 2, 3, INF, INF, INF], {"diameter": 3, "upper_bound": 3, "exact": True}),
])
def test_columns_and_results(program, column, expected, result, place):
    Path("kite.txt").write_text(KITE)
    assert stats_of(f"run {program} kite.txt -o out.tsv {place}")["result"] == result
    table = Path("out.tsv").read_text()
    assert table.startswith(f"vertex\t{column}\n")
    assert list(values(table).values()) == expected


def write_stars_and_a_path(stars):
    edges = [(100 * star, 100 * star + leaf) for star in range(1, stars + 1) for leaf in (1, 2, 3)]
    Path("parts.txt").write_text("".join(f"{a} {b}\n" for a, b in edges + [(v, v + 1) for v in range(6)]))


@pytest.mark.parametrize("place", [*PLACES, "--engine disk"])
@pytest.mark.parametrize("stars", [1, 7])
def test_the_diameter_is_that_of_the_widest_component(stars, place):
    write_stars_and_a_path(stars)
    stats = stats_of(f"run diameter parts.txt -o out.tsv {place}")
    assert stats["result"]["diameter"] == 6 and not stats["warnings"]
    assert list(values(Path("out.tsv").read_text()).values()) == [0, 1, 2, 3, 4, 5, 6] + [INF] * 4 * stars


def test_on_disk_the_diameter_warns_of_components_that_it_leaves_out():
    write_stars_and_a_path(8)
    stats = stats_of("run diameter parts.txt --engine disk")
    assert stats["result"] == {"diameter": 2} and "only the 8 components" in stats["warnings"][0]


@pytest.mark.parametrize("place", PLACES)
def test_one_late_weight_that_is_no_float_keeps_its_digits(place):
    Path("star.txt").write_text("".join(f"0 {v} {v}.5\n" for v in range(1, 3000)) + "0 3000 0.1\n")
    distances = values(weft(f"run sssp star.txt --source 0 -o - {place}").stdout)
    assert list(distances.values()) == [0, *(v + 0.5 for v in range(1, 3000)), 0.1]


@pytest.mark.parametrize("place", PLACES)
def test_a_component_is_named_as_its_vertex_is(place):
    long = "x" * 300
    Path("names.txt").write_text(f"from\tto\n=a,b\tc\n{long}\ty\n")
    weft(f"run components names.txt -o out.csv {place}")
    assert Path("out.csv").read_text().splitlines() == [
        "vertex,component", '"\'=a,b","\'=a,b"', 'c,"\'=a,b"', f"{long},{long}", f"y,{long}"]
    assert re.search(r"(?m)^=a,b +2$", weft(f"run components names.txt {place}").stdout)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("program", ["sssp --source 1", "pagerank --weighted"])
def test_a_negative_weight_is_refused_even_out_of_reach(program, place):
    Path("bad.txt").write_text("1 2 3\n8 9 -1\n")
    weft("partition bad.txt -o atoms --atoms 3")
    for graph in ("bad.txt", "atoms"):
        assert "negative" in weft(f"run {program} {graph} -o out.tsv {place}", exit_code=2).stderr
    assert "out.tsv" not in files_here()


@pytest.mark.parametrize("arguments, advice", [
    ("triangles --engine locking", "has no supersteps, which this program needs; use --engine sync"),
    ("label-propagation --partition hash", "leave --partition out"),
    ("components --iterations 2", "leave --iterations out"),
    ("bfs", "--source is required"),
    ("pagerank --source 99", 'the graph has no vertex "99"'),
])
def test_what_cannot_work_is_explained(arguments, advice):
    assert advice in weft(f"run {arguments} g.txt", exit_code=2).stderr


def test_a_personalised_job_is_not_resumed_as_a_plain_one():
    job = "run pagerank g.txt --iterations 300 --sim c5n --workers 2"
    assert stats_of(f"{job} --source 4 --snapshot-dir snaps --snapshot-every 1ms")["snapshots"] > 0
    assert "is of another job" in weft(f"{job} --resume snaps", exit_code=2).stderr
    assert stats_of(f"{job} --source 4 --resume snaps")["restored_updates"] > 0


@pytest.mark.parametrize("source", ["", "--source 4"])
def test_a_recording_keeps_an_optional_vertex(source):
    table = weft(f"run pagerank g.txt {source} --record recording -o -").stdout
    assert (values(table)["5"] == 0) == bool(source)
    assert weft("replay recording -o -").stdout == table


def test_the_ported_program_is_the_one_shown_and_ranks_as_powergraph_does():
    shown = re.search(r"```cpp\n(struct PageRank.*?)```", (ROOT / "docs/from-powergraph.md").read_text(), re.S)
    assert shown[1] in (ROOT / "apps/examples/powergraph_pagerank.cpp").read_text()
    ported = weft("g.txt --tol 1e-9 -o - --workers 2", program=os.environ["WEFT_PORTED_EXAMPLE"]).stdout
    assert values(ported) == pytest.approx(values(weft("run pagerank g.txt --unnormalized -o -").stdout), rel=1e-4)
