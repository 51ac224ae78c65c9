"""Runs each command of docs/finding-a-bug.md against an installed copy, and finds the lines shown under it."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from commands import WEFT

ROOT = Path(__file__).resolve().parents[2]


def test_the_guide_leads_from_the_bug_to_its_fix():
    subprocess.run(["meson", "install", "-C", Path(WEFT).parents[1], "--no-rebuild", "--quiet", "--destdir",
                    Path("installed").resolve()], check=True)
    environment = {**os.environ, "PKG_CONFIG_PATH": str(next(Path("installed").rglob("weft.pc")).parent.resolve())}
    shutil.copy(ROOT / "apps/examples/independent_set.cpp", ".")
    session = "".join(re.findall(r"```console\n(.*?)```", (ROOT / "docs/finding-a-bug.md").read_text(), re.S))
    steps = [step.splitlines() for step in re.split(r"(?m)^\$ ", session.replace("\\\n", ""))[1:]]
    assert len(steps) >= 10
    for command, *shown in steps:
        done = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment, timeout=600)
        is_violated = any(line.startswith(("Shrunk to", "The run violates")) for line in shown)
        assert done.returncode == int(is_violated), done.stdout + done.stderr
        for line in shown:
            assert re.search(".*".join(map(re.escape, line.split("..."))), done.stdout), done.stdout
    assert re.search(r"The result is wrong: the updates of vertices \d+ and \d+ raced", Path("bug.html").read_text())
