"""Requires two builds of weft-lab to give the same verdicts and trace hashes."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

SCENARIOS = Path(__file__).resolve().parent.parent / "proptests/scenarios"
# Each scenario runs as it was saved, and with each of these.
VARIANTS: list[list[str]] = [[], ["--seed=1", "--sim=hostile"], ["--seed=2", "--sim=cc1.4xlarge", "--threads=3"]]


def outcome(program: str, arguments: list[str]) -> tuple[int, str, str]:
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder) / "stats.json"
        done = subprocess.run([program, "replay", *arguments, f"--stats={stats}"], capture_output=True, text=True)
        if done.returncode not in (0, 1):
            sys.exit(f"{program} replay {' '.join(arguments)} failed:\n{done.stderr}")
        return done.returncode, done.stdout, json.loads(stats.read_text())["trace_hash"]


def main(one: str, other: str) -> int:
    runs = [[str(path)] + flags for path in sorted(SCENARIOS.glob("*.toml")) for flags in VARIANTS]
    differing = [run for run in runs if outcome(one, run) != outcome(other, run)]
    for run in differing:
        print(f"the builds differ on: replay {' '.join(run)}")
    print(f"{len(runs) - len(differing)} of {len(runs)} runs are the same in both builds")
    return int(bool(differing) or not runs)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
