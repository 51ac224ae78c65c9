"""Runs the commands of the README and the manual, and finds any lines that are shown under them."""
import gzip
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from commands import WEFT, skip_if_left_out, weft

ROOT = Path(__file__).resolve().parents[2]
WITH_WEFT = {**os.environ, "PATH": f"{Path(WEFT).parent}:{os.environ['PATH']}"}
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (ROOT / page).read_text(), re.S)


def commands_of(page):
    """Those that need other hosts are run by `./dev cluster-test`."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [line for line in lines if line.startswith("weft ") and "--hosts" not in line]


def follow(page, environment, compares=True):
    """Returns the count of commands."""
    session = "".join(blocks(page, "console"))
    steps = [step.splitlines() for step in re.split(r"(?m)^\$ ", session.replace("\\\n", ""))[1:]]
    for command, *shown in steps:
        skip_if_left_out(command)
        done = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment, timeout=600)
        printed = done.stdout + done.stderr
        is_violated = any(line.startswith(("Shrunk to", "The run violates", "No serial order", "A read is"))
                          for line in shown)
        assert done.returncode == int(is_violated), printed
        for line in shown if compares else []:
            assert re.search(".*".join(map(re.escape, line.split("..."))), printed), printed
    return len(steps)


@pytest.fixture
def installed():
    subprocess.run(["meson", "install", "-C", Path(WEFT).parents[1], "--no-rebuild", "--quiet", "--destdir",
                    Path("installed").resolve()], check=True)
    return {**os.environ, "PKG_CONFIG_PATH": str(next(Path("installed").rglob("weft.pc")).parent.resolve())}


def test_the_readmes_program_is_right_and_its_race_is_caught(installed):
    Path("color.cpp").write_text(blocks("README.md", "cpp")[0])
    assert follow("README.md", installed) == 3


def test_the_guide_leads_from_the_bug_to_its_fix(installed):
    shutil.copy(ROOT / "apps/examples/independent_set.cpp", ".")
    assert follow("docs/finding-a-bug.md", installed) >= 10
    assert re.search(r"The result is wrong: the updates of vertices \d+ and \d+ raced", Path("bug.html").read_text())


def test_the_guide_takes_max_flow_from_wrong_to_right(installed):
    shutil.copy(ROOT / "apps/examples/max_flow.cpp", ".")
    assert follow("docs/max-flow.md", installed) >= 10


def test_the_protocols_that_the_manual_shows(installed):
    shutil.copy(ROOT / "apps/examples/snapshot_isolation.cpp", ".")
    Path("eager.cpp").write_text(blocks("docs/protocols.md", "cpp")[0])
    assert follow("docs/protocols.md", installed) == 6


def test_the_guide_takes_a_protocol_from_its_flaw_to_real_processes(installed):
    shutil.copy(ROOT / "apps/examples/baton.cpp", ".")
    assert follow("docs/finding-a-protocol-bug.md", {**installed, "PATH": WITH_WEFT["PATH"]}) >= 9


def test_the_verdicts_that_the_page_on_checking_shows():
    assert follow("docs/checking.md", WITH_WEFT) == 4


def test_the_verdicts_that_the_page_on_isolation_shows():
    for name, text in zip(["skew.jsonl", "rounds.jsonl"], blocks("docs/isolation.md", "jsonl")):
        Path(name).write_text(text)
    Path("history.edn").write_text(blocks("docs/isolation.md", "clojure")[0])
    assert follow("docs/isolation.md", WITH_WEFT) == 5


def test_the_searches_that_the_page_on_orders_shows():
    assert follow("docs/search.md", WITH_WEFT) == 5


@pytest.mark.parametrize("page, name", [("library", "tour"), ("algorithms", "hubs"), ("columns", None),
                                        ("steps", "teams")])
def test_the_programs_of_the_librarys_pages(installed, page, name):
    shutil.copy(ROOT / "apps/examples/traffic.cpp", ".")
    Path(f"{name}.cpp").write_text(blocks(f"docs/{page}.md", "cpp")[0])
    assert follow(f"docs/{page}.md", installed) >= 2


def test_the_phases_that_the_page_on_update_functions_shows(installed):
    Path("cores.cpp").write_text(blocks("docs/update-functions.md", "cpp")[1])
    assert follow("docs/update-functions.md", installed) == 4


def test_the_scheduler_that_the_manual_shows(installed):
    Path("color.cpp").write_text(blocks("docs/schedulers.md", "cpp")[0])
    assert follow("docs/schedulers.md", installed) == 4


def test_the_centralities_that_the_manual_shows():
    assert follow("docs/centrality.md", WITH_WEFT) == 10


def test_the_warning_that_the_page_on_powergraph_shows():
    assert follow("docs/from-powergraph.md", WITH_WEFT) == 2


def test_the_examples_of_the_page_on_paths():
    assert follow("docs/paths.md", WITH_WEFT) == 7


def test_the_communities_that_the_manual_shows():
    assert follow("docs/communities.md", WITH_WEFT) == 5


def test_the_analysis_of_a_trust_network():
    """What the page shows is of SNAP's file. Unless WEFT_TRUST_NETWORK names that, made-up ratings try the commands."""
    name = "soc-sign-bitcoinotc.csv.gz"
    if real := os.environ.get("WEFT_TRUST_NETWORK"):
        shutil.copy(real, name)
    else:
        rows = [f"{v},{other},{rating},1.3e9\n" for v in range(1, 4000)
                for other, rating in ((v + 1, 1 + v % 10), (v // 2 + 1, 2), (v * 7 % 3999 + 1, -3))]
        Path(name).write_bytes(gzip.compress("".join(rows).encode()))
    assert follow("docs/trust-network.md", WITH_WEFT, compares=bool(real)) == 12
    assert Path("members.csv").read_text().count("\n") == 1 + (5881 if real else 4000)


def test_several_programs_as_the_manual_shows():
    assert follow("docs/command-line.md", WITH_WEFT) == 2


@pytest.mark.parametrize("page, commands", [("similarity", 4), ("spanning-forest", 3)])
def test_the_pages_on_similarity_and_forests(page, commands):
    assert follow(f"docs/{page}.md", WITH_WEFT) == commands


@pytest.mark.parametrize("page", ["recommenders", "graphical-models", "text", "disk", "planning", "report"])
def test_the_worked_examples(page):
    assert follow(f"docs/{page}.md", WITH_WEFT) >= 5


def make_the_inputs_that_pages_name():
    weft("generate power-law --vertices 300 --max-weight 9 -o graph.tsv")
    for folder in ("parts", "frames", "photos"):
        Path(folder).mkdir()
    for name in ("links.txt", "more-links.txt", "parts/0.txt"):
        shutil.copy("graph.tsv", name)
    for arguments in ("convert {} -o links.csv", "convert {} --to adj -o web", "partition {} -o atoms"):
        weft(arguments.format("graph.tsv"))
    Path("trades.csv").write_text("from,to,rating,time\n1,2,3,1.3e9\n")
    Path("trips.csv").write_text("source,target,start day\n1,2,2024-02-01\n")
    Path("people.csv").write_text("id,age\n1,30\n")
    Path("roads.txt").write_text("Rome Milan 570\nMilan Turin 140\n")
    scene = Image.frombytes("RGB", (60, 30), random.Random(1).randbytes(60 * 30 * 3)).resize((480, 240), Image.BICUBIC)
    for index in range(2):
        view = scene.crop((160 * index, 0, 160 * index + 320, 240))
        view.save(f"photos/{index}.jpg")
        view.save(f"frames/{index}.png")


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)])
def test_the_commands_that_a_page_shows(page):
    make_the_inputs_that_pages_name()
    for command in commands_of(page):
        skip_if_left_out(command)
        done = subprocess.run(command, shell=True, capture_output=True, text=True, env=WITH_WEFT, timeout=600)
        shows_a_race = "--property serializable" in command
        assert done.returncode == int(shows_a_race), f"{command}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES)
def test_each_link_leads_to_a_file_and_its_heading(page):
    for link in re.findall(r"\]\((?!http)([^)\s]+)\)", re.sub(r"(?s)```.*?```", "", (ROOT / page).read_text())):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), link
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], link
