"""Runs algorithms on NetworKit, igraph or SciPy. Prints the seconds and any figure of each, as a line of JSON.

Arguments: a file of pairs of 32-bit ids with each edge once, and the algorithms. Nothing that loads is timed.
"""
import json
import sys
import time
from collections.abc import Callable
from functools import cached_property
from typing import Any

import igraph  # type: ignore[import]
import networkit  # type: ignore[import]
import numpy as np
import scipy.sparse  # type: ignore[import]

from graphs import weights_of

# Does the work that is timed, and returns what works out its figure, if it has one.
Run = Callable[[], Any]


class Peers:
    def __init__(self, path: str):
        ends = np.fromfile(path, dtype=np.uint32).reshape(-1, 2)
        ends = ends[ends[:, 1] != 0xffffffff]
        self.weights = weights_of(ends).astype(np.float64)
        degrees = np.bincount(ends.ravel())
        self.size = int(np.count_nonzero(degrees))
        self.ends = (np.cumsum(degrees > 0) - 1)[ends].astype(np.uint64)
        self.hub = int(degrees[degrees > 0].argmax())
        self.alpha = 0.5 / degrees.max()

    def networkit_graph(self, weighted: bool) -> Any:
        sides = (self.ends[:, 0].copy(), self.ends[:, 1].copy())
        return networkit.GraphFromCoo((self.weights, sides) if weighted else sides, self.size, weighted=weighted)

    @cached_property
    def plain(self) -> Any:
        return self.networkit_graph(False)

    @cached_property
    def weighted(self) -> Any:
        return self.networkit_graph(True)

    @cached_property
    def in_igraph(self) -> Any:
        return igraph.Graph(self.size, self.ends)

    def louvain(self) -> Run:
        search = networkit.community.PLM(self.plain)

        def run() -> Run:
            search.run()
            return lambda: networkit.community.Modularity().getQuality(search.getPartition(), self.plain)
        return run

    def closeness(self) -> Run:
        search = networkit.centrality.ApproxCloseness(self.plain, 256)
        return lambda: search.run()

    def eigenvector(self) -> Run:
        search = networkit.centrality.EigenvectorCentrality(self.plain, tol=1e-6)
        return lambda: search.run()

    def katz(self) -> Run:
        search = networkit.centrality.KatzCentrality(self.plain, self.alpha, 1.0, 1e-6)
        return lambda: search.run()

    def degree(self) -> Run:
        search = networkit.centrality.DegreeCentrality(self.plain)
        return lambda: search.run()

    def hits(self) -> Run:
        graph = self.in_igraph
        return lambda: graph.hub_score()

    def paths(self) -> Run:
        search = networkit.distance.Dijkstra(self.weighted, self.hub, storePaths=True)
        return lambda: search.run()

    def diameter(self) -> Run:
        search = networkit.distance.Diameter(self.plain, networkit.distance.DiameterAlgo.EXACT)

        def run() -> Run:
            search.run()
            return lambda: search.getDiameter()[0]
        return run

    def forest(self) -> Run:
        search = networkit.graph.KruskalMSF(self.weighted)

        def run() -> Run:
            search.run()
            return lambda: search.getTotalWeight()
        return run

    def similar(self) -> Run:
        """All pairs that share a neighbour. It does not pick each vertex's best."""
        graph, prediction = self.plain, networkit.linkprediction
        return lambda: len(prediction.JaccardIndex(graph).runOn(prediction.MissingLinksFinder(graph).findAtDistance(2)))

    def walks(self) -> Run:
        """As many steps as a walk of 20 from each vertex, in one call."""
        graph = self.in_igraph
        return lambda: len(graph.random_walk(self.hub, 19 * self.size))

    def embed(self) -> Run:
        """FastRP in 32 dimensions, with three powers of the transition matrix."""
        rows, columns = np.concatenate([self.ends, self.ends[:, ::-1]]).astype(np.int32).T
        steps = scipy.sparse.csr_matrix(((1 / np.bincount(rows).astype(np.float32))[rows], (rows, columns)))

        def run() -> None:
            vectors = np.random.default_rng(0).integers(-1, 2, (self.size, 32), dtype=np.int8).astype(np.float32)
            total = np.zeros_like(vectors)
            for _ in range(3):
                vectors = steps @ vectors
                vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30)
                total += vectors
        return run


def main() -> None:
    networkit.setNumberOfThreads(2)
    peers = Peers(sys.argv[1])
    for name in sys.argv[2:]:
        run: Run = getattr(peers, name)()
        start = time.monotonic()
        result = run()
        seconds = time.monotonic() - start
        print(json.dumps({"name": name, "seconds": seconds, "figure": result() if callable(result) else None}))


if __name__ == "__main__":
    main()
