"""Runs the disk engine from text to result, on a graph whose text is ten times its budget.

With --graphchi, that runs PageRank in turn with Weft, on the same file and with the same budget.
Every run starts without shards, unless its row says otherwise.
"""
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from timing import execute, parser_for, spread

BUDGET_MB = 100
ROUNDS = 20
GRAPH = "graph.txt"
OTHER_JOBS = [f"pagerank {GRAPH} --tolerance 1e-5", f"components {GRAPH}", f"sssp {GRAPH} --source {{source}}",
              "triangles small.txt", "als ratings.txt --iterations 2"]


def run_weft(weft: Path, job: str, afresh: bool = True) -> tuple[float, float]:
    """Its seconds, and its peak memory over the budget."""
    if afresh:
        shutil.rmtree("weft-shards", ignore_errors=True)
    output = "model" if job.startswith("als") else "result.tsv"
    _, seconds, peak = execute([str(weft), *f"run {job} --memory {BUDGET_MB}M --threads 2 -o {output}".split()])
    return seconds, peak / (BUDGET_MB << 20)


def run_graphchi(program: Path) -> tuple[float, float]:
    shutil.rmtree("chi", ignore_errors=True)
    Path("chi/conf").mkdir(parents=True)
    Path("chi/conf/graphchi.cnf").write_text(f"execthreads = 2\nloadthreads = 2\nmembudget_mb = {BUDGET_MB}\n")
    Path("chi", GRAPH).hardlink_to(GRAPH)
    with chdir("chi"):
        printed, seconds, peak = execute([str(program), *f"file {GRAPH} filetype edgelist niters {ROUNDS}".split()])
    ranks = dict(line.split() for line in Path("result.tsv").read_text().splitlines()[1:])
    first = re.search(r"(?m)^1\. (\d+)", printed)
    if not first or first[1] != max(ranks, key=lambda vertex: float(ranks[vertex])):
        sys.exit(f"GraphChi puts another vertex first:\n{printed[-2000:]}")
    return seconds, peak / (BUDGET_MB << 20)


def show(name: str, runs: list[tuple[float, float]]) -> None:
    print(f"{name:<52}{spread([run[0] for run in runs]):<30}{spread([run[1] for run in runs])}", flush=True)


def main() -> None:
    parser = parser_for("disk", __doc__, turns=1)
    parser.add_argument("--graphchi", type=lambda path: Path(path).resolve(), help="the path of GraphChi's pagerank")
    parser.add_argument("--only-pagerank", action="store_true")
    options = parser.parse_args()
    weft = options.weft.resolve()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder, chdir(folder):
        execute([str(weft), *f"generate kronecker --scale 21 --edge-factor 36 -o {GRAPH}".split()])
        print(f"The text is {Path(GRAPH).stat().st_size / (BUDGET_MB << 20):.1f} times the budget.\n"
              f"{'':<52}{'seconds':<30}peak memory over the budget (target: at most 1.3)")
        job = f"pagerank {GRAPH} --iterations {ROUNDS}"
        turns = [(run_weft(weft, job), run_weft(weft, job, afresh=False),
                  run_graphchi(options.graphchi) if options.graphchi else (0.0, 0.0)) for _ in range(options.turns)]
        show(job, [turn[0] for turn in turns])
        show("The same, with the shards of that run", [turn[1] for turn in turns])
        if options.graphchi:
            show("GraphChi", [turn[2] for turn in turns])
            ratios = [turn[2][0] / turn[0][0] for turn in turns]
            print("GraphChi's time over Weft's (target: at least 4):", spread(ratios))
        if options.only_pagerank:
            return
        execute([str(weft), *"generate kronecker --scale 19 -o small.txt".split()])
        execute([str(weft), *"generate ratings --users 70000 --items 10000 --ratings 30000000 -o ratings.txt".split()])
        with open(GRAPH) as rows:
            source = rows.readline().split()[0]
        for other in OTHER_JOBS:
            other = other.format(source=source)
            show(other, [run_weft(weft, other) for _ in range(options.turns)])


if __name__ == "__main__":
    main()
