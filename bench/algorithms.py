"""Times communities, centralities, paths and similarities beside their peers, on two threads.

Loading is not timed on either side. Each ratio is taken within one turn. A peer that is not given is left out.
"""
import argparse
import json
import math
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

from contenders import BFS, Gap, number, watch
from graphs import Graph
from timing import count, execute, parser_for, spread, stats_of

GAP_SOURCES = 8
# The seconds, and any figure.
Outcome = tuple[float, float | None]


@dataclass
class Row:
    arguments: str
    peer: str
    # In algorithm_peers.py, if the peer is there.
    call: str = ""
    figure: str = ""
    is_weighted: bool = False


ROWS = {
    "leiden": Row("leiden", "GVE-Leiden", figure="modularity"),
    "louvain": Row("louvain", "NetworKit", "louvain", "modularity"),
    "betweenness": Row("betweenness --samples 64", "GAP"),
    "closeness": Row("closeness --samples 256", "NetworKit", "closeness"),
    "eigenvector": Row("eigenvector", "NetworKit", "eigenvector"),
    "katz": Row("katz --alpha {alpha}", "NetworKit", "katz"),
    "hits": Row("hits", "igraph", "hits"),
    "degree": Row("degree", "NetworKit", "degree"),
    "paths": Row("sssp --source {hub} --paths", "NetworKit", "paths", is_weighted=True),
    "diameter": Row("diameter --exact", "NetworKit", "diameter", "diameter"),
    "spanning-forest": Row("spanning-forest", "NetworKit", "forest", "weight", is_weighted=True),
    "similar": Row("similar", "NetworKit", "similar"),
    "walks": Row("walks --walks 1 --length 20", "igraph", "walks"),
    "embed": Row("embed --dimension 32", "SciPy", "embed"),
}


def run_peers(options: argparse.Namespace, graph: Graph, names: list[str]) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    if options.gve and "leiden" in names:
        matrix = graph.converted(False, ".mtx", "mtx")
        text = execute([str(options.gve), str(matrix), "1"])[0]
        line = next(one for one in text.splitlines() if "leidenStatic" in one)
        outcomes["leiden"] = number(r"^\{([\d.]+)ms", line) / 1000, number(r"([\d.]+) modularity", line)
    if options.gapbs and "betweenness" in names:
        stored = Gap(options.gapbs, math.inf).stored(BFS, graph)
        text = watch([options.gapbs / "bc", "-f", stored, "-n", 1, "-i", GAP_SOURCES], math.inf)[0]
        outcomes["betweenness"] = number(r"Trial Time:\s+(\S+)", text) * 64 / GAP_SOURCES, None
    calls = {ROWS[name].call: name for name in names if ROWS[name].call}
    if options.python and calls:
        script = Path(__file__).with_name("algorithm_peers.py")
        for line in execute([str(options.python), str(script), str(graph.pairs()), *calls])[0].splitlines():
            if line.startswith("{"):
                told = json.loads(line)
                outcomes[calls[told["name"]]] = told["seconds"], told["figure"]
    return outcomes


def compare(options: argparse.Namespace, graph: Graph, names: list[str], folder: Path) -> None:
    def run(row: Row) -> tuple[float, float | None, int]:
        words = row.arguments.format(hub=graph.degrees.argmax(), alpha=0.5 / graph.degrees.max()).split()
        words += [str(graph.text(row.is_weighted)), "--undirected", "--threads", "2"]
        stats = stats_of(options.weft, ["run", *words], folder)
        return stats["compute_seconds"], stats["result"][row.figure] if row.figure else None, stats["peak_memory_bytes"]

    memory = run(Row("pagerank --iterations 10", ""))[2]
    turns = [({name: run(ROWS[name]) for name in names}, run_peers(options, graph, names))
             for _ in range(options.turns)]
    print(f"\n{graph.name}\n{'program':<17}{'Weft, s':>8}  {'peer':<12}{'peer, s':>8}  {'peer over Weft':<28}"
          f"{'memory over PageRank':<22}figure: Weft, peer")
    for name in names:
        ours = [own[name] for own, _ in turns]
        theirs = [peers[name] for _, peers in turns if name in peers]
        compared = " " * 38
        if theirs:
            compared = (f"{statistics.median(one[0] for one in theirs):>8.2f}  "
                        f"{spread([b[0] / a[0] for a, b in zip(ours, theirs)]):<28}")
        figures = ", ".join(f"{one[1]:.6g}" for one in ours[:1] + theirs[:1] if one[1] is not None)
        print(f"{name:<17}{statistics.median(one[0] for one in ours):>8.2f}  {ROWS[name].peer:<12}{compared}"
              f"{max(one[2] for one in ours) / memory:<22.2f}{figures}", flush=True)


def main() -> None:
    parser = parser_for("algorithms", __doc__, turns=3)
    parser.add_argument("--python", type=Path, help="a Python that has NetworKit, igraph and SciPy")
    parser.add_argument("--gapbs", type=Path, metavar="FOLDER", help="the GAP Benchmark Suite, built")
    parser.add_argument("--gve", type=Path, metavar="PROGRAM", help="GVE-Leiden, built for two threads")
    parser.add_argument("--scale", type=count, default=20, help="of the Kronecker graph (default 20)")
    parser.add_argument("--side", type=count, default=1500, help="of the road map (default 1500)")
    parser.add_argument("--graph", choices=("Kronecker", "road"), help="default: both")
    parser.add_argument("--program", choices=ROWS, action="append", help="may be repeated (default: all)")
    parser.add_argument("--folder", type=Path, help="keep the graphs here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as temporary:
        folder = options.folder or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        recipes = {"Kronecker": f"kronecker --scale {options.scale}", "road": f"road --side {options.side}"}
        for name, recipe in recipes.items():
            if options.graph in (None, name):
                compare(options, Graph(name, recipe, options.weft, folder), options.program or list(ROWS), folder)


if __name__ == "__main__":
    main()
