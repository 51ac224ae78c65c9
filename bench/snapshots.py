"""Measures what a snapshot costs, in rounds of PageRank."""
import json
import shutil
import statistics
import tempfile
from pathlib import Path

from timing import PLACES, PROCESSES, THREADS, Stats, execute, parser_for, spread, stats_of

# Few enough that every rank still changes, so that each snapshot is a full one.
ROUNDS = 15


def traced(weft: Path, arguments: list[str], folder: Path) -> tuple[Stats, list[Stats]]:
    """The statistics of a run, and the events of its trace."""
    shutil.rmtree(folder / "snaps", ignore_errors=True)
    stats = stats_of(weft, [*arguments, "--trace", str(folder / "trace.json")], folder)
    return stats, json.loads((folder / "trace.json").read_text())["traceEvents"]


def seconds_to_commit(events: list[Stats]) -> float:
    times: list[float] = [event["ts"] / 1e6 for event in events if event.get("cat") == "snapshot"]
    return statistics.median(end - begin for begin, end in zip(times[::2], times[1::2]))


def measure_cost(weft: Path, folder: Path, scale: int, turns: int) -> None:
    graph, atoms = folder / "graph.el", folder / "atoms"
    execute([str(weft), "generate", "kronecker", "--scale", str(scale), "-o", str(graph)])
    execute([str(weft), "partition", str(graph), "--undirected", "-o", str(atoms)])
    print(f"PageRank at scale {scale}, in rounds: medians of {turns} turns, with the range. Target: under 3.\n")
    print(f"{'':<16}{'added to the job by a snapshot':<34}from its start to its commit")
    for place in (THREADS, PROCESSES):
        job = ["run", "pagerank", str(atoms), "--iterations", str(ROUNDS), *PLACES[place].split()]
        added, taken = [], []
        for _ in range(turns):
            plain = traced(weft, job, folder)[0]["compute_seconds"]
            stats, events = traced(weft, [*job, f"--snapshot-dir={folder}/snaps", "--snapshot-every=1us"], folder)
            added.append((stats["compute_seconds"] - plain) / stats["snapshots"] / (plain / ROUNDS))
            taken.append(seconds_to_commit(events) / (plain / ROUNDS))
        print(f"{place:<16}{spread(added):<34}{spread(taken)}", flush=True)


def main() -> None:
    parser = parser_for("snapshots", __doc__)
    parser.add_argument("--scale", type=int, default=22, help="of the Kronecker graph (default 22)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        measure_cost(options.weft, Path(name), options.scale, options.turns)


if __name__ == "__main__":
    main()
