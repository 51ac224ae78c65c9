"""A program's own protocols and schedulers, as programs/extended.cpp adds them."""
import os
import subprocess
from pathlib import Path

import pytest

from commands import PLACES, stats_of, values, weft

EXTENDED = os.environ["WEFT_EXTENDED"]
HASTY = "g.txt --engine hasty"


def variant(name=""):
    return {"program": EXTENDED, "env": {**os.environ, "VARIANT": name}}


@pytest.fixture(autouse=True)
def path_of_forty():
    Path("g.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(39)))


@pytest.mark.parametrize("place", PLACES)
def test_a_protocol_runs_anywhere_and_its_counters_are_summed(place):
    stats = stats_of(f"{HASTY} --scheduler downward {place}", **variant())
    assert (stats["engine"], stats["aborts"], stats["counters"], stats["warnings"]) == ("hasty", 0, {"ran": 40}, [])
    assert "staleness" not in stats


def test_the_summary_and_the_report_follow_the_declaration():
    assert "ran 40" in weft(f"{HASTY} --report r.html", **variant()).stdout
    page = Path("r.html").read_text()
    assert "hasty engine" in page and "--pipeline" in page and "--consistency" not in page


@pytest.mark.parametrize("engine", ["hasty", "locking", "optimistic"])
def test_a_scheduler_decides_the_order(engine):
    table = weft(f"g.txt --engine {engine} --scheduler downward --pipeline 1 -o -", **variant()).stdout
    assert values(table) == {str(i): 40 - i for i in range(40)}


def test_a_scheduler_that_loses_a_task_is_a_violation():
    rule = "a scheduler pops every task that was pushed"
    assert rule in weft("check --scheduler forgetful --seeds 2 --no-shrink", 1, **variant("forgetful")).stdout
    assert rule in weft("g.txt --scheduler forgetful", 3, **variant("forgetful")).stderr


@pytest.mark.parametrize("flag, names", [("--engine", "locking hasty"), ("--scheduler", "fifo downward")])
def test_completion_lists_them(flag, names):
    script = Path(__file__).resolve().parents[2] / "deploy/weft.bash"
    line = f'. "$1"; COMP_WORDS=(own {flag} ""); COMP_CWORD=2; _weft "$2"; echo "${{COMPREPLY[@]}}"'
    listed = subprocess.run(["bash", "-c", line, "-", script, EXTENDED], capture_output=True, text=True, check=True)
    assert set(names.split()) <= set(listed.stdout.split())


@pytest.mark.parametrize("name, arguments, cause", [
    ("twice", "g.txt", 'cannot be named "hasty", which is taken'),
    ("aged", HASTY, "lets no update write neighbours, as this program's do; use --engine chromatic"),
    ("", f"{HASTY} --consistency edge", "does not give edge consistency"),
    ("", f"{HASTY} --snapshot-dir s --snapshot-mode async", "no asynchronous snapshots; use --engine locking"),
    ("", f"{HASTY} --fault point:name=dwadle,chance=1", "must be one of dawdle"),
    ("", f"check {HASTY} --fault crash:worker=0,point=other", "must be one of dawdle"),
    ("", "g.txt --engine locking --fault point:name=dawdle,chance=1", "the locking engine has no fault points")])
def test_what_the_declaration_rules_out_is_refused(name, arguments, cause):
    assert cause in weft(arguments, 2, **variant(name)).stderr


def test_a_programs_own_flag_named_staleness_stays_its_own():
    assert set(values(weft("g.txt --staleness 9 -o -", **variant("aged")).stdout).values()) == {9}


@pytest.mark.parametrize("place", PLACES)
def test_a_fault_at_a_point_takes_the_rare_path(place):
    stats = stats_of(f"{HASTY} {place} --fault point:name=dawdle,chance=0.5", **variant())
    assert stats["faults_struck"] == 1 and stats["counters"]["dawdled"] > 5 and stats["counters"]["ran"] == 40


@pytest.mark.parametrize("fault", ["point:name=dawdle,chance=0", "point:name=dawdle,chance=1,at=1h",
                                   "crash:worker=0,point=dawdle,at=1h"])
def test_a_fault_at_a_point_that_never_asks_has_not_struck(fault):
    stats = stats_of(f"{HASTY} --sim c5n --fault {fault}", **variant())
    assert (stats["faults_struck"], stats["counters"]) == (0, {"ran": 40})


@pytest.mark.parametrize("place", PLACES[1:])
def test_a_crash_at_a_point_strikes_once(place):
    stats = stats_of(f"{HASTY} {place} --fault crash:worker=1,point=dawdle", **variant())
    assert (stats["faults_struck"], stats["recoveries"], stats["updates"]) == (1, 1, 40)


def test_a_check_draws_faults_at_points_and_shrinks_to_the_one_that_matters():
    assert stats_of("check --engine hasty --seeds 40", **variant())["violations"] == 0
    stats = stats_of("check --engine hasty --seeds 40 --save s.toml", 1, **variant("brittle"))
    assert stats["shrunk_faults"] == 1 and "name=dawdle,chance=" in Path("s.toml").read_text()
    assert "it never dawdles" in weft("replay s.toml --expect", **variant("brittle")).stdout
    weft("replay s.toml", **variant())
    refusal = weft("replay s.toml", 2, **variant("plain")).stderr
    assert "s.toml:" in refusal and '"hasty"' in refusal and "runs only in that program" in refusal


def test_a_recording_replays_in_the_program_that_has_the_protocol():
    weft(f"{HASTY} --scheduler downward --workers 2 --fault point:name=dawdle,chance=0.3 --record run -o real.tsv",
         **variant())
    weft("replay run -o again.tsv", **variant())
    assert Path("again.tsv").read_text() == Path("real.tsv").read_text()
    assert "after 3 updates" in weft("replay run --debug", input="step update 3\n", **variant()).stdout
    assert "runs only in that program" in weft("replay run", 2, **variant("plain")).stderr


def test_a_snapshot_of_another_engine_is_refused_by_its_name():
    weft(f"{HASTY} --sim c5n --workers 2 --snapshot-dir snaps --snapshot-every 10us", **variant())
    assert "hasty" in weft("g.txt --resume snaps", 2, **variant("plain")).stderr
