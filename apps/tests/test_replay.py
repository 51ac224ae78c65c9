"""Scenarios, recordings and the debugger."""
import re
import tomllib
from pathlib import Path

import pytest

from commands import stats_of, values, weft

RACING = "check color --engine locking --consistency vertex --property serializable"
SAMPLE = Path(__file__).parent / "samples/scenario-v1.toml"
PLAIN = """version = 1
program = "pagerank"

[run]
engine = "locking"
workers = 2

[graph]
edges = [["a", "b"], ["b", "c"], ["c", "a"], ["a", "c"]]
"""


def scenario(text=PLAIN):
    Path("s.toml").write_text(text)
    return "s.toml"


def test_a_violation_shrinks_and_replays_with_its_hash():
    found = stats_of(f"{RACING} --fault pause:worker=2,for=1ms --save s.toml", 1)
    saved = tomllib.loads(Path("s.toml").read_text())
    assert found["shrunk_vertices"] == 2 and len(saved["graph"]["edges"]) == 1 and "fault" not in saved["run"]
    assert stats_of("replay s.toml", 1)["trace_hash"] == saved["expect"]["trace_hash"]
    assert "not the run that was saved" not in weft("replay s.toml", 1).stdout


def test_a_users_graph_shrinks_and_keeps_its_names():
    Path("people.csv").write_text("from,to\n" + "".join(f'"Zoë ""{i}""",p{i * 7 % 90}\n' for i in range(300)))
    printed = weft(f"{RACING} people.csv --seeds 10 --save s.toml", 1).stdout
    Path("people.csv").unlink()
    [edge] = tomllib.loads(Path("s.toml").read_text())["graph"]["edges"]
    for text in (printed, weft("replay s.toml", 1).stdout):
        assert all(f'is "{name}".' in text for name in edge[:2])


@pytest.mark.parametrize("fix", ["--consistency edge", "--engine async-serializable"])
def test_flags_try_a_fix_on_the_same_scenario(fix):
    weft(f"{RACING} --save s.toml", 1)
    text = weft(f"replay s.toml {fix} --save fixed.toml").stdout
    assert 'When it was saved, it violated "serializable"' in text and "not the run" not in text
    assert "saved" not in weft("replay fixed.toml").stdout


def test_a_run_that_has_changed_says_so():
    weft(f"replay {scenario()} --save s.toml")
    scenario(Path("s.toml").read_text().replace("seed = 0", "seed = 1"))
    assert "This is not the run that was saved" in weft("replay s.toml").stdout


def test_a_scenario_of_version_1_opens_whole():
    weft(f"replay {SAMPLE} --save again.toml -o out.tsv")
    kept, again = (tomllib.loads(path.read_text()) for path in (SAMPLE, Path("again.toml")))
    for file in (kept, again):
        del file["version"], file["expect"]["trace_hash"]
    assert again == kept
    assert sum(values(Path("out.tsv").read_text()).values()) == pytest.approx(1)


@pytest.mark.parametrize("resave", [lambda text: "\ufeff" + text, lambda text: text.replace("\n", "\r\n")])
def test_an_editors_habits_change_nothing(resave):
    assert stats_of(f"replay {scenario(resave(PLAIN))}")["trace_hash"] == stats_of(f"replay {scenario()}")["trace_hash"]


@pytest.mark.parametrize("old, new, message", [
    ("version = 1", "version = 3", "s.toml:1: the format has version 3"),
    ('"pagerank"', '"pagernak"', "s.toml:2: .*the nearest is pagerank"),
    ("engine =", "engin =", "s.toml:5: .*the nearest is engine"),
    ('"locking"', '"lokcing"', "s.toml:5: .*the nearest is locking"),
    ("workers = 2", "workers = 0", "s.toml:6: --workers must be"),
    ("workers = 2", 'workers = 2\nfault = [\n"crash:worker=1",\n"puase:worker=1"]', "s.toml:9: .*nearest is pause"),
    ("workers = 2", 'workers = 2\nfault = ["crash:worker=2"]', "s.toml:7: .*from 0 to 1"),
    ("workers = 2", 'sim = "c5m"', "s.toml:6: .*the nearest is c5n"),
    ("workers = 2", 'output = "g.txt"', "s.toml:6: a key must be"),
    ('["c", "a"]', '["c"]', "s.toml:9: an edge is"),
    ("[graph]", "[grpah]", "s.toml:8: .*the nearest is graph"),
    ("[graph]", '[profile]\ntoml = """\n[node]\ncors = 2\n"""\n[graph]', "s.toml:11: .*cores"),
    ("[run]", "[run", "s.toml:4: "),
])
def test_a_wrong_scenario_is_refused_with_its_line(old, new, message):
    assert re.search(message, weft(f"replay {scenario(PLAIN.replace(old, new))}", 2).stderr)


@pytest.mark.parametrize("job, exit_code", [
    ("--workers 3 --threads 2", 0),
    ("--engine chromatic --workers 2", 0),
    ("--engine locking --workers 3 --pipeline 20", 0),
    ("--engine async-serializable --workers 3 --partition hdrf", 0),
    ("--engine async --workers 3 --threads 2", 1),
    ("--engine async --threads 2", 1),
    ("--engine locking --consistency vertex --workers 3", 1),
    ("--engine locking --workers 3 --snapshot-dir snaps --snapshot-mode async --snapshot-every 1ms --history h.jsonl "
     "--fault crash:worker=1,during=snapshot2", 0),
])
def test_a_recording_repeats_a_real_run_bit_for_bit(job, exit_code):
    weft("generate kronecker --scale 8 -o k.txt")
    real = stats_of(f"run pagerank k.txt {job} --record rec -o real.tsv")
    again = stats_of(f"replay rec -o again.tsv {'--property serializable' * exit_code}", exit_code)
    assert Path("again.tsv").read_bytes() == Path("real.tsv").read_bytes()
    assert all(again[key] == real[key] for key in ("updates", "bytes_sent", "recoveries"))


def test_a_recording_goes_up_to_the_moment_of_a_crash():
    weft("generate kronecker --scale 8 -o k.txt")
    faults = " ".join(f"--fault crash:worker=1,during=recovery{number}" for number in range(1, 6))
    weft("run pagerank k.txt --engine locking --workers 2 --record rec --fault spike:delay=1ms "
         f"--fault crash:worker=1,at=50ms {faults}", 3)
    assert "the log of worker 1 ends at" in weft("replay rec --report r.html", 3).stdout
    assert "update of vertex" in weft("replay rec --debug", input="step update\n").stdout


def test_a_recording_knows_that_its_input_has_changed():
    weft("run pagerank g.txt --workers 2 --record rec")
    Path("g.txt").write_text(Path("g.txt").read_text().replace("4 3", "4 2"))
    assert "g.txt" in weft("replay rec", 2).stderr


def test_a_damaged_recording_is_named():
    weft("run pagerank g.txt --workers 2 --record rec")
    log = Path("rec/attempt-0-worker-1.weftlog")
    log.write_bytes(b"not a log" + log.read_bytes())
    assert log.name in weft("replay rec", 2).stderr


def test_thresholds_change_the_run_and_are_saved_with_it():
    job = f"replay {scenario()} --engine sync"
    usual = stats_of(f"{job} --save usual.toml")["trace_hash"]
    assert stats_of(f"{job} --thresholds 0")["trace_hash"] == usual
    drawn = stats_of(f"{job} --thresholds 7 --save drawn.toml")["trace_hash"]
    assert usual != drawn == stats_of("replay drawn.toml")["trace_hash"]
    assert "thresholds = 7\n" in Path("drawn.toml").read_text() and "thresholds" not in Path("usual.toml").read_text()
    assert stats_of("replay drawn.toml --thresholds 0")["trace_hash"] == usual
    assert "thresholds 7" in weft(f"{RACING} --thresholds 7", 1).stdout
    assert "--thresholds" in weft("run pagerank g.txt --thresholds 7", 2).stderr


def debug(commands, flags=""):
    """What each command printed."""
    output = weft(f"replay {scenario()} --debug {flags}", input="".join(f"{line}\n" for line in commands)).stdout
    return [answer.split("\n", 1)[1] for answer in output.split("(weft) ")[1:]]


@pytest.mark.parametrize("unit, engine", [("event", "async"), ("update", "locking"), ("color", "chromatic"),
                                          ("superstep", "sync")])
def test_going_back_finds_the_same_state(unit, engine):
    look = ["where", "replicas a", "locks", "queues"]
    answers = debug([f"step {unit} 2", *look, f"step {unit} 3", *look, f"back {unit} 3", *look], f"--engine {engine}")
    assert answers[1:5] == answers[11:15] != answers[6:10]


@pytest.mark.parametrize("engine", ["async", "chromatic", "locking"])
@pytest.mark.parametrize("workers", [1, 3])
def test_stepping_passes_every_update(engine, workers):
    flags = f"--engine {engine} --workers {workers}"
    updates = stats_of(f"replay {scenario()} {flags}")["updates"]
    answers = debug(["step update"] * (updates + 1), flags)
    assert ["update of vertex" in answer for answer in answers] == [True] * updates + [False]


def test_a_break_stops_at_each_update_of_its_vertex():
    answers = debug(["break b", "continue", "print b", "continue", "print b", "clear", "continue"])
    assert all("update of vertex b on" in answers[i] for i in (1, 3))
    assert "version 1" in answers[2] and "version 2" in answers[4]
    assert "the job has ended\nNo violation" in answers[6]


def test_the_debugger_shows_locks_and_survives_mistakes():
    answers = debug(["stpe", "print z", "step color", "step 0", *["step", "locks"] * 30])
    assert "the nearest is step" in answers[0] and 'vertex "z"' in answers[1]
    assert "no color steps" in answers[2] and "a count from 1" in answers[3]
    assert any("held by a writer" in answer for answer in answers)


@pytest.mark.parametrize("engine", ["sync", "async", "chromatic", "locking", "disk --workers 1"])
def test_data_can_be_seen_once_the_job_has_ended(engine):
    flags = f"--engine {engine}"
    first, _, last, replicas, locks, queues, where, _, again = debug(
        ["print b", "continue", "print b", "replicas b", "locks", "queues", "where", "back 100000", "print b"], flags)
    assert last.startswith("vertex b on worker") and last != first == again
    assert f"master: {last.split(': ', 1)[1]}" in replicas
    assert locks == "no lock is held\n" and (queues == "no task waits\n" or engine == "sync")
    assert "data are as when the first worker stopped: event" in where


def test_the_values_of_a_violation_can_be_seen():
    weft(f"{RACING} --save race.toml", 1)
    ends = tomllib.loads(Path("race.toml").read_text())["graph"]["edges"][0][:2]
    text = weft("replay race.toml --debug", input="continue\n" + "".join(f"print {end}\n" for end in ends)).stdout
    assert re.search(r"(?s)The run violates.*vertex \d+ on worker \d: .*version 1.*vertex \d+ on worker \d: ", text)


def test_tasks_and_locks_can_be_seen_where_the_job_failed():
    crashes = "--fault crash:worker=0,update=1 " * 60
    ended, locks, queues, data = debug(["continue", "locks", "queues", "print b"], crashes)
    assert "giving up after" in ended and "vertex b on worker" in data
    assert "held by a writer" in locks and "worker 0, vertex" in queues


def test_a_break_stops_when_a_fault_strikes():
    faults = ("--fault spike:during=load,delay=1us --fault crash:worker=0,update=3 --fault slow:at=1h,factor=2 "
              "--fault pause:worker=0,during=recovery1,for=1ms")
    answers = debug(["break fault", "continue", "replicas b", "continue", "continue", "back 100000", "clear",
                     "continue"], faults)
    assert answers[0] == "fault spike:during=load,at=0s,delay=1us has struck already\n"
    assert re.match(r"fault crash:worker=0,update=3 strikes\nevent \d+ on worker 0 ", answers[1])
    assert "worker 0, master" in answers[2]
    assert answers[3].startswith("fault pause:worker=0,during=recovery1")
    assert all(answers[i].startswith("the job has ended") for i in (4, 7))
    assert debug(["break fault"])[0] == "this run has no faults\n"
