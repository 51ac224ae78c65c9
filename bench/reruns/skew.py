"""PowerGraph, figures 9 and 10: PageRank on power laws, by vertex cut, by edge cut and by messages."""
import numpy as np
from numpy.typing import NDArray

from reruns import inputs
from reruns.figures import SECONDS, Panel
from reruns.inputs import Edges
from reruns.lab import Lab, Scale

ALPHAS = (1.8, 1.9, 2.0, 2.1, 2.2)
VERTICES, NODES = 10_000, 8
SCALE = Scale(10_000_000 / VERTICES, fused=True)
DRAWS = 20
VERTEX_CUT, EDGE_CUT, MESSAGES = "vertex cut", "edge cut", "messages"
JOBS = {VERTEX_CUT: "pagerank {} --partition random --iterations 5",
        EDGE_CUT: "pagerank {} --engine chromatic --partition hash --tolerance 0.01",
        MESSAGES: "pregel {} --engine chromatic --partition hash --iterations 5"}


def imbalance(places: NDArray[np.int64]) -> float:
    loads = np.bincount(places, minlength=NODES)
    return float(100 * loads.std() / loads.mean())


def count(edges: Edges, seed: int) -> dict[str, tuple[float, float]]:
    """For one random placement: the imbalance of edges, and the values that a round must send for each vertex."""
    random = np.random.default_rng(seed)
    source, target = edges.T
    owner, place = random.integers(NODES, size=VERTICES + 1), random.integers(NODES, size=len(edges))

    def copies(*wanted: tuple[NDArray[np.int64], NDArray[np.int64]]) -> int:
        """Distinct pairs of a vertex and a node."""
        return int(np.count_nonzero(np.bincount(np.concatenate([vertex * NODES + node for vertex, node in wanted]))))

    home = np.arange(VERTICES + 1), owner
    mirrors = copies((source, place), (target, place)) - len(np.union1d(source, target))
    ghosts = copies(home, (source, owner[target]), (target, owner[source])) - len(owner)
    combined = copies(home, (target, owner[source])) - len(owner)
    return {VERTEX_CUT: (imbalance(place), 2 * mirrors / VERTICES),
            EDGE_CUT: (imbalance(owner[target]), ghosts / VERTICES),
            MESSAGES: (imbalance(owner[source]), combined / VERTICES)}


def measure(lab: Lab, edges: Edges) -> dict[str, list[float]]:
    """For each abstraction, its figure in each panel. A round is as many updates as there are vertices."""
    counts = [count(edges, seed) for seed in range(DRAWS)]
    graph = inputs.write_edges(edges)
    figures = {}
    for name, job in JOBS.items():
        run = lab.run(job.format(graph), NODES, SCALE)
        rounds = run["updates"] / run["vertices"]
        figures[name] = [*np.mean([each[name] for each in counts], axis=0),
                         run["bytes_sent"] / rounds / 1e6, run["compute_seconds"] / rounds]
    return figures


def skew(lab: Lab) -> list[Panel]:
    graphs = [inputs.read_edges(lab.generate(f"power-law --vertices {VERTICES} --alpha {alpha}")) for alpha in ALPHAS]
    results = {"fan-in": [measure(lab, edges[:, ::-1]) for edges in graphs],
               "fan-out": [measure(lab, edges) for edges in graphs]}
    kinds = [("Imbalance", "counted deviation of edges, %", ""), ("Values to send", "counted values a vertex", ""),
             ("Weft's traffic", "MB a round", "y"), ("Time", f"{SECONDS} a round", "y")]
    return [Panel(f"{title}, {fan}", "exponent", unit, log=log,
                  series={name: [(alpha, each[name][i]) for alpha, each in zip(ALPHAS, results[fan])] for name in JOBS})
            for i, (title, unit, log) in enumerate(kinds) for fan in results]
