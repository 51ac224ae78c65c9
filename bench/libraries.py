"""Runs programs on igraph or on SuiteSparse:GraphBLAS, and prints their times, memory and answers as JSON.

Arguments: the library, the graph's file, the source, and the programs.
"""
import ctypes
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from contenders import ROUNDS, Answer, peak_of
from graphs import Numbers, weights_of

# Does the work that is timed, and returns what works out the answer.
Program = Callable[[], Callable[[], Answer]]


class Igraph:
    def __init__(self, path: str, source: int):
        import igraph  # type: ignore[import]
        self.graph, self.source = igraph.Graph.Read_Edgelist(path, directed=False), source
        self.pairs = path.replace("-clean.txt", ".pairs")

    def bfs(self) -> Program:
        def run() -> Callable[[], Answer]:
            order = self.graph.bfs(self.source)[0]
            return lambda: {"reached": len(order)}
        return run

    def sssp(self) -> Program:
        ends = np.fromfile(self.pairs, dtype=np.uint32).reshape(-1, 2)
        weights = weights_of(ends[ends[:, 1] != 0xffffffff]).astype(np.float64).data

        def run() -> Callable[[], Answer]:
            distances = self.graph.distances(self.source, weights=weights)[0]
            return lambda: {"sum": sum(one for one in distances if one < 1e18)}
        return run

    def components(self) -> Program:
        def run() -> Callable[[], Answer]:
            groups = self.graph.connected_components()
            return lambda: {"components": sum(size > 1 for size in groups.sizes())}
        return run

    def triangles(self) -> Program:
        def run() -> Callable[[], Answer]:
            share = self.graph.transitivity_undirected()
            return lambda: {"triangles": round(share * sum(d * (d - 1) // 2 for d in self.graph.degree()) / 3)}
        return run


class GraphBlas:
    """The library has no algorithms of its own. These are the usual formulations."""

    def __init__(self, path: str, source: int):
        self.library, self.source = ctypes.CDLL("libgraphblas.so.7"), source
        self.call("GrB_init", 0)
        arcs = np.fromfile(path, dtype=np.uint32).reshape(-1, 2)
        self.degrees = np.bincount(arcs[:, 0])
        self.size = len(self.degrees)
        rows, columns = arcs[:, 0].astype(np.uint64), arcs[:, 1].astype(np.uint64)
        del arcs
        true = self.new("Scalar", "BOOL")
        self.call("GrB_Scalar_setElement_BOOL", true, 1)
        self.matrix = self.new("Matrix", "BOOL", self.size, self.size)
        self.call("GxB_Matrix_build_Scalar", self.matrix, rows, columns, true, len(rows))
        self.call("GrB_Matrix_wait", self.matrix, 1)

    def call(self, function: str, *arguments: Any) -> None:
        """A string names one of the library's objects."""
        def pass_on(one: Any) -> Any:
            if isinstance(one, str):
                return ctypes.c_void_p.in_dll(self.library, one)
            if isinstance(one, np.ndarray):
                return ctypes.c_void_p(one.ctypes.data)
            return ctypes.c_uint64(one) if isinstance(one, int) else one

        if code := self.library[function](*map(pass_on, arguments)):
            raise SystemExit(f"{function} returned {code}")

    def new(self, kind: str, element: str, *sizes: int) -> ctypes.c_void_p:
        made = ctypes.c_void_p()
        self.call(f"GrB_{kind}_new", ctypes.byref(made), f"GrB_{element}", *sizes)
        return made

    def count(self, vector: ctypes.c_void_p) -> int:
        entries = np.zeros(1, np.uint64)
        self.call("GrB_Vector_nvals", entries, vector)
        return int(entries[0])

    def vector(self, values: Numbers) -> ctypes.c_void_p:
        made = self.new("Vector", "FP32", self.size)
        self.call("GrB_Vector_build_FP32", made, np.arange(self.size, dtype=np.uint64), values.astype(np.float32),
                  self.size, "GrB_PLUS_FP32")
        return made

    def pagerank(self) -> Program:
        ranks, shares = self.vector(np.ones(self.size)), self.vector(np.ones(self.size))
        divisors = self.vector(np.maximum(self.degrees, 1) / 0.85)

        def answer() -> Answer:
            values = np.zeros(self.size, np.float32)
            self.call("GrB_Vector_extractTuples_FP32", None, values, np.array([self.size], np.uint64), ranks)
            return {f"rank of {values.argmax()}": float(values.max())}

        def run() -> Callable[[], Answer]:
            for _ in range(ROUNDS):
                self.call("GrB_Vector_eWiseMult_BinaryOp", shares, None, None, "GrB_DIV_FP32", ranks, divisors, None)
                self.call("GrB_Vector_assign_FP32", ranks, None, None, ctypes.c_float(0.15), "GrB_ALL", self.size, None)
                self.call("GrB_mxv", ranks, None, "GrB_PLUS_FP32", "GxB_PLUS_SECOND_FP32", self.matrix, shares, None)
            return answer
        return run

    def bfs(self) -> Program:
        def run() -> Callable[[], Answer]:
            levels, front = self.new("Vector", "INT32", self.size), self.new("Vector", "BOOL", self.size)
            self.call("GxB_Vector_Option_set_INT32", levels, 32, 4)  # Held as a bitmap.
            self.call("GrB_Vector_setElement_BOOL", front, 1, self.source)
            level = 0
            while entries := self.count(front):
                self.call("GrB_Vector_assign_INT32", levels, front, None, level, "GrB_ALL", self.size, "GrB_DESC_S")
                pulls = entries > self.size / 100
                self.call("GrB_mxv" if pulls else "GrB_vxm", front, levels, None, "GxB_ANY_PAIR_BOOL",
                          *((self.matrix, front) if pulls else (front, self.matrix)), "GrB_DESC_RSC")
                level += 1
            return lambda: {"reached": self.count(levels), "farthest": level - 1}
        return run

    def triangles(self) -> Program:
        def run() -> Callable[[], Answer]:
            order = np.argsort(self.degrees).astype(np.uint64)
            ranked, lower, upper = (self.new("Matrix", "BOOL", self.size, self.size) for _ in range(3))
            self.call("GrB_Matrix_extract", ranked, None, None, self.matrix, order, self.size, order, self.size, None)
            self.call("GrB_Matrix_select_INT64", lower, None, None, "GrB_TRIL", ranked, 0, None)
            self.call("GrB_Matrix_select_INT64", upper, None, None, "GrB_TRIU", ranked, 0, None)
            counts, total = self.new("Matrix", "INT64", self.size, self.size), np.zeros(1, np.int64)
            self.call("GrB_mxm", counts, lower, None, "GxB_PLUS_PAIR_INT64", lower, upper, "GrB_DESC_ST1")
            self.call("GrB_Matrix_reduce_INT64", total, None, "GrB_PLUS_MONOID_INT64", counts, None)
            return lambda: {"triangles": int(total[0])}
        return run


def main() -> None:
    name, path, source, *programs = sys.argv[1:]
    start = time.monotonic()
    library = (Igraph if name == "igraph" else GraphBlas)(path, int(source))
    load_seconds = time.monotonic() - start
    results = {}
    for program in programs:
        run: Program = getattr(library, program)()
        start = time.monotonic()
        answer = run()
        seconds = time.monotonic() - start
        results[program] = (seconds, load_seconds + seconds, peak_of("self"), answer())
    print(json.dumps(results))


if __name__ == "__main__":
    main()
