"""Runs PageRank from text on ever larger Kronecker graphs, on two threads, and prints the cost of an edge."""
import statistics
import tempfile
from pathlib import Path

from timing import PLACES, THREADS, count, execute, parser_for, stats_of

ROUNDS = 20


def main() -> None:
    parser = parser_for("growth", __doc__, turns=1)
    parser.add_argument("--scale", type=count, action="append", help="may be repeated (default: 20, 22 and 24)")
    parser.add_argument("--edge-factor", type=count, default=16, help="default 16")
    options = parser.parse_args()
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
