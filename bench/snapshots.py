"""Measures what a snapshot costs: in rounds of real PageRank, and simulated with a stalled node."""
import json
import re
import shutil
import statistics
import tempfile
from pathlib import Path

from common import PLACES, PROCESSES, THREADS, Stats, execute, parser_for, spread, stats_of

ROUNDS = 40
STALL_SECONDS = 15
PROFILE = Path(__file__).resolve().parent.parent / "sim/profiles/cc1.4xlarge.toml"
# The mesh is far smaller than the paper's, so its work is made dearer until the job lasts as long.
WORK_UNIT_NS = 25_000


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


def mean_time_of_an_update(events: list[Stats]) -> float:
    done: dict[int, int] = {}
    total = 0.0
    for event in events:
        if event["ph"] == "C":
            total += (event["args"]["updates"] - done.get(event["pid"], 0)) * event["ts"] / 1e6
            done[event["pid"]] = event["args"]["updates"]
    return total / sum(done.values())


def measure_stall(weft: Path, folder: Path) -> None:
    graph, profile = folder / "mesh.el", folder / "profile.toml"
    execute([str(weft), "generate", "mesh", "--side", "100", "-o", str(graph)])
    profile.write_text(re.sub(r"(?m)^work_unit_ns = .*", f"work_unit_ns = {WORK_UNIT_NS}", PROFILE.read_text()))
    print(f"\nSimulated seconds that a stall of {STALL_SECONDS} s, at the start of a snapshot, adds.\n")
    print(f"{'':<16}{'job without it':<18}{'to the mean update':<22}to the job")
    for mode in ("sync", "async"):
        job = ["run", "color", str(graph), "--engine=locking", "--pipeline=10000", "--partition=metis",
               f"--sim={profile}", "--workers=16", f"--snapshot-dir={folder}/snaps", f"--snapshot-mode={mode}"]
        calm, calm_events = traced(weft, job, folder)
        stalled, events = traced(weft, [*job, f"--fault=pause:worker=5,during=snapshot1,for={STALL_SECONDS}s"], folder)
        print(f"{mode:<16}{calm['compute_seconds']:<18.1f}"
              f"{mean_time_of_an_update(events) - mean_time_of_an_update(calm_events):<22.1f}"
              f"{stalled['compute_seconds'] - calm['compute_seconds']:.1f}", flush=True)


def main() -> None:
    parser = parser_for("snapshots", __doc__)
    parser.add_argument("--scale", type=int, default=22, help="of the Kronecker graph (default 22)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        measure_cost(options.weft, Path(name), options.scale, options.turns)
        measure_stall(options.weft, Path(name))


if __name__ == "__main__":
    main()
