"""Runs each command of the manual's worked examples, and finds the lines shown under it."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from commands import WEFT

ROOT = Path(__file__).resolve().parents[2]


def follow(page, environment):
    """Returns the count of commands."""
    session = "".join(re.findall(r"```console\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S))
    steps = [step.splitlines() for step in re.split(r"(?m)^\$ ", session.replace("\\\n", ""))[1:]]
    for command, *shown in steps:
        done = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment, timeout=600)
        printed = done.stdout + done.stderr
        is_violated = any(line.startswith(("Shrunk to", "The run violates")) for line in shown)
        assert done.returncode == int(is_violated), printed
        for line in shown:
            assert re.search(".*".join(map(re.escape, line.split("..."))), printed), printed
    return len(steps)


def test_the_guide_leads_from_the_bug_to_its_fix():
    subprocess.run(["meson", "install", "-C", Path(WEFT).parents[1], "--no-rebuild", "--quiet", "--destdir",
                    Path("installed").resolve()], check=True)
    environment = {**os.environ, "PKG_CONFIG_PATH": str(next(Path("installed").rglob("weft.pc")).parent.resolve())}
    shutil.copy(ROOT / "apps/examples/independent_set.cpp", ".")
    assert follow("finding-a-bug", environment) >= 10
    assert re.search(r"The result is wrong: the updates of vertices \d+ and \d+ raced", Path("bug.html").read_text())


@pytest.mark.parametrize("page", ["recommenders", "graphical-models", "text", "disk"])
def test_the_worked_examples(page):
    assert follow(page, {**os.environ, "PATH": f"{Path(WEFT).parent}:{os.environ['PATH']}"}) >= 5
