"""Times real jobs with and without --record, in turns, and prints the ratios."""
import shutil
import tempfile
from pathlib import Path

from timing import PLACES, PROCESSES, THREADS, execute, parser_for, spread, stats_of

TARGET = 1.15
# The job, the generator of its graph, and where it runs.
JOBS = [("pagerank --iterations 20", "kronecker --scale 20", THREADS),
        ("pagerank --iterations 20", "kronecker --scale 20", PROCESSES),
        ("color --engine chromatic", "kronecker --scale 18", PROCESSES),
        ("pagerank --engine async", "mesh --side 40", PROCESSES),
        ("pagerank --engine locking", "mesh --side 40", PROCESSES),
        ("color --engine locking", "kronecker --scale 16", PROCESSES)]


def main() -> None:
    options = parser_for("recording", __doc__).parse_args()
    print(f"Host seconds of the whole command: medians of {options.turns} turns, with the range.\n")
    print(f"{'':<64}{'plain':<24}{f'recorded over plain (at most {TARGET})':<38}log, MB")
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        folder = Path(name)
        graph, logs = folder / "graph.el", folder / "recording"
        for job, generator, place in JOBS:
            execute([str(options.weft), "generate", *generator.split(), "-o", str(graph)])
            plain = ["run", *job.split(), str(graph), "--undirected", *PLACES[place].split()]
            pairs = [[stats_of(options.weft, arguments, folder)["host_seconds"]
                      for arguments in (plain, [*plain, "--record", str(logs)])] for _ in range(options.turns)]
            megabytes = sum(path.stat().st_size for path in logs.iterdir()) / 1e6
            shutil.rmtree(logs)
            print(f"{f'{job}, {generator}, {place}':<64}{spread([a for a, _ in pairs]):<24}"
                  f"{spread([b / a for a, b in pairs]):<38}{megabytes:.2f}", flush=True)


if __name__ == "__main__":
    main()
