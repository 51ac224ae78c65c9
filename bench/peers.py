"""Times Weft beside its peers on three graphs, checks that the answers agree, and prints ratios.

The contenders take turns, and each ratio is taken within one turn, so a slow spell of the machine falls on both its
sides. A peer that takes twice the best peer's time in the first turn, or eight times Weft's, sits out the others. A
peer without a path is left out. Every process runs on this host.
"""
import json
import math
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from chart import Bar, draw
from contenders import (PAGERANK, PROGRAMS, ROUNDS, TRIANGLES, Answer, Contender, Gap, Gemini, Grape, GraphBlas, Igraph,
                        OwnProgram, Run, Unfinished, Weft)
from graphs import Graph
from timing import count, execute, parser_for, spread

Runs = dict[Contender, list[Run]]
Figure = Callable[[Run], float]


def compute(run: Run) -> float:
    return run.compute_seconds


def whole(run: Run) -> float:
    return run.whole_seconds


def gigabytes(run: Run) -> float:
    return run.peak_bytes / 1e9


def label(contender: Contender) -> str:
    return contender.name + (", 2 processes" if contender.processes > 1 else "")


def check_answer(program: str, name: str, found: Answer, expected: Answer) -> None:
    """Some peers add ranks in single precision."""
    common = found.keys() & expected.keys()
    tolerance = 1e-3 if program == PAGERANK else 0
    if not common or not all(math.isclose(found[key], expected[key], rel_tol=tolerance) for key in common):
        sys.exit(f"{program}: {name} has {found}, and Weft {expected}")


def is_in_contention(one: Contender, runs: Runs) -> bool:
    rivals = [its[0] for other, its in runs.items()
              if its and other.processes == one.processes and not isinstance(other, Weft)]
    ours = [its[0] for other, its in runs.items() if other.processes == one.processes and other.name == Weft.name]
    return bool(runs[one]) and (isinstance(one, Weft) or
                                compute(runs[one][0]) < min(2 * min(map(compute, rivals)), 8 * compute(ours[0])))


def measure(program: str, graph: Graph, contenders: list[Contender], turns: int) -> Runs:
    runs: Runs = {one: [] for one in contenders if program in one.programs}
    expected: Answer = {}
    reasons: dict[Contender, Unfinished] = {}
    for turn in range(turns):
        for one in [one for one in runs if turn == 0 or is_in_contention(one, runs)]:
            try:
                runs[one].append(one.run(program, graph))
            except Unfinished as reason:
                if isinstance(one, Weft):
                    sys.exit(f"{label(one)}: {reason}")
                reasons[one] = reason
                continue
            if turn == 0:
                found = runs[one][0].answer()
                expected = expected or found
                check_answer(program, label(one), found, expected)
    is_whole_compared = program == PAGERANK
    print(f"\n{program + ' on ' + graph.name:<32}{'compute, ms':<36}"
          f"{'file to result, s               peak GB' if is_whole_compared else ''}")
    for one, its in runs.items():
        if not its:
            print(f"  {label(one):<30}{reasons[one]}")
            continue
        line = f"  {label(one):<30}{spread([1000 * compute(run) for run in its]):<36}"
        if is_whole_compared and one.processes == 1:
            line += f"{spread([whole(run) for run in its]) + ('' if one.reads_text else ', binary'):<32}"
            line += spread([gigabytes(run) for run in its])
        print(line, flush=True)
    return runs


@dataclass
class Row:
    title: str
    program: str
    figure: Figure
    target: float
    target_on_kronecker: float | None = None
    processes: int = 1
    own: str = Weft.name
    admits: Callable[[Contender], bool] = lambda _: True

    def bar(self, graph: str, runs: Runs) -> Bar | None:
        """The best peer's figure over Weft's."""
        alike = {one: its for one, its in runs.items() if its and one.processes == self.processes}
        ours = [its for one, its in alike.items() if one.name == self.own]
        peers = [one for one in alike if not isinstance(one, Weft) and self.admits(one)]
        if not ours or not peers:
            return None
        best = min(peers, key=lambda one: statistics.median(map(self.figure, alike[one])))
        target = self.target_on_kronecker if graph == "Kronecker" and self.target_on_kronecker else self.target
        ratios = [self.figure(a) / self.figure(b) for a, b in zip(alike[best], ours[0])]
        return Bar(self.title, graph, best.name, ratios, target)


ROWS = [
    Row("PageRank, a round", PAGERANK, compute, 1.5, 4),
    Row("Text to PageRank", PAGERANK, whole, 2, admits=lambda one: one.reads_text),
    Row("Triangles", TRIANGLES, compute, 2),
    *(Row(program, program, compute, 1) for program in PROGRAMS[2:]),
    Row("PageRank, 2 processes", PAGERANK, compute, 2, processes=2),
    *(Row(f"{program}, 2 processes", program, compute, 1, processes=2) for program in PROGRAMS[1:]),
    Row("Peak memory, PageRank", PAGERANK, gigabytes, 1),
    Row("A user's own PageRank", PAGERANK, compute, 1, own=OwnProgram.name, admits=lambda one: isinstance(one, Gap)),
]


def print_limit(program: Path, graph: Graph, runs: list[Run]) -> None:
    limit = json.loads(execute([str(program), str(graph.text(False))])[0])
    speed = limit["bytes_a_round"] * ROUNDS / statistics.median(map(compute, runs))
    print(f"  A round moves at least {limit['bytes_a_round'] / limit['edges']:.1f} bytes an edge: "
          f"{speed / 1e9:.1f} GB/s, or {speed / limit['bandwidth']:.0%} of the "
          f"{limit['bandwidth'] / 1e9:.1f} GB/s that two threads can read.")


def report(results: dict[str, dict[str, Runs]], chart: Path | None) -> None:
    bars = [bar for row in ROWS for name, runs in results[row.program].items() if (bar := row.bar(name, runs))]
    print("\nThe best peer over Weft so far: the median of the turns, with the range.\n")
    for bar in bars:
        print(f"{bar.title:<28}{bar.graph:<12}{spread(bar.ratios):<28}{bar.peer:<16}"
              f"target {bar.target:g}{'' if bar.is_met else ', missed'}", flush=True)
    if chart:
        chart.write_text(draw(bars))


def main() -> None:
    parser = parser_for("", __doc__, turns=3)
    parser.add_argument("--gapbs", type=Path, metavar="FOLDER", help="the GAP Benchmark Suite, built")
    parser.add_argument("--gemini", type=Path, metavar="FOLDER", help="GeminiGraph, built with Open MPI")
    parser.add_argument("--grape", type=Path, metavar="PATH", help="libgrape-lite's run_app, built with Open MPI")
    parser.add_argument("--no-libraries", action="store_true", help="leave igraph and GraphBLAS out")
    parser.add_argument("--scale", type=count, default=22, help="default 22; triangles are counted at two less")
    parser.add_argument("--graph", choices=["Kronecker", "uniform", "road"], action="append", help="default: all")
    parser.add_argument("--program", choices=PROGRAMS, action="append", help="default: all")
    parser.add_argument("--limit", type=count, default=120, help="seconds for one run of a peer (default 120)")
    parser.add_argument("--folder", type=Path, help="where to keep the graphs between runs (default: nowhere)")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw the ratios")
    options = parser.parse_args()
    tools = options.weft.parent.parent / "bench"
    contenders: list[Contender] = [Weft(options.weft, 3600), OwnProgram(tools / "own-pagerank", 3600)]
    for kind, path in ((Gap, options.gapbs), (Gemini, options.gemini), (Grape, options.grape)):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
        contenders += [kind(path.resolve(), options.limit)] if path else []
    contenders += [] if options.no_libraries else [GraphBlas(options.limit), Igraph(options.limit)]
    contenders += [type(one)(one.path, one.limit, 2) for one in contenders if type(one) in (Weft, Gemini, Grape)]

    results: dict[str, dict[str, Runs]] = defaultdict(dict)
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(exist_ok=True)
        recipes = {"Kronecker": f"kronecker --scale {options.scale}", "uniform": f"uniform --scale {options.scale}",
                   "road": f"road --side {round(2 ** (options.scale / 2) / 1.024)}"}
        for name in options.graph or recipes:
            graph = Graph(name, recipes[name], options.weft, folder)
            for program in options.program or PROGRAMS:
                if program == TRIANGLES and name != "Kronecker":
                    continue
                smaller = Graph(name, f"kronecker --scale {options.scale - 2}", options.weft, folder)
                runs = measure(program, smaller if program == TRIANGLES else graph, contenders, options.turns)
                results[program][name] = runs
                if program == PAGERANK:
                    print_limit(tools / "bandwidth", graph, runs[contenders[0]])
            report(results, options.chart)


if __name__ == "__main__":
    main()
