"""Times loading a graph from its text and from its atoms, in each place, and prints the ratios.

The runs take turns, and each ratio is taken within one turn, so a slow spell of the machine falls
on both its sides.
"""
import filecmp
import sys
import tempfile
from pathlib import Path

from timing import ONE, PLACES, PROCESSES, THREADS, execute, parser_for, spread, stats_of

TARGET = 3
# `info` stops at the shard, and PageRank goes on to lay it out for the engine.
COMMANDS = {"a shard": "info", "PageRank": "run pagerank --iterations 1"}


def check_same_ranks(weft: Path, inputs: list[Path], direction: str) -> None:
    tables = [path.with_suffix(".ranks.tsv") for path in inputs]
    for path, table in zip(inputs, tables):
        execute([str(weft), "run", "pagerank", str(path), direction, "--iterations", "3", "-o", str(table)])
    if not filecmp.cmp(tables[0], tables[1], shallow=False):
        sys.exit("the ranks from atoms differ from those from text")


def compare(weft: Path, inputs: list[Path], arguments: list[str], turns: int) -> str:
    """A row of the table. The inputs are the text and the atoms."""
    pairs = [[stats_of(weft, [*arguments, str(path)], path.parent) for path in inputs] for _ in range(turns)]
    if any(text[key] != atoms[key] for text, atoms in pairs for key in ("vertices", "edges")):
        sys.exit(f"the atoms load as another graph: {' '.join(arguments)}")
    seconds = [(text["load_seconds"], atoms["load_seconds"]) for text, atoms in pairs]
    columns = [[text for text, _ in seconds], [atoms for _, atoms in seconds], [a / b for a, b in seconds]]
    return "".join(f"{spread(column):<24}" for column in columns)


def main() -> None:
    parser = parser_for("atoms", __doc__)
    parser.add_argument("--scale", type=int, default=22, help="of the Kronecker graph (default 22)")
    parser.add_argument("--partition", default="hash", metavar="CUT", help="of the atoms (default hash)")
    parser.add_argument("--directed", action="store_true", help="default: undirected")
    options = parser.parse_args()
    direction = "--directed" if options.directed else "--undirected"

    with tempfile.TemporaryDirectory(prefix="weft-bench-") as name:
        folder = Path(name)
        text, atoms = inputs = [folder / "graph.el", folder / "atoms"]
        execute([str(options.weft), "generate", "kronecker", "--scale", str(options.scale), "-o", str(text)])
        written = stats_of(options.weft, ["partition", str(text), direction, "--partition", options.partition,
                                          "-o", str(atoms)], folder)
        print(f"{written['edges']:,} edges: {text.stat().st_size / 1e6:.0f} MB of text, and "
              f"{written['stored_bytes'] / 1e6:.0f} MB in {written['atoms']} atoms, written in "
              f"{written['host_seconds']:.1f} s and {written['peak_memory_bytes'] / 1e9:.2f} GB")
        check_same_ranks(options.weft, inputs, direction)
        print(f"\nSeconds to load: medians of {options.turns} turns, with the range.\n")
        print(f"{'':<24}{'text':<24}{'atoms':<24}text over atoms (target: at least {TARGET})")
        for goal, command in COMMANDS.items():
            for place in (ONE, THREADS, PROCESSES):
                row = compare(options.weft, inputs, [*command.split(), direction, *PLACES[place].split()],
                              options.turns)
                print(f"{goal + ', ' + place:<24}{row}", flush=True)


if __name__ == "__main__":
    main()
