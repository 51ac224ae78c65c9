"""Times the analytics programs on one thread: against igraph's C library, and from a small graph to a large one.

The graphs are Kronecker's, with weights from 1 to 255. Neither side's loading is timed. Each ratio is taken
within one turn.
"""
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph  # type: ignore[import]

from timing import Stats, count, execute, parser_for, spread, stats_of


class Peer:
    """The graph as Weft reads it, in igraph."""

    def __init__(self, edges: Path, source: int, directed: bool):
        self.graph = igraph.Graph.Read_Edgelist(str(edges), directed=directed)
        self.graph.vs["id"] = range(self.graph.vcount())
        self.graph.delete_vertices(self.graph.vs.select(_degree=0))
        self.graph.simplify()
        ids = self.graph.vs["id"]
        self.source = ids.index(source)
        self.weights = [float((ids[a] + ids[b]) % 255 + 1) for a, b in self.graph.get_edgelist()]

    def sweeps(self) -> int:
        """python-igraph lacks the library's pseudo-diameter, so this makes the searches that it would."""
        source, reach = self.source, -1
        while True:
            order, levels, _ = self.graph.bfs(source)
            if len(levels) - 2 == reach:
                return reach
            source, reach = order[-1], len(levels) - 2


@dataclass
class Program:
    arguments: str
    call: Callable[[Peer], Any]
    # What Weft's `result` must hold, given what the call returned.
    result: Callable[[Any], dict[str, int]] = lambda _: {}
    # Whether every superstep visits every edge.
    has_rounds: bool = False

    @property
    def directed(self) -> bool:
        return "--directed" in self.arguments


def sizes(groups: Any) -> dict[str, int]:
    return {"components": len(groups), "largest": max(groups.sizes())}


PROGRAMS = {
    "bfs": Program("bfs --source {}", lambda p: p.graph.bfs(p.source)),
    "sssp": Program("sssp --source {}", lambda p: p.graph.distances(p.source, weights=p.weights)),
    "components": Program("components", lambda p: p.graph.connected_components(), sizes),
    "strong-components": Program("strong-components --directed", lambda p: p.graph.connected_components(), sizes),
    "triangles": Program("triangles", lambda p: p.graph.transitivity_local_undirected()),
    "clustering": Program("clustering", lambda p: p.graph.transitivity_local_undirected()),
    "label-propagation": Program("label-propagation", lambda p: p.graph.community_label_propagation()),
    "kcore": Program("kcore", lambda p: p.graph.coreness(), lambda cores: {"max_core": max(cores)}),
    "diameter": Program("diameter", Peer.sweeps),
    "personalised": Program("pagerank --directed --tolerance 1e-10 --source {}",
                            lambda p: p.graph.personalized_pagerank(reset_vertices=p.source), has_rounds=True),
    "weighted": Program("pagerank --directed --tolerance 1e-10 --weighted",
                        lambda p: p.graph.pagerank(weights=p.weights), has_rounds=True),
}


class Kronecker:
    def __init__(self, weft: Path, scale: int, folder: Path):
        self.weft, self.folder = weft, folder
        self.edges, self.weighted = folder / f"{scale}.txt", folder / f"{scale}-weighted.txt"
        execute([str(weft), "generate", "kronecker", "--scale", str(scale), "-o", str(folder / "made.tsv")])
        script = f'/^[0-9]/ {{ print $1, $2 > "{self.edges}"; print $1, $2, ($1 + $2) % 255 + 1 > "{self.weighted}" }}'
        subprocess.run(["awk", script, folder / "made.tsv"], check=True)
        with self.edges.open() as rows:
            self.source = statistics.mode(int(next(rows).split()[0]) for _ in range(2 ** scale // 4))

    def run(self, program: Program) -> Stats:
        words = program.arguments.format(self.source).split()
        path = self.weighted if "sssp" in words or "--weighted" in words else self.edges
        direction = [] if program.directed else ["--undirected"]
        return stats_of(self.weft, ["run", *words, str(path), *direction, "--threads", "1"], self.folder)

    def middle_of_three(self, program: Program) -> Stats:
        return sorted((self.run(program) for _ in range(3)), key=lambda stats: float(stats["compute_seconds"]))[1]


def compare(graph: Kronecker, names: list[str], turns: int) -> None:
    print(f"{'program':<20}{'Weft, s':>10}{'igraph, s':>12}   igraph over Weft (target: at least 1)")
    peers = {directed: Peer(graph.edges, graph.source, directed)
             for directed in {PROGRAMS[name].directed for name in names}}
    for name in names:
        program = PROGRAMS[name]
        peer = peers[program.directed]
        ours, theirs = [], []
        for _ in range(turns):
            stats = graph.run(program)
            start = time.monotonic()
            answer = program.call(peer)
            theirs.append(time.monotonic() - start)
            ours.append(stats["compute_seconds"])
            if stats["edges"] != peer.graph.ecount() or not program.result(answer).items() <= stats["result"].items():
                raise SystemExit(f"{name}: Weft and igraph disagree")
        print(f"{name:<20}{statistics.median(ours):>10.3f}{statistics.median(theirs):>12.3f}   "
              f"{spread([b / a for a, b in zip(ours, theirs)])}", flush=True)


def grow(small: Kronecker, large: Kronecker, names: list[str], turns: int) -> None:
    """Work is the edges; times the rounds, for PageRank; and with the triangles, where those are found."""
    print(f"{'program':<20}{'small, s':>10}{'large, s':>10}{'large, GB':>11}{'work':>8}{'memory':>8}   time")
    triangles: dict[Kronecker, int] = {}

    def work(name: str, graph: Kronecker, stats: Stats) -> int:
        if name in ("triangles", "clustering") and graph not in triangles:
            triangles[graph] = (stats["result"] or graph.run(PROGRAMS["triangles"])["result"])["triangles"]
        visits: int = stats["edges"] * (stats["iterations"] if PROGRAMS[name].has_rounds else 1)
        return visits + (triangles[graph] if name in ("triangles", "clustering") else 0)

    for name in names:
        pairs = [(small.middle_of_three(PROGRAMS[name]), large.run(PROGRAMS[name])) for _ in range(turns)]
        few, many = pairs[0]
        seconds = [statistics.median(pair[side]["compute_seconds"] for pair in pairs) for side in (0, 1)]
        print(f"{name:<20}{seconds[0]:>10.3f}{seconds[1]:>10.3f}{many['peak_memory_bytes'] / 1e9:>11.2f}"
              f"{work(name, large, many) / work(name, small, few):>8.1f}"
              f"{many['peak_memory_bytes'] / few['peak_memory_bytes']:>8.1f}   "
              f"{spread([b['compute_seconds'] / a['compute_seconds'] for a, b in pairs])}", flush=True)


def main() -> None:
    parser = parser_for("analytics", __doc__)
    parser.add_argument("--scale", type=count, default=18, help="of the comparison with igraph (default 18)")
    parser.add_argument("--large", type=int, default=22, help="the scale to grow to, or 0 for none (default 22)")
    parser.add_argument("--large-turns", type=count, default=1, help="default 1")
    parser.add_argument("--program", choices=PROGRAMS, action="append", help="may be repeated (default: all)")
    options = parser.parse_args()
    names = options.program or list(PROGRAMS)
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder:
        small = Kronecker(options.weft, options.scale, Path(folder))
        print(f"Scale {options.scale}, against igraph {igraph.__igraph_version__}\n")
        compare(small, names, options.turns)
        if options.large:
            print(f"\nGrowth from scale {options.scale} to {options.large} (target: no more than the work's)\n")
            grow(small, Kronecker(options.weft, options.large, Path(folder)), names, options.large_turns)


if __name__ == "__main__":
    main()
