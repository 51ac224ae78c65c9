"""Times PageRank from text to result, in each place and beside a peer, and prints ratios.

The runs take turns, and each ratio is taken within one turn, so a slow spell of the machine falls
on both its sides.
"""
import json
import os
import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from timing import ONE, PLACES, PROCESSES, SIMULATED, THREADS, execute, parser_for, spread

ROUNDS = 20
PEER = "pr_spmv, 2 threads"


@dataclass
class Run:
    host_seconds: float
    round_seconds: float
    peak_bytes: int
    # Ranks times the count of vertices, which the peer takes to include unused ids.
    top: dict[int, float]


Turn = dict[str, Run]


def run_weft(weft: Path, graph: Path, place: str, wanted: set[int]) -> Run:
    table, stats_path = graph.with_name("ranks.tsv"), graph.with_name("stats.json")
    _, seconds, _ = execute([str(weft), "run", "pagerank", str(graph), "--undirected", "--iterations", str(ROUNDS),
                             "-o", str(table), "--stats", str(stats_path), *place.split()])
    stats = json.loads(stats_path.read_text())
    with table.open() as lines:
        next(lines)
        rows = (line.split() for line in lines)
        top = {int(vertex): float(rank) * stats["vertices"] for vertex, rank in rows if int(vertex) in wanted}
    table.unlink()
    return Run(seconds, stats["compute_seconds"] / ROUNDS, stats["peak_memory_bytes"], top)


def run_peer(peer: Path, graph: Path) -> Run:
    output, seconds, peak = execute([str(peer), "-s", "-f", str(graph), "-i", str(ROUNDS), "-t", "0", "-n", "1", "-a"],
                                    {"OMP_NUM_THREADS": "2"})
    vertices = int(re.findall(r"Graph has (\d+) nodes", output)[0])
    top = {int(vertex): float(rank) * vertices for vertex, rank in re.findall(r"^(\d+):(\S+)$", output, re.M)}
    return Run(seconds, float(re.findall(r"Trial Time:\s+(\S+)", output)[0]) / ROUNDS, peak, top)


def take_turn(weft: Path, peer: Path | None, graph: Path) -> Turn:
    turn = {PEER: run_peer(peer, graph)} if peer else {}
    with graph.open() as lines:
        wanted = set(turn[PEER].top if peer else map(int, next(lines).split()))
    for name, place in PLACES.items():
        turn[name] = run_weft(weft, graph, place, wanted)
    expected = turn[THREADS].top
    for name, run in turn.items():
        # The peer adds in single precision, and prints six digits.
        if not expected or any(abs(run.top[vertex] / rank - 1) > 1e-3 for vertex, rank in expected.items()):
            sys.exit(f"the answers differ: {name} has {run.top}, {THREADS} has {expected}")
    return turn


def report(turns: list[Turn]) -> None:
    print(f"\nMedians of {len(turns)} turns, with the range.\n")
    print(f"{'':<20}{'ms a round':<28}{'host seconds, text to result':<32}peak GB")
    for name in turns[0]:
        runs = [turn[name] for turn in turns]
        per_round = "" if name == SIMULATED else spread([1000 * run.round_seconds for run in runs])
        print(f"{name:<20}{per_round:<28}{spread([run.host_seconds for run in runs]):<32}"
              f"{spread([run.peak_bytes / 1e9 for run in runs])}")

    def ratio(label: str, target: str, above: str, below: str, figure: Callable[[Run], float]) -> None:
        if above in turns[0] and below in turns[0]:
            print(f"{label:<48}{spread([figure(turn[above]) / figure(turn[below]) for turn in turns]):<24}{target}")

    print(f"\n{'ratio':<48}{'measured':<24}target")
    ratio("a round: peer over Weft", "at least 2.5", PEER, THREADS, lambda run: run.round_seconds)
    ratio("text to result: peer over Weft", "at least 1", PEER, THREADS, lambda run: run.host_seconds)
    ratio("peak memory: Weft over peer", "at most 1.25", THREADS, PEER, lambda run: run.peak_bytes)
    ratio("a round: 2 processes over 2 threads", "at most 1.4", PROCESSES, THREADS, lambda run: run.round_seconds)
    ratio("host time: 16 simulated over 1 real thread", "at most 4", SIMULATED, ONE, lambda run: run.host_seconds)


def main() -> None:
    parser = parser_for("", __doc__)
    parser.add_argument("--pr-spmv", type=Path, metavar="PATH", help="the GAP Benchmark Suite's pr_spmv, built")
    parser.add_argument("--scale", type=int, default=22, help="of the Kronecker graph (default 22)")
    options = parser.parse_args()
    if options.pr_spmv and not (options.pr_spmv.is_file() and os.access(options.pr_spmv, os.X_OK)):
        parser.error(f"{options.pr_spmv} is not a program")
    peer = options.pr_spmv.resolve() if options.pr_spmv else None

    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder:
        graph = Path(folder) / "graph.el"
        execute([str(options.weft), "generate", "kronecker", "--scale", str(options.scale), "-o", str(graph)])
        turns = []
        for number in range(1, options.turns + 1):
            print(f"turn {number} of {options.turns}", file=sys.stderr)
            turns.append(take_turn(options.weft, peer, graph))
        report(turns)

        execute([str(options.weft), "generate", "kronecker", "--scale", "14", "-o", str(graph)])
        wide = run_weft(options.weft, graph, "--sim cc1.4xlarge --workers 1024", set())
        print(f"\n1,024 simulated workers, scale 14: {wide.host_seconds:.1f} host s, {wide.peak_bytes / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
