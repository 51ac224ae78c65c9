"""Ranks a graph on real processes and on a simulated cluster, and compares the answers.

Usage: demo.py WEFT [FILE [OPTION...]]
"""
import heapq
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# Ten times PageRank's tolerance: other cuts add in another order, and may stop a round apart.
AGREEMENT = 1e-5


def run(heading: str, command: list[str]) -> None:
    print(f"\n== {heading}", flush=True)
    exit_code = subprocess.run(command).returncode
    if exit_code != 0:
        sys.exit(exit_code if exit_code > 0 else 128 - exit_code)


def ranks_in(path: Path) -> Iterator[tuple[str, float]]:
    with path.open(encoding="utf-8", errors="replace", newline="\n") as table:
        next(table)
        for line in table:
            vertex, rank = line.rsplit("\t", 1)
            yield vertex, float(rank)


def compare(real: Path, simulated: Path) -> bool:
    vertices, largest = 0, 0.0
    top: list[tuple[float, str, float]] = []
    for (vertex, rank), (other, other_rank) in zip(ranks_in(real), ranks_in(simulated), strict=True):
        vertices += 1
        difference = abs(rank - other_rank) / rank if rank != other_rank else 0.0
        largest = max(largest, difference if vertex == other and difference >= 0 else float("inf"))
        (heapq.heappush if len(top) < 5 else heapq.heappushpop)(top, (rank, vertex, other_rank))
    print(f"\n{'vertex':<20} {'real':<14} simulated")
    for rank, vertex, other_rank in sorted(top, reverse=True):
        print(f"{vertex:<20} {rank:<14.8g} {other_rank:.8g}")
    verdict = "agree" if largest <= AGREEMENT else "DIFFER"
    print(f"\nThe answers {verdict}: over {vertices:,} vertices, the largest relative difference is {largest:.2g}.")
    return largest <= AGREEMENT


def main(weft: str, graph: list[str]) -> int:
    with tempfile.TemporaryDirectory(prefix="weft-demo-") as name:
        folder = Path(name)
        if not graph:
            graph = [str(folder / "graph.tsv")]
            run("A Kronecker graph of scale 18", [weft, "generate", "kronecker", "--scale", "18", "-o", graph[0]])
        real, simulated = folder / "real.tsv", folder / "simulated.tsv"
        job = [weft, "run", "pagerank", *graph]
        run("PageRank on 2 real processes", [*job, "--workers", "2", "-o", str(real)])
        run("PageRank on 16 simulated cc1.4xlarge nodes",
            [*job, "--sim", "cc1.4xlarge", "--workers", "16", "-o", str(simulated)])
        return int(not compare(real, simulated))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
