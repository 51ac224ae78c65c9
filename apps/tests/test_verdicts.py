"""What `check` and `replay` say of the right and the flawed programs in programs/verdicts.cpp."""
import json
import os
import re
import shlex
import signal
from pathlib import Path

import pytest

from commands import weft

VERDICTS = os.environ["WEFT_VERDICTS"]


class Verdict:
    """Runs the command, whose first word picks the program."""

    def __init__(self, arguments, exit_code=0):
        done = weft(f"{arguments} --stats stats.json", exit_code, program=VERDICTS)
        self.text = done.stdout
        self.summary = done.stdout.split("\n\n")[0]
        self.stats = json.loads(Path("stats.json").read_text())
        self.warnings = [line for line in done.stderr.splitlines() if line.startswith("warning: ")]
        assert self.warnings == [f"warning: {text}" for text in self.stats["warnings"]]

    def warns_of(self, words):
        return any(words in warning for warning in self.warnings)


def violation(arguments):
    return Verdict(arguments, exit_code=1)


def edit(name, pattern, replacement):
    text, count = re.subn(pattern, replacement, Path(name).read_text())
    assert count == 1
    Path(name).write_text(text)


@pytest.fixture(autouse=True)
def small_graph(scratch_folder):
    Path("star.txt").write_text("1 2\n1 3\n1 4\n")


@pytest.mark.parametrize("program", ["gives-up", "counts", "sells", "misses", "colors", "spreads", "adds", "smooths"])
def test_a_right_program_is_not_accused(program):
    assert Verdict(f"{program} check").stats["violations"] == 0


# Failures in the program's own code

@pytest.mark.parametrize("failure, words", [
    ("throwing", "three links"),
    ("output", "three links"),
    ("aborting", "crashed: Aborted"),
    ("segfault", "crashed: Segmentation fault"),
    ("hanging --hang-seconds 0.2", "--hang-seconds"),
    ("spinning --max-updates 200", "--max-updates"),
])
def test_a_failure_is_a_violation_that_shrinks_and_replays(failure, words):
    found = violation(f"gives-up check --by {failure} --save bug.toml --report bug.html")
    assert words in found.text and "snapshot" not in found.text.split("Shrunk to")[1]
    assert 2 <= found.stats["shrunk_vertices"] <= 4 and found.stats["shrunk_faults"] == 0
    assert words in Path("bug.html").read_text()
    repeat = shlex.split(found.text.splitlines()[-1])
    assert repeat[-4:] == ["--seed", str(found.stats["first_seed"]), "--seeds", "1"]
    assert words in violation(shlex.join(repeat)).text
    assert words in violation("gives-up replay bug.toml --report again.html").text
    assert words in Path("again.html").read_text()


def test_the_search_goes_on_after_a_crash():
    thrown, aborted = (violation(f"gives-up check --by {by} --seeds 30").stats for by in ("throwing", "aborting"))
    assert aborted["seeds"] == 30 and 1 < aborted["violations"] == thrown["violations"] < 30


def test_in_process_leaves_a_crash_to_the_debugger():
    weft("gives-up check --by aborting --in-process", -signal.SIGABRT, program=VERDICTS)
    assert "three links" in violation("gives-up check --by throwing --in-process").text


@pytest.mark.parametrize("failure", ["spinning", "hanging --hang-seconds 0.2"])
def test_the_search_stops_at_its_first_livelock_or_hang(failure):
    stats = violation(f"gives-up check --by {failure} --seeds 1000 --no-shrink").stats
    assert stats["violations"] == 1 and stats["seeds"] == stats["first_seed"] + 1


@pytest.mark.parametrize("engine", ["chromatic", "locking"])
def test_a_livelock_names_the_vertices_that_spin(engine):
    text = violation(f"gives-up check star.txt --by spinning --engine {engine} --no-shrink").text
    assert re.findall(r"vertex (\d+), which is (\d+)", text) == [("1", "3")]


@pytest.mark.parametrize("engine", ["chromatic", "locking"])
def test_the_user_sets_the_budget_of_updates(engine):
    job = f"counts check star.txt --engine {engine} --runs 500 --seeds 5"
    assert "has not ended" in violation(f"{job} --max-updates 100 --save slow.toml").text
    Verdict(f"{job} --max-updates 600")
    violation("counts replay slow.toml")
    Verdict("counts replay slow.toml --max-updates 600")


# What the program says is right

def test_an_account_shows_edges_and_values_with_their_names():
    text = violation("sells check --claims full-stock").text
    assert "{stock: 90210, visits: 0}" in text and "{stock: 90209, visits: 1}" in text
    text = violation("draws-its-own check").text
    assert re.search(r"700 .*800.* 4242", text)


def test_holds_sees_the_last_total():
    assert "`holds` is false" in violation("sells check --claims first-total").text


@pytest.mark.parametrize("engine", ["chromatic", "locking"])
def test_an_invariant_is_judged_on_the_way(engine):
    found = violation(f"sells check --claims all-at-once --engine {engine}")
    assert re.search(r"`check_always` fails after update 1, of vertex \d+: only some have sold", found.text)
    assert found.stats["shrunk_vertices"] == 2


def test_an_invariant_is_judged_at_the_end():
    assert "`check_end` fails: some have sold" in violation("sells check --claims no-sales").text


def test_a_reference_finds_a_byte_that_overflows_at_a_hub():
    text = violation("small-counter check").text
    expected, found = map(int, re.findall(r"expected (\d+)\n +found +(\d+)", text)[-1])
    assert expected - found == 256 and expected < 600


@pytest.mark.parametrize("found, expected, flag, by_default, with_flag", [
    (100.001, 100, "--relative-tolerance 1e-6", 0, 1),
    (101, 100, "--relative-tolerance 0.1", 1, 0),
    (1e-12, 0, "--absolute-tolerance 0", 0, 1),
    (1e-3, 0, "--absolute-tolerance 0.01", 1, 0),
])
def test_the_user_sets_both_tolerances(found, expected, flag, by_default, with_flag):
    job = f"misses check --found {found} --expected {expected} --seeds 5 --save off.toml"
    Verdict(job, by_default)
    Verdict(f"{job} {flag}", with_flag)
    violation("misses replay off.toml")
    Verdict(f"misses replay off.toml {flag}", with_flag)


def test_a_solver_is_judged_by_the_programs_own_steps():
    found = violation("idle-solver check")
    assert "ShardSolver" in found.text and found.stats["shrunk_vertices"] == 2


def test_a_value_lost_at_recovery_points_to_state_outside_it():
    found = violation("counts check --forgets --property result --property snapshot")
    assert re.search("outside .*Value", found.text) and found.stats["shrunk_faults"] == 1
    assert not re.search("outside .*Value", violation("sells check --claims full-stock --property result "
                                                      "--property snapshot").text)


def test_state_outside_value_is_pointed_to_by_default():
    assert re.search("outside .*Value|only on its scope", violation("counts check --forgets").text)


# Laws

@pytest.mark.parametrize("engine", ["sync", "async", "async-serializable", "chromatic", "locking"])
@pytest.mark.parametrize("member, law", [
    ("sum", "`sum` is not commutative"),
    ("zero", "`zero` is not neutral"),
    ("merge", "`merge` is not associative"),
    ("combine", "`combine` is not commutative"),
])
def test_a_broken_law_is_named_with_its_values(member, law, engine):
    text = violation(f"adds check --breaks {member} --engine {engine} --seeds 20").text
    assert law in text and re.search(r"\n +a = -?\d", text)


@pytest.mark.parametrize("engine", ["sync", "async", "async-serializable", "chromatic", "locking"])
def test_sums_of_reals_keep_the_laws(engine):
    found = Verdict(f"adds check --engine {engine} --property laws")
    assert found.stats["exercised"]["laws"] > 50 and "laws" in found.summary


@pytest.mark.parametrize("engine", ["sync", "async-serializable"])
def test_a_delta_must_mend_the_sum(engine):
    job = f"mends check --delta-cache --engine {engine} --property laws --seeds 20"
    assert "`delta` does not mend a sum" in violation(f"{job} --skews 1").text
    assert Verdict(job).stats["violations"] == 0


def test_a_program_without_operators_has_no_laws_to_keep():
    found = Verdict("colors check")
    assert "laws" not in found.text and not found.warns_of("laws")


# Consistency

def test_a_weaker_consistency_keeps_what_the_program_says_is_right():
    assert "`holds` is false" in violation("colors check --engine locking --consistency vertex").text


@pytest.mark.parametrize("engine", ["chromatic", "locking"])
def test_all_models_are_tabled_with_the_weakest_that_is_safe(engine):
    found = Verdict(f"colors check --engine {engine} --consistency all")
    models = found.stats["models"]
    assert models["vertex"] > 0 and models["edge"] == models["full"] == 0 and found.stats["weakest_safe"] == "edge"
    assert re.search(r"serializable.*result.*\nvertex .* unsafe\nedge .* safe\nfull .* safe\n", found.text)


def test_a_racing_model_is_safe_only_by_the_programs_own_word():
    assert Verdict("spreads check --engine locking --consistency all").stats["weakest_safe"] == "vertex"
    assert Verdict("spreads-silently check --engine locking --consistency all").stats["weakest_safe"] == "edge"


@pytest.mark.parametrize("claim", ["no-sales", "all-at-once"])
def test_no_model_is_safe_for_a_wrong_program(claim):
    stats = violation(f"sells check --claims {claim} --engine locking --consistency all --seeds 10").stats
    assert stats["models"]["full"] > 0 and stats["weakest_safe"] is None


# No empty verdict

def test_a_property_that_nothing_exercised_is_not_claimed():
    found = Verdict("colors check --property laws --property serializable")
    assert "serializable" in found.summary and "laws" not in found.summary and found.warns_of("laws")
    assert found.stats["exercised"]["serializable"] > 50 and found.stats["exercised"]["laws"] == 0


def test_a_racing_run_that_nothing_judges_is_warned_of():
    assert Verdict("spreads-silently check --engine locking --consistency vertex").warns_of("result")


def test_a_usual_check_has_nothing_to_warn_of():
    found = Verdict("counts check")
    assert not found.warnings and all(found.stats["exercised"].values())
    assert 0 < found.stats["faults_struck"] <= found.stats["faults"] and found.stats["seeds_given_up"] < 5


def test_only_faults_that_struck_count():
    job = "counts check star.txt --workers 2 --seeds 10 --fault crash:worker=0,"
    late = Verdict(job + "at=1h")
    assert (late.stats["faults"], late.stats["faults_struck"]) == (10, 0) and late.warns_of("struck")
    early = Verdict(job + "at=0s")
    assert early.stats["faults_struck"] == 10 and not early.warns_of("struck")


def test_a_check_in_which_no_update_ran_says_so():
    found = Verdict("counts check --runs 0")
    assert found.stats["updates_checked"] == 0 and found.warns_of("no update")


# Drawn graphs

@pytest.mark.parametrize("feature, bound", [
    ("many-vertices", "--max-vertices 1000"),
    ("long-path", "--max-vertices 200"),
    ("wide-id", "--max-id 4294967295"),
    ("zero-weight", "--min-weight 0.5"),
    ("fraction", "--whole-weights"),
    ("heavy-edge", "--max-weight 5"),
])
def test_some_graphs_have_a_feature_unless_a_flag_bounds_them(feature, bound):
    job = f"inspects check --minds {feature} --seeds 200 --no-faults --no-shrink"
    assert f"the graph has {feature}" in violation(job).text
    assert Verdict(f"{job} {bound}").stats["exercised"]["result"] == 200


def test_most_graphs_are_tiny():
    assert violation("inspects check --minds over-fifty --no-shrink").stats["violations"] <= 10


def test_a_flag_goes_before_the_programs_own_limit():
    Verdict("inspects-few check --minds ten-vertices")
    assert violation("inspects-few check --minds ten-vertices --max-vertices 20").stats["shrunk_vertices"] == 10


def test_a_program_is_judged_only_on_graphs_that_it_accepts():
    violation("inspects check --minds loop")
    assert Verdict("inspects-loopless check --minds loop").stats["exercised"]["result"] > 50


def test_a_program_may_draw_its_own_graphs():
    assert 25 < violation("draws-its-own check").stats["violations"] < 75


@pytest.mark.parametrize("vertex", [0, 77, 2**40])
def test_a_vertex_that_an_option_names_exists(vertex):
    stats = Verdict(f"inspects check --at {vertex} --no-faults").stats
    assert stats["exercised"]["result"] == 100 and stats["seeds_given_up"] == 0


@pytest.mark.parametrize("flags, words", [
    ("--max-vertices 1", "--max-vertices"),
    ("--min-weight 5 --max-weight 2", "--min-weight"),
    ("--min-weight 0.2 --max-weight 0.8 --whole-weights", "--min-weight"),
    ("--relative-tolerance -1", "tolerance"),
    ("--absolute-tolerance nan", "tolerance"),
    ("--hang-seconds -1", "--hang-seconds"),
])
def test_a_limit_that_cannot_work_is_refused(flags, words):
    assert words in weft(f"inspects check {flags}", exit_code=2, program=VERDICTS).stderr


# Scenarios

def test_one_scenario_runs_over_many_seeds():
    violation("colors check --engine locking --consistency vertex --save race.toml")
    stats = violation("colors replay race.toml --seeds 40").stats
    assert stats["seeds"] == 40 and stats["violations"] > 1
    stats = Verdict("colors replay race.toml --seeds 40 --consistency edge").stats
    assert stats["seeds"] == 40 and stats["violations"] == 0


@pytest.mark.parametrize("expected", ["none", "result", "terminates"])
@pytest.mark.parametrize("consistency, verdict", [("vertex", "result"), ("edge", "none")])
def test_replay_compares_its_verdict_with_the_one_expected(expected, consistency, verdict):
    violation("colors check --engine locking --consistency vertex --save race.toml")
    edit("race.toml", 'violation = "result"', f'violation = "{expected}"')
    edit("race.toml", 'consistency = "vertex"', f'consistency = "{consistency}"')
    assert Verdict("colors replay race.toml", int(verdict != "none")).warns_of("expect") == (verdict != expected)
    Verdict("colors replay race.toml --expect", int(verdict != expected))
