"""Each named scenario gets the verdict that it expects."""
import json
import os
import re
import subprocess
import tomllib
from pathlib import Path

import pytest

SCENARIOS = sorted((Path(__file__).parent / "scenarios").glob("*.toml"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_it_replays(path, tmp_path):
    done = subprocess.run([os.environ["WEFT_LAB"], "replay", path, "--stats", tmp_path / "s.json"],
                          capture_output=True, text=True, timeout=300)
    violation = tomllib.loads(path.read_text())["expect"]["violation"]
    assert done.returncode == int(violation != "none"), done.stdout + done.stderr
    assert ("No violation" if violation == "none" else f'The run violates "{violation}"') in done.stdout
    # A change of timing must not leave a scenario without the trouble that it is about.
    stats = json.loads((tmp_path / "s.json").read_text())
    needed = " ".join(re.findall(r"(?m)^# Needs: (.*)", path.read_text())).split()
    assert [key for key in ["updates", *needed] if stats[key] == 0] == []
