"""`weft check --history`: levels, anomalies, staleness and the page; and the same properties in simulated runs."""
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from commands import files_here, stats_of, weft

LEVELS = ["read-committed", "snapshot-isolation", "serializable", "strict-serializable"]


def write_updates(*updates):
    Path("h.jsonl").write_text("".join(json.dumps({"reads": [], "writes": [], **one}) + "\n" for one in updates))


def timed(*updates):
    return [{"start_ns": 10 * i + 1, "end_ns": 10 * i + 5, **update} for i, update in enumerate(updates)]


def reading(*reads, **rest):
    return {"reads": reads, **rest}


X0, X1, X2, Y0, Y1 = ["x", 0], ["x", 1], ["x", 2], ["y", 0], ["y", 1]
CASES = {
    "": (4, [{"writes": [X1]}, reading(X1)]),
    "stale": (3, [{"writes": [X1]}, reading(X0)]),
    "G2-item": (2, [reading(Y0, writes=[X1]), reading(X0, writes=[Y1])]),
    "G-nonadjacent": (1, [{"writes": [X1]}, {"writes": [Y1]}, reading(X1, Y0), reading(X0, Y1)]),
    "G-single": (1, [reading(X0, writes=[X1]), reading(X0, writes=[X2])]),
    "G1c": (0, [reading(Y1, writes=[X1]), reading(X1, writes=[Y1])]),
    "G1b": (0, [{"writes": [X1, X2]}, reading(X1)]),
    "G1a": (0, [{"writes": [X1], "status": "aborted"}, reading(X1)]),
    "G0": (0, [{"writes": [X1, ["y", 2]]}, {"writes": [X2, Y1]}]),
}


@pytest.mark.parametrize("name", CASES)
def test_each_anomaly_breaks_its_levels_and_no_weaker_one(name):
    kept, updates = CASES[name]
    write_updates(*timed(*updates))
    for index, level in enumerate(LEVELS):
        stats = stats_of(f"check --history h.jsonl --property {level}", int(index >= kept))
        assert stats["anomalies"] == ([name] if name.startswith("G") else [])
        assert stats["levels"] == {one: place < kept for place, one in enumerate(LEVELS)}


def test_without_a_property_only_the_answer_is_on_standard_output():
    write_updates(*CASES["G2-item"][1])
    bare = weft("check --history h.jsonl", 1)
    assert len(bare.stdout.splitlines()) == 3 and re.search("snapshot-isolation +kept", bare.stderr)
    asked = weft("check --history h.jsonl --property serializable", 1)
    assert asked.stdout == bare.stdout + bare.stderr and "G2-item" in asked.stdout


def test_times_of_several_workers_are_compared_only_when_they_share_a_clock():
    write_updates(*timed({"writes": [X1], "worker": 0}, reading(X0, worker=1)))
    stats = stats_of("check --history h.jsonl")
    assert stats["levels"]["strict-serializable"] is None and stats["staleness"] is None
    for asked in ("--property strict-serializable", "--staleness 0"):
        assert "--one-clock" in weft(f"check --history h.jsonl {asked}", 2).stderr
        weft(f"check --history h.jsonl {asked} --one-clock", 1)
    assert stats_of("check --history h.jsonl --one-clock")["staleness_unit"] == "versions"


def test_staleness_in_rounds_counts_from_the_earliest_write_that_was_missed():
    write_updates({"writes": [X1], "round": 3}, {"writes": [X2], "round": 2}, reading(X0, round=5))
    stats = stats_of("check --history h.jsonl --property staleness --staleness 3")
    assert (stats["staleness"], stats["staleness_unit"]) == (3, "rounds")
    assert "update 2 (round 2) wrote version 2 of x" in weft("check --history h.jsonl --staleness 2", 1).stdout


def test_snapshot_isolation_that_rests_on_unread_appends_is_warned_of():
    Path("h.edn").write_text("{:type :ok, :value [[:r 1 nil] [:append 2 1] [:append 3 1]]}\n"
                             "{:type :ok, :value [[:r 2 nil] [:append 1 1] [:append 3 2]]}\n")
    assert "nobody read" in stats_of("check --history h.edn --property snapshot-isolation")["warnings"][0]
    Path("h.edn").write_text(Path("h.edn").read_text() + "{:type :ok, :value [[:r 3 [1 2]]]}")
    assert stats_of("check --history h.edn --property snapshot-isolation", 1)["warnings"] == []


@pytest.mark.parametrize("arguments, advice", [
    ("--history h.jsonl --property result", "needs a program"),
    ("--history h.jsonl --property staleness", "--staleness S"),
    ("--history h.jsonl --property strict-serializable --report r.html", '"start_ns"'),
    ("--history h.jsonl --report h.jsonl", "the same file"),
    ("--one-clock color", "--history"),
    ("pagerank --property snapshot-isolation", "use --engine chromatic"),
])
def test_what_cannot_be_judged_is_refused(arguments, advice):
    write_updates({"writes": [X1]})
    before = files_here()
    assert advice in weft(f"check {arguments}", 2).stderr
    assert files_here() == before


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("length, circles", [(2, 2), (500, 12)])
def test_the_page_draws_the_cycle_with_keys_as_text(length, circles):
    keys = [json.dumps(f"<img src=x>&{i}</svg>é", ensure_ascii=False) for i in range(length)]
    Path("h.edn").write_text("".join(f"{{:type :ok, :value [[:r {keys[i - 1]} nil] [:append {keys[i]} 1]]}}\n"
                                     for i in range(length)))
    weft("check --history h.edn --report r.html", 1)
    page = Page("r.html")
    assert page.tags.count("circle") == page.tags.count("path") == circles
    assert not {"img", "script", "link"} & set(page.tags)
    assert keys[-1] in page.text and "G2-item" in page.text


@pytest.mark.parametrize("engine", ["locking", "chromatic", "async-serializable"])
def test_a_serializable_engine_keeps_every_level_and_records_no_rounds(engine):
    asked = " ".join(f"--property {name}" for name in [*LEVELS, "staleness"])
    assert min(stats_of(f"check color --engine {engine} --seeds 12 {asked}")["exercised"].values()) > 0
    weft("generate kronecker --scale 6 -o k.txt")
    weft(f"run color k.txt --engine {engine} --sim c5n --workers 3 --history h.jsonl")
    assert "round" not in Path("h.jsonl").read_text()
    weft(f"check --history h.jsonl --one-clock --staleness 0 {asked}")


@pytest.mark.parametrize("name, account", [
    ("serializable", "The anomaly is G2-item"),
    ("strict-serializable", "No order in real time"),
    ("staleness", "A read is 1 version stale"),
])
def test_racing_updates_violate_a_property_that_a_saved_scenario_names(name, account):
    racing = "check color --engine locking --consistency vertex --seeds 12"
    assert account in weft(f"{racing} --property {name} --save s.toml --report r.html", 1).stdout
    assert f'violates "{name}"' in weft("replay s.toml", 1).stdout
    assert name in Page("r.html").text
