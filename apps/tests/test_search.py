"""The searches of orders: `check --exhaustive` and `--search pct`."""
import json
import os
import shlex
import tomllib
from pathlib import Path

import pytest

from commands import stats_of, weft

VERDICTS = os.environ["WEFT_VERDICTS"]
SAMPLES = Path(__file__).parent / "samples"
RACING = "check color --engine locking --consistency vertex --property serializable"


@pytest.fixture(autouse=True)
def small_graphs(scratch_folder):
    Path("edge.txt").write_text("1 2\n")
    Path("path.txt").write_text("1 2\n2 3\n")
    Path("star.txt").write_text("1 2\n1 3\n1 4\n")


def saved():
    return tomllib.loads(Path("s.toml").read_text())


@pytest.mark.parametrize("job", ["color --engine locking", "color --engine chromatic", "components --engine sync"])
def test_a_right_engine_is_searched_whole(job):
    stats = stats_of(f"check {job} --exhaustive")
    assert stats["complete"] is True and stats["violations"] == 0 and stats["updates_checked"] > 0
    assert not any("master" in warning or "snapshot" in warning for warning in stats["warnings"])


@pytest.mark.parametrize("seed", range(4))
def test_the_vertices_are_spread_and_what_is_fixed_is_said(seed):
    job = "check color edge.txt --engine locking --pipeline 2 --exhaustive --max-schedules 1"
    text = weft(f"{job} --seed {seed} --report right.html").stdout
    assert all(words in text for words in ["is not complete", "hash cut", "pipeline 2", "masters 1 + 1"])


def test_a_worker_without_vertices_is_warned_of():
    Path("parts.txt").write_text("1 0\n2 0\n")
    done = weft("check color edge.txt --engine locking --exhaustive --partition parts.txt")
    assert "no vertex has its master on 1 of the 2 workers" in done.stderr


@pytest.mark.parametrize("engine", ["async-serializable", "locking"])
def test_each_order_of_the_first_tasks_is_a_schedule(engine):
    assert stats_of(f"check color star.txt --engine {engine} --exhaustive --workers 1")["schedules"] == 4 * 3 * 2


@pytest.mark.parametrize("bound", ["--max-schedules 3", "--max-steps 9", "--max-seconds 0"])
def test_a_bound_leaves_it_incomplete_and_is_no_violation(bound):
    stats = stats_of(f"check color --engine locking --exhaustive {bound}")
    assert stats["complete"] is False and stats["violations"] == 0
    assert any(bound.split()[0] in warning for warning in stats["warnings"])


def test_a_bound_that_is_just_enough_leaves_it_complete():
    job = "check color edge.txt --engine chromatic --exhaustive"
    whole = stats_of(job)
    again = stats_of(f"{job} --max-schedules {whole['schedules']} --in-process")
    assert again["complete"] is True and again["updates_checked"] == whole["updates_checked"]


@pytest.mark.parametrize("search, key", [("edge.txt --exhaustive --max-schedules 30", "moves"),
                                         ("--search pct --seeds 5", "depth")])
def test_a_violation_keeps_its_order_in_replay_the_debugger_and_the_report(search, key):
    found = stats_of(f"{RACING} {search} --no-shrink --save s.toml --report found.html", 1)
    assert 1 <= found["runs_to_first_violation"] <= found.get("schedules", found["seeds"])
    assert saved()["version"] == 2 and key in saved()["order"]
    for views in ("", "--report again.html"):
        assert stats_of(f"replay s.toml {views}", 1)["trace_hash"] == saved()["expect"]["trace_hash"]
    assert all("[order]" in Path(page).read_text() for page in ("found.html", "again.html"))
    assert 'violates "serializable"' in weft("replay s.toml --debug", input="step update\nback\ncontinue\n").stdout
    weft("replay s.toml --consistency edge")


@pytest.mark.parametrize("search", ["path.txt --exhaustive --max-schedules 30", "--search pct --seeds 5"])
def test_a_violation_shrinks_and_its_command_repeats_it(search):
    text = weft(f"{RACING} {search} --save s.toml", 1).stdout
    assert len(saved()["graph"]["edges"]) == 1
    weft("replay s.toml --expect")
    again = weft(shlex.join(shlex.split(text.splitlines()[-1])[1:]), 1).stdout
    assert again.split("\n\n")[1] == text.split("\n\n")[1]


@pytest.mark.parametrize("failure, words", [("throwing", "three links"), ("segfault", "Segmentation fault"),
                                            ("hanging --hang-seconds 0.2", "hangs"),
                                            ("spinning --max-updates 50 --max-steps 30", "keep running")])
def test_a_program_that_fails_is_a_violation_with_its_moves(failure, words):
    job = f"gives-up check star.txt --engine locking --exhaustive --max-schedules 3 --by {failure}"
    assert words in weft(f"{job} --no-shrink --save s.toml", 1, program=VERDICTS).stdout
    assert saved()["order"]["moves"]
    assert words in weft("gives-up replay s.toml", 1, program=VERDICTS).stdout


@pytest.mark.parametrize("search, order", [("--exhaustive", "moves"), ("--search pct --seeds 20", "depth")])
def test_a_flaw_that_time_never_shows_is_found_and_shrinks_with_its_order(search, order):
    job = "takes-turns check edge.txt --engine async-serializable --workers 1 --scheduler fifo --pipeline 1 --no-faults"
    weft(job, program=VERDICTS)
    weft(f"{job} {search} --save s.toml", 1, program=VERDICTS)
    assert order in saved()["order"] and saved()["order"].get("moves", ["choice 0=1"])[-1] == "choice 0=1"
    weft("takes-turns replay s.toml", 1, program=VERDICTS)


@pytest.mark.parametrize("search", ["--exhaustive --max-schedules 20 --max-steps 100",
                                    "--search pct --seeds 20 --no-faults --sim c5n"])
def test_a_program_that_spins_while_it_waits_is_not_accused(search):
    stats = stats_of(f"waits check edge.txt --engine locking --consistency vertex --workers 2 {search}",
                     program=VERDICTS)
    assert stats["violations"] == 0 and stats.get("complete") is not True


def test_a_livelock_counts_its_updates():
    stats = stats_of("gives-up check star.txt --by spinning --max-updates 200 --no-shrink", 1, program=VERDICTS)
    assert stats["updates_checked"] > 200 and stats["runs_to_first_violation"] == 1


@pytest.mark.parametrize("job", ["color --engine locking", "color --engine async-serializable", "components"])
def test_priorities_accuse_no_right_engine_under_faults(job):
    stats = stats_of(f"check {job} --search pct --seeds 16 --max-vertices 12 --snapshot-mode sync")
    assert stats["violations"] == 0 and stats["recoveries"] > 0 and stats["snapshots"] > 0


def test_each_model_is_searched():
    stats = stats_of("check color edge.txt --engine chromatic --exhaustive --consistency all")
    assert stats["weakest_safe"] == "edge" and stats["complete"] is True


@pytest.mark.parametrize("flags, words", [
    ("--exhaustive --fault crash:worker=1", "no faults"), ("--exhaustive --property snapshot", "no snapshots"),
    ("--exhaustive --seeds 5", "one seed"), ("--exhaustive --search pct", "excludes"),
    ("--exhaustive --workers 65", "64 workers"), ("--depth 2", "only for --search pct"),
    ("--search pct --max-steps 5", "only for --search exhaustive"), ("--search pct --depth 0", "from 1"),
    ("--search best", "random, pct, exhaustive")])
def test_flags_that_do_not_suit_are_refused(flags, words):
    assert words in weft(f"check color {flags}", 2).stderr


def test_a_scenario_of_version_2_opens_whole():
    sample = SAMPLES / "scenario-v2.toml"
    weft(f"replay {sample} --expect --save s.toml")
    assert saved()["order"] == tomllib.loads(sample.read_text())["order"]


@pytest.mark.parametrize("version, order, words", [
    (1, "moves = []", "needs version = 2"), (2, 'moves = ["frame 1"]', ":6: a move is"), (2, "depth = 2", "steps is"),
    (2, "depth = -1\nsteps = 5", ":6: depth must be"), (2, "moves = []\ndepth = 2", "either")])
def test_a_bad_order_is_refused(version, order, words):
    Path("s.toml").write_text(f'version = {version}\nprogram = "color"\n[graph]\nedges = [[1, 2]]\n[order]\n{order}\n')
    assert words in weft("replay s.toml", 2).stderr


def test_moves_that_cannot_be_made_are_passed_over():
    moves = json.dumps(["work 9", "choice 0=7", "frame 5>0", "work 1", "timer 0"])
    Path("s.toml").write_text(f'version = 2\nprogram = "color"\n[run]\nworkers = 2\n[graph]\nedges = [[1, 2]]\n'
                              f"[order]\nmoves = {moves}\n")
    assert "No violation" in weft("replay s.toml").stdout
