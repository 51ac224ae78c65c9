"""Runs the built programs and reads what they write."""
import json
import os
import shlex
import subprocess
import time
from pathlib import Path

WEFT = os.environ["WEFT"]
PLACES = ["--threads 2", "--workers 3", "--sim cc1.4xlarge --workers 5"]


def weft(arguments, exit_code=0, program=WEFT, **options):
    done = subprocess.run([program, *shlex.split(arguments)], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == exit_code, done.stderr
    return done


def stats_of(arguments, exit_code=0, **options):
    weft(f"{arguments} --stats stats.json", exit_code, **options)
    return json.loads(Path("stats.json").read_text())


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def values(table, separator="\t"):
    return {vertex: float(value) for vertex, value in (line.split(separator) for line in table.splitlines()[1:])}


def files_here():
    return sorted(path.name for path in Path().iterdir())
