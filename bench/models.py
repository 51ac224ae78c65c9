"""Measures the protocols: what staleness gains, where optimism wins, and `locking` against an earlier build."""
import random
import tempfile
from contextlib import chdir
from pathlib import Path

from timing import PLACES, PROCESSES, Stats, execute, parser_for, spread, stats_of

WORKERS = 8
CLUSTER = f"--sim c5n --workers {WORKERS} --threads 1"
STALENESS = (0, 1, 2, 4, 8, 16)
# One worker at a time is this many times slower, for this many calm rounds. Then another is drawn.
SLOWDOWN, SPELL = 6, 4
TOLERANCES = (1e-4, 7e-5, 5e-5, 3e-5, 1e-5)
SWEEPS = (20, 22, 25, 30, 40)


class Bench:
    """Works in the current folder."""

    def __init__(self, weft: Path) -> None:
        self.weft = weft

    def generate(self, arguments: str, name: str) -> None:
        execute([str(self.weft), "generate", *arguments.split(), "-o", name])

    def run(self, job: str, weft: Path | None = None) -> Stats:
        return stats_of(weft or self.weft, ["run", *job.split()], Path())

    def stragglers(self, job: str) -> str:
        """Flags for the cluster, and for spells that outlast the job even with S = 0."""
        calm = self.run(f"{job} --staleness 0 {CLUSTER}")
        spell = SPELL * calm["compute_seconds"] / calm["iterations"]
        draw = random.Random(1)
        spells = [f"worker={draw.randrange(WORKERS)},factor={SLOWDOWN},at={i * spell:.9f}s,for={spell:.9f}s"
                  for i in range(2 * SLOWDOWN * calm["iterations"] // SPELL)]
        return " --fault slow:".join([CLUSTER, *spells])

    def pagerank_under_staleness(self, graph: str, cut: str) -> None:
        def ranks() -> list[float]:
            return [float(line.split()[1]) for line in Path("ranks.tsv").read_text().splitlines()[1:]]

        self.generate(graph, "graph.tsv")
        self.run("pagerank graph.tsv --tolerance 1e-12 -o ranks.tsv")
        exact, job = ranks(), f"pagerank graph.tsv --partition {cut}"
        faults = self.stragglers(f"{job} --tolerance {TOLERANCES[0]}")
        rows: list[list[tuple[float, float]]] = []
        for staleness in STALENESS:
            rows.append([])
            for tolerance in TOLERANCES:
                stats = self.run(f"{job} --tolerance {tolerance} --staleness {staleness} {faults} -o ranks.tsv")
                rows[-1].append((stats["compute_seconds"], sum(abs(a - b) for a, b in zip(ranks(), exact))))
                if rows[-1][-1][1] <= rows[0][0][1]:
                    break
        show_gains(f"PageRank on {graph} with the {cut} cut, summed error of the ranks", rows)

    def learning_under_staleness(self, job: str, title: str, figure: str, sign: int) -> None:
        faults = self.stragglers(f"{job} --iterations {SWEEPS[0]}")
        rows: list[list[tuple[float, float]]] = []
        for staleness in STALENESS:
            rows.append([])
            for sweeps in SWEEPS:
                stats = self.run(f"{job} --iterations {sweeps} --staleness {staleness} {faults}")
                rows[-1].append((stats["compute_seconds"], sign * stats["result"][figure]))
                if rows[-1][-1][1] <= rows[0][0][1]:
                    break
        show_gains(title, rows)

    def staleness(self) -> None:
        print(f"Simulated, on {WORKERS} workers with passing stragglers. Target: a gain of 1.5.")
        self.pagerank_under_staleness("road --side 300", "metis")
        self.pagerank_under_staleness("power-law --vertices 100000", "hash")
        self.generate("ratings --users 10000 --items 2000 --ratings 420000", "ratings.tsv")
        rows = Path("ratings.tsv").read_text().splitlines(keepends=True)
        Path("train.tsv").write_text("".join(row for at, row in enumerate(rows) if at % 21))
        Path("test.tsv").write_text("".join(rows[::21]))
        self.learning_under_staleness("sgd train.tsv --test test.tsv", "SGD, test RMSE", "test_rmse", 1)
        self.generate("corpus --documents 2000 --words 3000 --tokens 200000 --topics 20", "corpus.tsv")
        self.learning_under_staleness("lda corpus.tsv --topics 20",
                                      "LDA, minus the log likelihood", "log_likelihood", -1)

    def optimism(self, turns: int) -> None:
        self.generate("uniform --scale 16 --edge-factor 4", "sparse.tsv")
        self.generate("kronecker --scale 14", "hubs.tsv")
        self.generate("road --side 256", "road.tsv")
        print(f"\n{'color':<72}{'speed of optimistic over locking':<36}aborts an update")
        cases = [f"{graph}.tsv --sim {profile} --workers 16 --pipeline {pipeline}"
                 for graph in ("sparse", "road", "hubs") for profile, pipeline in (("cross-zone", 10), ("c5n", 1000))]
        for case in [*cases, f"sparse.tsv {PLACES[PROCESSES]} --pipeline 10", f"sparse.tsv {PLACES[PROCESSES]}"]:
            pairs = [[self.run(f"color {case} --engine {engine}") for engine in ("locking", "optimistic")]
                     for _ in range(1 if "--sim" in case else turns)]
            ratios = [locking["compute_seconds"] / optimistic["compute_seconds"] for locking, optimistic in pairs]
            print(f"{case:<72}{spread(ratios):<36}{pairs[0][1]['aborts'] / pairs[0][1]['updates']:.2f}", flush=True)

    def locking(self, baseline: Path, turns: int) -> None:
        self.generate("kronecker --scale 17", "kronecker.tsv")
        self.generate("road --side 700", "roads.tsv")
        print("\nUpdates a second on `locking`, over the baseline's. Target: 0.9.")
        for job in ("color kronecker.tsv", "pagerank kronecker.tsv --tolerance 1e-2", "color roads.tsv"):
            for name, place in PLACES.items():
                pairs = [[self.run(f"{job} --engine locking {place}", weft) for weft in (self.weft, baseline)]
                         for _ in range(turns)]
                speeds = [[stats["updates"] / stats["compute_seconds"] for stats in pair] for pair in pairs]
                print(f"{job:<44}{name:<14}{spread([own / other for own, other in speeds])}", flush=True)


def show_gains(title: str, rows: list[list[tuple[float, float]]]) -> None:
    """A row has the seconds and the error of ever longer runs with one S. The first of S = 0 sets the goal."""
    seconds, goal = rows[0][0]
    print(f"\n{title}\n{'S':<4}{'error at the same setting':<28}gain in time to the error of S = 0")
    for staleness, runs in zip(STALENESS, rows):
        gain = next((f"{seconds / taken:.2f}" for taken, error in runs if error <= goal), "not reached")
        print(f"{staleness:<4}{runs[0][1]:<28.5g}{gain}", flush=True)


def main() -> None:
    parser = parser_for("models", __doc__)
    parser.add_argument("--baseline", type=Path, metavar="WEFT", help="an earlier build, for `locking`")
    parser.add_argument("--only", choices=("staleness", "optimism", "locking"))
    options = parser.parse_args()
    bench, baseline = Bench(options.weft.resolve()), options.baseline and options.baseline.resolve()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder, chdir(folder):
        if options.only in (None, "staleness"):
            bench.staleness()
        if options.only in (None, "optimism"):
            bench.optimism(options.turns)
        if options.only in (None, "locking") and baseline:
            bench.locking(baseline, options.turns)


if __name__ == "__main__":
    main()
