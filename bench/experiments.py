"""Reruns the experiments of Distributed GraphLab and PowerGraph on a simulated cluster, and draws the figures."""
import argparse
import importlib.util
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

from reruns import coloring, convergence, locking, skew, speedup, vertex_cuts
from reruns.figures import Panel, draw, table
from reruns.lab import Lab

EXPERIMENTS: dict[str, Callable[[Lab], list[Panel]]] = {
    "asynchrony": convergence.asynchrony,
    "dynamic": convergence.dynamic,
    "racing": convergence.racing,
    "pipeline": locking.pipeline,
    "snapshots": locking.snapshots,
    "speedup": speedup.speedup,
    "coseg-weak": speedup.weak_scaling,
    "price": speedup.price,
    "skew": skew.skew,
    "cuts": vertex_cuts.cuts,
    "delta-cache": vertex_cuts.delta_cache,
    "sssp-weak": vertex_cuts.weak_scaling,
    "coloring": coloring.coloring,
}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev experiments", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(EXPERIMENTS)}")
    parser.add_argument("--weft", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--pregel", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "docs/experiments", metavar="DIR",
                        help="for the figures (default docs/experiments)")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="keep inputs and results there, and reuse those of the same build")
    options = parser.parse_args()
    for name in options.names:
        if name not in EXPERIMENTS:
            parser.error(f"no experiment is called {name}; there are {', '.join(EXPERIMENTS)}")
    return options


def main() -> None:
    options = parse()
    if importlib.util.find_spec("matplotlib") is None:
        sys.exit("the figures need matplotlib: apt-get install python3-matplotlib")
    out = options.out.resolve()
    with tempfile.TemporaryDirectory(prefix="weft-experiments-") as scratch:
        folder = options.keep or Path(scratch)
        try:
            lab = Lab(options.weft.resolve(), options.pregel.resolve())
            for needed in out, folder:
                needed.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            sys.exit(f"{error.filename}: {error.strerror}")
        print("All times are simulated, on a profile from published figures that was not validated on EC2.")
        with chdir(folder):
            for name in options.names or EXPERIMENTS:
                panels = EXPERIMENTS[name](lab)
                draw(panels, out / f"{name}.svg")
                print(f"\n## {name}", *map(table, panels), sep="\n\n", flush=True)


if __name__ == "__main__":
    main()
