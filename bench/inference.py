"""Counts what dynamic scheduling saves and what races cost, in ALS, belief propagation and Gibbs sampling."""
import math
import random
import tempfile
from contextlib import chdir
from itertools import product
from pathlib import Path

from timing import Stats, execute, parser_for, stats_of


def run(weft: Path, job: str) -> Stats:
    return stats_of(weft, ["run", *job.split()], Path())


def write_model(variables: int, factors: list[tuple[list[int], list[float]]]) -> None:
    lines: list[list[object]] = [["MARKOV", variables, *[2] * variables, len(factors)]]
    lines += [[len(scope), *scope] for scope, _ in factors]
    lines += [[len(table), *table] for _, table in factors]
    Path("model.uai").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))


def compare_als(weft: Path) -> None:
    execute([str(weft), *"generate ratings --users 20000 --items 3000 --ratings 1500000 -o all.tsv".split()])
    rows = Path("all.tsv").read_text().splitlines(keepends=True)
    Path("test.tsv").write_text("".join(rows[::11]))
    del rows[::11]
    Path("train.tsv").write_text("".join(rows))
    racing = "--dynamic --iterations 10 --engine locking --sim cc1.4xlarge --workers 8 --consistency"
    print(f"{'als':<92}{'updates':>9}  test RMSE")
    for flags in [*(f"--iterations {sweeps}" for sweeps in (4, 5, 6, 8, 10, 20)),
                  *(f"--dynamic --iterations 20 --tolerance {tolerance}" for tolerance in (0.03, 0.01, 0.003)),
                  f"{racing} edge", f"{racing} vertex"]:
        stats = run(weft, f"als train.tsv --test test.tsv {flags}")
        print(f"{flags:<92}{stats['updates']:>9}  {stats['result']['test_rmse']:.4f}", flush=True)


def compare_bp(weft: Path, side: int = 100) -> None:
    draw = random.Random(1).uniform
    factors = [([v], [1, math.exp(draw(-2, 2))]) for v in range(side * side)]
    for v in range(side * side):
        for other in [v + 1] * (v % side < side - 1) + [v + side] * (v + side < side * side):
            agree = math.exp(draw(-2, 2))
            factors.append(([v, other], [agree, 1, 1, agree]))
    write_model(side * side, factors)
    residual, sweeps = (run(weft, f"bp model.uai --engine {engine}") for engine in ("locking", "chromatic"))
    assert residual["result"]["converged"] and sweeps["result"]["converged"]
    print(f"\nbp on a {side} x {side} grid, updates: {residual['updates']} by residual, {sweeps['updates']} by "
          f"sweeps that skip settled vertices, {sweeps['iterations'] * sweeps['vertices']} by whole sweeps")


def compare_gibbs(weft: Path, size: int = 15) -> None:
    """On a ring in which each variable would rather differ from the next two."""
    draw = random.Random(1).uniform
    fields = [math.exp(draw(-1.5, 1.5)) for _ in range(size)]
    pairs = [[v, (v + step) % size] for v in range(size) for step in (1, 2)]
    write_model(size, [([v], [1, fields[v]]) for v in range(size)] + [(pair, [1, 3, 3, 1]) for pair in pairs])
    weights = {x: math.prod(fields[v] ** x[v] for v in range(size)) * 3 ** sum(x[a] != x[b] for a, b in pairs)
               for x in product((0, 1), repeat=size)}
    exact = [sum(weight * x[v] for x, weight in weights.items()) / sum(weights.values()) for v in range(size)]
    for name, consistency in ("chromatic", "edge"), ("synchronous", "vertex"):
        run(weft, f"gibbs model.uai --samples 200000 --consistency {consistency} -o out.tsv")
        found = [float(row.split()[2]) for row in Path("out.tsv").read_text().splitlines()[2::2]]
        print(f"gibbs, {name}: the worst marginal is off by {max(abs(a - b) for a, b in zip(found, exact)):.4f}")


def main() -> None:
    weft = parser_for("inference", __doc__).parse_args().weft.resolve()
    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder, chdir(folder):
        compare_als(weft)
        compare_bp(weft)
        compare_gibbs(weft)


if __name__ == "__main__":
    main()
