"""Runs Weft and each peer, and reads their times and answers."""
import json
import math
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from graphs import Graph, Numbers

ROUNDS = 20
PAGERANK, TRIANGLES, BFS, SSSP, COMPONENTS = PROGRAMS = "pagerank", "triangles", "bfs", "sssp", "components"

# Figures by name. Ranks are scaled to a mean of 1.
Answer = dict[str, float]


@dataclass
class Run:
    compute_seconds: float
    # From the start of the command to the result.
    whole_seconds: float
    peak_bytes: int
    answer: Callable[[], Answer] = field(repr=False)


class Unfinished(Exception):
    """A run took too long, or failed."""


def peak_of(process: int | str) -> int:
    """In bytes, or 0 once it has ended. What `wait4` reports would include the peak of the parent."""
    try:
        return int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{process}/status").read_text())[0]) * 1024
    except (OSError, IndexError):
        return 0


def watch(command: list[object], limit: float, until: str | None = None, **environment: str) -> tuple[str, float, int]:
    """What the command printed, its seconds and its peak memory. It is ended at a line that matches `until`."""
    start = time.monotonic()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                               text=True, start_new_session=True,
                               env={**os.environ, "OMP_NUM_THREADS": "2", **environment})
    peaks, is_over = [0], threading.Event()

    def look_on() -> None:
        while not is_over.wait(0.05):
            peaks.append(peak_of(process.pid))
            if time.monotonic() - start > limit:
                return os.killpg(process.pid, signal.SIGTERM)

    onlooker = threading.Thread(target=look_on)
    onlooker.start()
    lines, has_result = [], False
    try:
        for line in process.stdout or []:
            lines.append(line)
            if has_result := bool(until and re.match(until, line)):
                break
        seconds = time.monotonic() - start
    finally:
        is_over.set()
        onlooker.join()
        if has_result or sys.exc_info()[0]:
            os.killpg(process.pid, signal.SIGTERM)
    status = process.wait()
    if seconds >= limit:
        raise Unfinished(f"not done in {limit:.0f} s")
    if status != 0 and not has_result:
        print(f"{' '.join(map(str, command))} failed:\n{''.join(lines[-30:])}", file=sys.stderr)
        raise Unfinished(f"failed with status {status}")
    return "".join(lines), seconds, max(peaks)


def number(pattern: str, text: str) -> float:
    return float(re.findall(pattern, text)[0])


def digest(program: str, graph: Graph, rows: Numbers) -> Answer:
    """Of a table with a row for each vertex."""
    ids, values = rows[:, 0].astype(np.int64), rows[:, 1]
    if program == PAGERANK:
        highest = np.argsort(values)[-100:]
        return {f"rank of {ids[row]}": values[row] * len(ids) for row in highest}
    if program == TRIANGLES:
        return {"triangles": values.sum() / 3}
    if program == COMPONENTS:
        has_edges = np.isin(ids, np.flatnonzero(graph.degrees))
        return {"components": len(np.unique(values[has_edges]))}
    reached = values[values < 1e18]
    return {"reached": len(reached), "farthest": reached.max(), "sum": reached.sum()}


class Contender:
    name = ""
    programs: tuple[str, ...] = PROGRAMS
    reads_text = True

    def __init__(self, path: Path, limit: float, processes: int = 1):
        """With two processes, each has one thread; one has two."""
        self.path, self.limit, self.processes = path, limit, processes

    def run(self, program: str, graph: Graph) -> Run:
        raise NotImplementedError

    def launcher(self) -> list[object]:
        """Open MPI, over shared memory."""
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        return ["mpirun", *as_root, "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include",
                "lo", "-n", 2] if self.processes > 1 else []


class Weft(Contender):
    name = "Weft"

    def words(self, program: str) -> list[object]:
        return ["run", program]

    def run(self, program: str, graph: Graph) -> Run:
        table, stats_path = graph.path("-result.tsv"), graph.path("-stats.json")
        own = {PAGERANK: ["--iterations", ROUNDS], BFS: ["--source", graph.source], SSSP: ["--source", graph.source]}
        table.unlink(missing_ok=True)
        _, seconds, _ = watch([self.path, *self.words(program), graph.text(program == SSSP), "--undirected",
                               *own.get(program, []), "--workers", self.processes, "--threads", 2 // self.processes,
                               "-o", table, "--stats", stats_path], self.limit)
        stats = json.loads(stats_path.read_text())
        return Run(stats["compute_seconds"], seconds, stats["peak_memory_bytes"],
                   lambda: digest(program, graph, np.loadtxt(table, skiprows=1)))


class OwnProgram(Weft):
    name = "own program"
    programs = (PAGERANK,)

    def words(self, program: str) -> list[object]:
        return []


class Gap(Contender):
    name = "GAP"
    # The fastest of the few that were tried on each graph.
    DELTAS = {"Kronecker": 1, "uniform": 4, "road": 64}

    def stored(self, program: str, graph: Graph) -> Path:
        """The graph in the suite's own form, which spares the wait where only computing is compared."""
        is_weighted = program == SSSP
        path = graph.path(".wsg" if is_weighted else ".sg")
        if not path.exists():
            watch([self.path / "converter", "-s", "-f", graph.text(is_weighted), *["-w"] * is_weighted, "-b",
                   graph.path(".part")], math.inf)
            graph.path(".part").rename(path)
        return path

    def run(self, program: str, graph: Graph) -> Run:
        commands: dict[str, list[object]] = {
            PAGERANK: ["pr_spmv", "-i", ROUNDS, "-t", 0], TRIANGLES: ["tc"], COMPONENTS: ["cc"],
            BFS: ["bfs", "-r", graph.source], SSSP: ["sssp", "-r", graph.source, "-d", self.DELTAS[graph.name]]}
        binary, *flags = commands[program]
        graph_flags = ["-s", "-f", graph.text(False)] if program == PAGERANK else ["-f", self.stored(program, graph)]
        text, seconds, peak = watch([self.path / str(binary), *graph_flags, "-n", 1, "-a", *flags], self.limit)

        def answer() -> Answer:
            ids = number(r"Graph has (\d+) nodes", text)
            if program == PAGERANK:
                return {f"rank of {v}": float(rank) * ids for v, rank in re.findall(r"^(\d+):(\S+)$", text, re.M)}
            if program == COMPONENTS:
                return {"components": number(r"(\d+) components", text) - ids + np.count_nonzero(graph.degrees)}
            if program == TRIANGLES:
                return {"triangles": number(r"(\d+) triangles", text)}
            return {"reached": number(r"Tree \w+ (\d+) nodes", text)}

        return Run(number(r"Trial Time:\s+(\S+)", text), seconds, peak, answer)


class Gemini(Contender):
    name = "Gemini"
    programs = (PAGERANK, BFS, SSSP, COMPONENTS)
    reads_text = False

    def run(self, program: str, graph: Graph) -> Run:
        binary = self.path / "toolkits" / ("cc" if program == COMPONENTS else program)
        last = [] if program == COMPONENTS else [ROUNDS if program == PAGERANK else graph.source]
        # It would repeat its run five times. It needs a thread for each core in each process, so those that are
        # too many are told to sleep while they wait.
        text, seconds, peak = watch(
            [*self.launcher(), "stdbuf", "-oL", binary, graph.arcs(program == SSSP, program != COMPONENTS), graph.ids,
             *last], self.limit, r"pr\[|found_|distance\[|components",
            **({"OMP_WAIT_POLICY": "passive"} if self.processes > 1 else {}))
        figure = number(r"= ?(\S+)\n$", text)
        if program == PAGERANK:
            name = "rank of " + re.findall(r"pr\[(\d+)", text)[0]
        else:
            name = {BFS: "reached", SSSP: "farthest", COMPONENTS: "components"}[program]
        unused = graph.ids - np.count_nonzero(graph.degrees) if program == COMPONENTS else 0
        return Run(number(r"exec_time=([\d.]+)", text), seconds, peak, lambda: {name: figure - unused})


class Grape(Contender):
    name = "libgrape-lite"

    def run(self, program: str, graph: Graph) -> Run:
        threads, folder = 2 // self.processes, graph.path("-grape")
        folder.mkdir(exist_ok=True)
        for old in folder.iterdir():
            old.unlink()
        # It keeps the graph in its own form, except where the time from text is compared.
        stored = [] if program == TRIANGLES or (program == PAGERANK and self.processes == 1) else [
            "--serialize", "--deserialize", "--serialization_prefix", graph.path("-grape-stored")]
        text, seconds, peak = watch(
            [*self.launcher(), self.path, *stored, "--opt", "--partitioner_type=default", "--idxer_type=hashmap",
             "--application", {TRIANGLES: "lcc", COMPONENTS: "wcc"}.get(program, program),
             "--efile", graph.clean_text(program == SSSP), "--vfile", graph.vertices(), "--out_prefix", folder,
             "--vertex_num", np.count_nonzero(graph.degrees), "--edge_num", graph.degrees.sum() // 2,
             "--pr_mr", ROUNDS, "--bfs_source", graph.source, "--sssp_source", graph.source,
             "--app_concurrency", threads, "--load_concurrency", threads], self.limit)

        def answer() -> Answer:
            rows = np.concatenate([np.loadtxt(part) for part in folder.iterdir()])
            if program == TRIANGLES:
                degrees = graph.degrees[rows[:, 0].astype(np.int64)]
                rows[:, 1] = np.round(rows[:, 1] * degrees * (degrees - 1) / 2)
            return digest(program, graph, rows)

        return Run(number(r"run algorithm: (\S+)", text), seconds, peak, answer)


class Library(Contender):
    """One process loads a graph, and runs all the programs on it."""

    def __init__(self, limit: float):
        super().__init__(Path(__file__).with_name("libraries.py"), limit)
        self.waiting: dict[tuple[Graph, str], Run] = {}

    def run(self, program: str, graph: Graph) -> Run:
        if (graph, program) not in self.waiting:
            wanted = [TRIANGLES] if program == TRIANGLES else [one for one in self.programs if one != TRIANGLES]
            path = graph.clean_text(False) if self.reads_text else graph.arcs(False)
            text, _, _ = watch([sys.executable, self.path, self.name, path, graph.source, *wanted],
                               self.limit * len(wanted))
            for name, (compute, whole, peak, answer) in json.loads(text).items():
                self.waiting[graph, name] = Run(compute, whole, peak, answer.copy)
        return self.waiting.pop((graph, program))


class Igraph(Library):
    name = "igraph"
    programs = (TRIANGLES, BFS, COMPONENTS, SSSP)


class GraphBlas(Library):
    name = "GraphBLAS"
    programs = (PAGERANK, TRIANGLES, BFS)
    reads_text = False
