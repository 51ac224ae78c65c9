"""Runs PageRank from text on ever larger Kronecker graphs, on two threads, and prints the cost of an edge."""
import os
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from timing import PLACES, THREADS, count, execute, parser_for, stats_of

ROUNDS = 20
COPIES = 17


def run_past_two_billion_arcs(weft: Path, folder: Path) -> None:
    """Many copies of a graph, with their repeats kept, have the ranks and the levels of one copy."""
    execute([str(weft), "generate", "uniform", "--scale", "22", "-o", str(folder / "0.el")])
    copies = [folder / f"{copy}.el" for copy in range(COPIES)]
    for copy in copies[1:]:
        os.link(copies[0], copy)
    for program in (["pagerank", "--iterations", "3"], ["bfs", "--source", "0"]):
        tables = []
        for files in (copies[:1], copies):
            stats = stats_of(weft, ["run", *program, *map(str, files), "--undirected", "--keep-duplicates", "-o",
                                    str(folder / "result.tsv"), *PLACES[THREADS].split()], folder)
            tables.append(np.loadtxt(folder / "result.tsv", skiprows=1))
        if 2 * stats["edges"] <= 2 ** 31 or not np.allclose(tables[0], tables[1], rtol=1e-5, atol=0):
            sys.exit(f"{program[0]} on {2 * stats['edges']:,} arcs does not have the result of one copy")
        print(f"{program[0]} on {2 * stats['edges']:,} arcs agrees with one copy: {stats['host_seconds']:.0f} s, "
              f"{stats['peak_memory_bytes'] / 1e9:.1f} GB", flush=True)


def main() -> None:
    parser = parser_for("growth", __doc__, turns=1)
    parser.add_argument("--scale", type=count, action="append", help="may be repeated (default: 20, 22 and 24)")
    parser.add_argument("--edge-factor", type=count, default=16, help="default 16")
    parser.add_argument("--huge", action="store_true", help="instead, check a graph of over 2^31 arcs, in 16 GB")
    options = parser.parse_args()
    if options.huge:
        with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
            return run_past_two_billion_arcs(options.weft, Path(name))
    print(f"{'scale':<8}{'edges':>16}{'bytes an edge':>16}{'ns an edge, a round':>22}{'ns an edge, in all':>22}")
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        folder, graph = Path(name), f"{name}/graph.el"
        for scale in options.scale or (20, 22, 24):
            execute([str(options.weft), "generate", "kronecker", "--scale", str(scale), "--edge-factor",
                     str(options.edge_factor), "-o", graph])
            runs = [stats_of(options.weft, ["run", "pagerank", graph, "--undirected", "--iterations", str(ROUNDS), "-o",
                                            f"{name}/ranks.tsv", *PLACES[THREADS].split()], folder)
                    for _ in range(options.turns)]
            memory, computing, in_all = (statistics.median(run[key] / run["edges"] for run in runs)
                                         for key in ("peak_memory_bytes", "compute_seconds", "host_seconds"))
            print(f"{scale:<8}{runs[0]['edges']:>16,}{memory:>16.1f}{1e9 * computing / ROUNDS:>22.2f}"
                  f"{1e9 * in_all:>22.0f}", flush=True)


if __name__ == "__main__":
    main()
