"""Compares the cuts of one graph on a simulated cluster: their quality, their cost and what they save.

Replication and balance are counted, and are those of a real run. The seconds are simulated.
"""
import statistics
import tempfile
from pathlib import Path

from timing import parser_for, stats_of

VERTEX_CUTS = ["random", "grid", "oblivious", "coordinated", "hdrf", "ne"]
EDGE_CUTS = ["hash", "metis"]
# For each engine, its cuts and a job that it runs.
ENGINES = {"sync": (VERTEX_CUTS, "pagerank --iterations 20"), "async": (VERTEX_CUTS, "color"),
           "async-serializable": (VERTEX_CUTS, "color"), "chromatic": (EDGE_CUTS, "color"),
           "locking": (EDGE_CUTS, "color")}
COLUMNS = {"replicas": "replication_factor", "balance": "edge_balance", "load, s": "load_seconds",
           "compute, s": "compute_seconds"}


def main() -> None:
    parser = parser_for("cuts", __doc__)
    parser.add_argument("graph", help="read as undirected")
    parser.add_argument("--engine", choices=ENGINES, action="append", help="may be repeated (default: all)")
    parser.add_argument("--workers", type=int, default=30, help="default 30")
    parser.add_argument("--sim", default="c5n", metavar="PROFILE", help="default c5n")
    options = parser.parse_args()

    print(f"Means over {options.turns} seeds, on {options.workers} simulated {options.sim} nodes.\n")
    print(f"{'engine':<20}{'cut':<12}" + "".join(f"{heading:>12}" for heading in COLUMNS))
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder:
        for engine in options.engine or ENGINES:
            cuts, job = ENGINES[engine]
            for cut in cuts:
                arguments = ["run", *job.split(), options.graph, "--undirected", "--engine", engine,
                             "--partition", cut, "--sim", options.sim, "--workers", str(options.workers)]
                runs = [stats_of(options.weft, [*arguments, "--seed", str(seed)], Path(folder))
                        for seed in range(options.turns)]
                means = (statistics.mean(run[key] for run in runs) for key in COLUMNS.values())
                print(f"{engine:<20}{cut:<12}" + "".join(f"{mean:>12.3f}" for mean in means), flush=True)


if __name__ == "__main__":
    main()
