"""Times ALS, SGD and LDA on two threads against their peers, and measures their memory."""
import argparse
import math
import re
import tempfile
from collections import defaultdict
from contextlib import chdir
from itertools import groupby
from pathlib import Path

from timing import Stats, execute, parser_for, spread, stats_of

USERS, ITEMS, WORDS, DOCUMENTS, TOPICS = 70_000, 10_000, 30_000, 25_000, 100
TWO_THREADS = {"OMP_NUM_THREADS": "2"}
SWEEPS = 3


class Bench:
    """Works in the current folder. Each measure adds one turn's figures."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.figures: dict[str, list[float]] = defaultdict(list)

    def run(self, job: str) -> Stats:
        return stats_of(self.options.weft, ["run", *job.split(), "--threads", "2"], Path())

    def note(self, name: str, value: float) -> float:
        self.figures[name].append(value)
        return value

    def note_memory(self, name: str, stats: Stats, rows: int, model_numbers: int) -> None:
        """A rating or a token counts as three numbers, and a number as four bytes."""
        peak = self.note(f"{name}: peak MB", stats["peak_memory_bytes"] / 1e6)
        allowed = 4e-6 * (2 * 3 * rows + model_numbers)
        self.note(f"{name}: that over twice the data plus the model (target 1)", peak / allowed)

    def make_ratings(self) -> None:
        shape = f"--users {USERS} --items {ITEMS} --ratings 10500000"
        execute([str(self.options.weft), *f"generate ratings {shape} -o all.tsv".split()])
        count = 0
        with open("all.tsv") as rows, open("train.tsv", "w") as train, open("test.tsv", "w") as test:
            for at, row in enumerate(rows):
                (train if at % 21 else test).write(row)
                count += at % 21 > 0
        if self.options.graphchi:
            with open("train.tsv") as rows, open("train.mtx", "w") as matrix:
                matrix.write(f"%%MatrixMarket matrix coordinate real general\n{USERS + 1} {ITEMS + 1} {count}\n")
                for user, item, stars in map(str.split, rows):
                    matrix.write(f"{int(user) + 1} {int(item) + 1} {stars}\n")
            Path("conf").mkdir()
            Path("conf/graphchi.cnf").write_text("execthreads = 2\nmembudget_mb = 4000\ncachesize_mb = 2000\n")

    def make_corpus(self) -> None:
        shape = f"--documents {DOCUMENTS} --words {WORDS} --tokens 5000000 --topics {TOPICS}"
        execute([str(self.options.weft), *f"generate corpus {shape} -o corpus.tsv".split()])
        if self.options.warplda:
            with open("corpus.tsv") as rows, open("corpus.txt", "w") as text:
                for document, own in groupby(map(str.split, rows), lambda row: row[0]):
                    text.write(f"{document} x" + "".join(f" {word}" * int(count) for _, word, count in own) + "\n")
            execute([str(self.options.warplda.with_name("format")), *"-input corpus.txt -prefix warp".split()])

    def measure_als(self) -> None:
        for rank in 20, 100:
            name = f"als, rank {rank}"
            stats = self.run(f"als train.tsv --rank {rank} --iterations {SWEEPS} -o model")
            own = self.note(f"{name}: seconds a sweep", stats["compute_seconds"] / SWEEPS)
            loop = self.options.weft.parents[1] / "bench/bare-als"
            bare = execute([str(loop), "train.tsv", str(rank), str(SWEEPS)])[0]
            self.note(f"{name}: over the bare loop (target at most 1.25)", own / float(bare))
            self.note_memory(name, stats, stats["edges"], stats["vertices"] * (rank + 1))
            if self.options.graphchi:
                flags = f"--training=train.mtx --D={rank} --max_iter=2 --quiet=1 --nshards=1"
                printed = execute([str(self.options.graphchi), *flags.split()], TWO_THREADS)[0]
                first, second = map(float, re.findall(r"([\d.]+)\) Iteration", printed))
                self.note(f"{name}: GraphChi over it (target at least 5)", (second - first) / own)

    def measure_sgd(self) -> None:
        tuned = ("sgd, both tuned", "--lambda 0.03 --prior 2 --step 0.05", "-l2 0.03")
        for name, flags, theirs in ("sgd, both as they come", "", ""), tuned:
            goal, seconds = 0.0, 0.0
            if self.options.libmf:
                train = [str(self.options.libmf), *f"-s 2 -k 20 {theirs}".split()]
                seconds = self.note(f"{name}: LIBMF's seconds", execute([*train, "train.tsv", "libmf.model"])[1])
                predict = [str(self.options.libmf.with_name("mf-predict")), "test.tsv", "libmf.model", "libmf.out"]
                goal = self.note(f"{name}: LIBMF's test RMSE x 100", 100 * float(execute(predict)[0].split()[-1]))
            for epochs in (4, 8, 14, 20, 26) if goal else (20,):
                job = f"sgd train.tsv {flags} --iterations {epochs}"
                if (error := 100 * self.run(f"{job} --test test.tsv")["result"]["test_rmse"]) <= goal:
                    break
            stats = self.run(f"{job} -o model")
            self.note(f"{name}: epochs", epochs)
            self.note(f"{name}: test RMSE x 100", error)
            self.note(f"{name}: seconds, text to model", stats["host_seconds"])
            if goal:
                ratio = stats["host_seconds"] / seconds if error <= goal else math.inf
                self.note(f"{name}: over LIBMF's (target below 1)", ratio)
        self.note_memory("sgd", stats, stats["edges"], stats["vertices"] * 21)

    def measure_lda(self) -> None:
        """WarpLDA's time is that of its sweeps until it has the likelihood that ours end with."""
        for sweeps in 20, 40:
            name = f"lda, {sweeps} sweeps"
            stats = self.run(f"lda corpus.tsv --topics {TOPICS} --iterations {sweeps} -o topics")
            tokens = stats["result"]["tokens"]
            likelihood = self.note(f"{name}: log likelihood a token", stats["result"]["log_likelihood"] / tokens)
            own = self.note(f"{name}: seconds", stats["compute_seconds"])
            if self.options.warplda:
                flags = f"--prefix warp --k {TOPICS} --alpha {TOPICS / 10} --niter {3 * sweeps}"
                printed = execute([str(self.options.warplda), *flags.split()], TWO_THREADS)[0]
                steps = re.findall(r"Iteration \d+, ([\d.]+) s.* token\) (\S+)", printed)
                needed = next((at for at, step in enumerate(steps) if float(step[1]) >= likelihood), len(steps))
                seconds = sum(float(step[0]) for step in steps[:needed + 1])
                self.note(f"{name}: over WarpLDA's (target at most 2)", own / seconds)
        self.note_memory("lda", stats, tokens, stats["vertices"] * TOPICS)


def main() -> None:
    parser = parser_for("learning", __doc__)
    parser.add_argument("--only", choices=["als", "sgd", "lda"], help="one program")
    for flag, what in [("--graphchi", "GraphChi's als"), ("--libmf", "LIBMF's mf-train, with mf-predict beside it"),
                       ("--warplda", "warplda, with format beside it")]:
        parser.add_argument(flag, type=lambda path: Path(path).resolve(), help=f"the path of {what}")
    options = parser.parse_args()
    options.weft = options.weft.resolve()
    bench = Bench(options)
    measures = {"als": bench.measure_als, "sgd": bench.measure_sgd, "lda": bench.measure_lda}
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder, chdir(folder):
        if options.only != "lda":
            bench.make_ratings()
        if options.only in (None, "lda"):
            bench.make_corpus()
        for _ in range(options.turns):
            for name in [options.only] if options.only else measures:
                measures[name]()
    print(f"Medians of {options.turns} turns, with the range.\n")
    for name, values in bench.figures.items():
        print(f"{name:<72}{spread(values)}")


if __name__ == "__main__":
    main()
