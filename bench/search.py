"""Times exhaustive searches of tiny scenarios, and counts their schedules."""
import tempfile
from pathlib import Path

from timing import parser_for, spread, stats_of

GRAPHS = {"edge": "0 1\n", "triangle": "0 1\n1 2\n2 0\n", "square": "0 1\n1 2\n2 3\n3 0\n"}
SEARCHES = [("triangle", 2, "color --engine locking"), ("triangle", 2, "color --engine locking --pipeline 1"),
            ("square", 2, "color --engine locking"), ("triangle", 3, "color --engine locking"),
            ("triangle", 2, "color --engine async-serializable"), ("triangle", 2, "color --engine chromatic"),
            ("edge", 2, "components --engine sync")]


def main() -> None:
    options = parser_for("search", __doc__, turns=3).parse_args()
    print(f"{'check':<38}{'graph':<10}{'workers':<9}{'schedules':<11}{'complete':<10}seconds")
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        folder = Path(name)
        for graph, workers, check in SEARCHES:
            (folder / "graph.txt").write_text(GRAPHS[graph])
            words = ["check", *check.split(), str(folder / "graph.txt"), "--workers", str(workers), "--exhaustive",
                     "--max-seconds", "60"]
            runs = [stats_of(options.weft, words, folder)]
            while runs[0]["complete"] and len(runs) < options.turns:
                runs.append(stats_of(options.weft, words, folder))
            print(f"{check:<38}{graph:<10}{workers:<9}{runs[0]['schedules']:<11,}"
                  f"{'yes' if runs[0]['complete'] else 'no':<10}{spread([run['host_seconds'] for run in runs])}",
                  flush=True)


if __name__ == "__main__":
    main()
