"""What the benchmarks of whole commands share."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

THREADS, PROCESSES, ONE = "2 threads", "2 processes", "1 thread"
PLACES = {THREADS: "--threads 2", PROCESSES: "--workers 2 --threads 1", ONE: "--threads 1"}

Stats = dict[str, Any]


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parser_for(topic: str, description: str | None, turns: int = 5) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"./dev bench {topic}".strip(), description=description)
    parser.add_argument("--weft", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--turns", type=count, default=turns, help=f"default {turns}")
    return parser


def execute(command: list[str], environment: dict[str, str] | None = None) -> tuple[str, float, int]:
    """What the command printed, its seconds, and its peak memory."""
    start = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                               env={**os.environ, **(environment or {})})
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    return output, time.monotonic() - start, usage.ru_maxrss * 1024


def stats_of(weft: Path, arguments: list[str], folder: Path) -> Stats:
    path = folder / "stats.json"
    execute([str(weft), *arguments, "--stats", str(path)])
    stats: Stats = json.loads(path.read_text())
    return stats


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"
