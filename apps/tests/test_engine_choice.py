"""What the optimistic and the bounded engine take, refuse and tell."""
import re
from pathlib import Path

import pytest

from commands import stats_of, weft


@pytest.fixture(autouse=True)
def small_graph():
    Path("g.txt").write_text("".join(f"{i} {(i * i + j) % 30}\n" for i in range(30) for j in (1, 2)))


def test_a_staleness_picks_the_bounded_engine():
    summary = weft("run pagerank g.txt --staleness 2 --sim c5n --workers 3").stdout
    assert "bounded, staleness 2" in summary and re.search(r"\d rounds", summary)
    stats = stats_of("run pagerank g.txt --engine bounded")
    assert (stats["staleness"], stats["warnings"]) == (0, []) and stats["iterations"] > 1


def test_a_staleness_goes_before_the_engine_that_a_program_prefers():
    weft("generate ratings --users 20 --items 10 --ratings 80 -o r.tsv")
    assert stats_of("run sgd r.tsv --staleness 1 --iterations 2")["engine"] == "bounded"


def test_only_protocols_count_aborts():
    assert stats_of("run color g.txt --engine optimistic --sim c5n --workers 3")["aborts"] > 0
    assert stats_of("run color g.txt --engine locking")["aborts"] == 0
    assert "aborts" not in stats_of("run color g.txt --engine chromatic")


@pytest.mark.parametrize("arguments, cause", [
    ("pagerank --engine locking --staleness 1", "does not bound staleness; use --engine bounded"),
    ("pagerank --engine disk --staleness 1", "leave --staleness out"),
    ("pagerank --engine bounded --pipeline 4", "has no pipeline; use --engine locking"),
    ("pagerank --engine bounded --consistency edge", "does not give edge consistency"),
    ("color --engine optimistic --consistency vertex", "does not give vertex consistency"),
    ("color --staleness 1", "same round, so this program cannot converge on it; use --engine chromatic, without"),
    ("pagerank --engine optimistic --snapshot-dir s --snapshot-mode async", "no asynchronous snapshots")])
def test_a_refusal_has_advice(arguments, cause):
    assert cause in weft(f"run {arguments} g.txt", 2).stderr


def test_a_check_draws_a_staleness_and_a_scenario_keeps_it():
    drawn = set()
    for seed in range(8):
        weft(f"check pagerank g.txt --engine bounded --workers 2 --property serializable --seed {seed} --seeds 1 "
             "--no-faults --no-shrink --save s.toml", 1)
        drawn.add(int(re.search(r"staleness = (\d)", Path("s.toml").read_text())[1]))
    assert len(drawn) > 1 and drawn <= {0, 1, 2, 3}
    assert "not the run" not in weft("replay s.toml --expect").stdout
    assert "rounds" in weft("replay s.toml --debug", input="step superstep\n").stdout
    weft("replay s.toml --engine optimistic")


def test_a_check_judges_a_protocol_by_its_promises():
    assert "serializable" in stats_of("check color --engine optimistic --seeds 8")["exercised"]
    assert "serializable" not in stats_of("check pagerank g.txt --engine bounded --seeds 2")["exercised"]
    assert stats_of("check color --engine optimistic --consistency all --seeds 4")["models"] == {"edge": 0}
