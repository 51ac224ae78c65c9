"""Plants each bug of proptests/mutants in a copy of the source, and searches until it is caught.

A patch opens with the lines `Bug: WORDS` and `Check: ARGUMENTS OF weft-lab check`. A third line, `Tiny: FLAGS`,
enters it in the table of searches, with those flags for the exhaustive one.
"""
import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build-mutants"
MOST_SEEDS = 1000
SEEDS_AT_ONCE = 20
MOST_SCHEDULES = 3000
# The start of an oracle's account, and the oracle's name.
ORACLES = {
    r"No serial order": "Dependency cycle",
    r"update \d+ .* no update wrote": "Missing version",
    r"A read is \d+ rounds? stale": "Staleness",
    r"Two conflicting": "Overlap",
    r"The same updates": "Serial replay",
    r"Vertex \d+ was scheduled": "Lost task",
    r"Phase \d+ ": "Changes of phase",
    r"The program's `holds`": "The program's invariant",
    r"The program's `check_end`": "The program's invariant",
    r"The run has another answer": "Reference",
    r".* another result than in plain": "Plain supersteps",
    r"The engine ran other tasks": "Lost task",
    r".* (another result|other bits) than": "Comparison with another run",
    r"Snapshot \d+ is no consistent": "Consistent cut",
    r"Epoch ": "Order of commits",
    r"When snapshot|At the end of the job|A recovery found": "Stored snapshots",
    r".*(deadlock|can never end)": "Deadlock",
    r"cannot read ": "A recovery fails",
    r".*has not ended": "Bound on updates",
    r".*broken invariant": "Engine's invariant",
}


@dataclass
class Mutant:
    patch: Path
    bug: str
    check: str
    tiny: str | None


def read_mutant(patch: Path) -> Mutant:
    head = re.match(r"Bug: (.*)\nCheck: (.*)\n(?:Tiny: (.*)\n)?", patch.read_text())
    if head is None:
        sys.exit(f"{patch} must open with its Bug and Check lines")
    return Mutant(patch, head[1], head[2], head[3])


def quietly(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True,
                          env={**os.environ, "CCACHE_BASEDIR": str(COPY)})
    if done.returncode != 0:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stdout}{done.stderr}")


def patch_command(mutant: Mutant) -> list[str]:
    return ["patch", "-p1", "--force", "--fuzz=0", "--no-backup-if-mismatch", "--input", str(mutant.patch)]


def build_copy(mutant: Mutant | None) -> None:
    """Only files that differ are written, so the build stays incremental."""
    listed = subprocess.check_output(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT)
    for name in os.fsdecode(listed).split("\0"):
        source, target = ROOT / name, COPY / name
        if source.is_file() and not (target.exists() and target.read_bytes() == source.read_bytes()):
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(source.read_bytes())
    if mutant:
        quietly(patch_command(mutant), COPY)
    if not (COPY / "build/build.ninja").exists():
        quietly(["meson", "setup", "build", "-Dwerror=true", "-Dvision=false", "-Dplanner=false"], COPY)
    quietly(["ninja", "-C", "build", f"-j{os.cpu_count()}", "proptests/weft-lab"], COPY)


def search(arguments: str) -> tuple[str, int] | None:
    """The oracle of the first violation, and the seeds up to it."""
    stats = COPY / "stats.json"
    for first in range(0, MOST_SEEDS, SEEDS_AT_ONCE):
        done = subprocess.run([str(COPY / "build/proptests/weft-lab"), "check", *shlex.split(arguments), "--no-shrink",
                               f"--seed={first}", f"--seeds={SEEDS_AT_ONCE}", f"--stats={stats}"],
                              capture_output=True, text=True)
        if done.returncode == 0:
            continue
        if done.returncode != 1:
            sys.exit(f"check {arguments} ended with status {done.returncode}:\n{done.stderr}")
        account = done.stdout.splitlines()[3]
        oracle = next((name for start, name in ORACLES.items() if re.match(start, account)), account)
        return oracle, json.loads(stats.read_text())["first_seed"] + 1
    return None


def search_exhaustively(arguments: str) -> str:
    """The schedules up to the first violation, or else how many had none."""
    stats = COPY / "stats.json"
    for most in (200, MOST_SCHEDULES):
        done = subprocess.run([str(COPY / "build/proptests/weft-lab"), "check", *shlex.split(arguments), "--no-shrink",
                               "--exhaustive", f"--max-schedules={most}", "--max-seconds=3600", f"--stats={stats}"],
                              capture_output=True, text=True)
        if done.returncode not in (0, 1):
            sys.exit(f"check {arguments} --exhaustive ended with status {done.returncode}:\n{done.stderr}")
        found = json.loads(stats.read_text())
        if done.returncode == 1:
            return f"{found['runs_to_first_violation']:,}"
    return f"None in {'all ' if found['complete'] else ''}{found['schedules']:,}"


def row_of_searches(mutant: Mutant) -> str:
    """The bug must be planted."""
    caught = [search(f"{mutant.check} --search {kind}") for kind in ("random", "pct")]
    seeds = [f"{found[1]:,}" if found else f"None in {MOST_SEEDS:,}" for found in caught]
    return f"| {mutant.bug} | {' | '.join(seeds)} | {search_exhaustively(f'{mutant.check} {mutant.tiny}')} |"


def compare_searches(mutants: list[Mutant]) -> int:
    print("| Planted bug | Random: seeds | PCT: seeds | Exhaustive: schedules |\n|---|---|---|---|")
    for mutant in mutants:
        build_copy(mutant)
        print(row_of_searches(mutant), flush=True)
    return 0


def hunt(mutants: list[Mutant]) -> int:
    build_copy(None)
    for check in sorted({mutant.check for mutant in mutants}):
        if search(check):
            sys.exit(f"check {check} fails with no bug planted")
    print("| Planted bug | Caught by | Seeds |\n|---|---|---|")
    escaped = 0
    for mutant in mutants:
        build_copy(mutant)
        caught = search(mutant.check)
        escaped += caught is None
        oracle, seeds = caught or ("NOTHING", MOST_SEEDS)
        print(f"| {mutant.bug} | {oracle} | {seeds} |", flush=True)
    print(f"\n{len(mutants) - escaped} caught, {escaped} escaped")
    return int(escaped > 0)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev mutants", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: all")
    parser.add_argument("--dry-run", action="store_true", help="only check that the patches apply")
    parser.add_argument("--searches", action="store_true", help="table what each kind of search needs")
    options = parser.parse_args()
    patches = {path.stem: path for path in sorted((ROOT / "proptests/mutants").glob("*.patch"))}
    if unknown := set(options.names) - patches.keys():
        parser.error(f"there is no mutant {unknown.pop()}")
    mutants = [read_mutant(patches[name]) for name in options.names or patches]
    if options.searches:
        return compare_searches([mutant for mutant in mutants if mutant.tiny])
    if not options.dry_run:
        return hunt(mutants)
    for mutant in mutants:
        quietly([*patch_command(mutant), "--dry-run"], ROOT)
    return 0


if __name__ == "__main__":
    sys.exit(main())
