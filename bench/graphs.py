"""The graphs of the comparison with peers, in the forms that each peer reads."""
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from timing import execute

MAX_WEIGHT = 255
Numbers = np.ndarray[Any, Any]


def mix(bits: Numbers) -> Numbers:
    for shift, odd in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(odd)
    mixed: Numbers = bits ^ (bits >> np.uint64(31))
    return mixed


def weights_of(ends: Numbers) -> Numbers:
    """Those of `weft generate --max-weight`. Were they not, the peers' answers would differ."""
    one, other = (mix(ends[:, side].astype(np.uint64) + np.uint64(1)) for side in (0, 1))
    bits = mix(one + other)
    half, most = np.uint64(32), np.uint64(MAX_WEIGHT)
    scaled = ((bits >> half) * most + ((bits & np.uint64(0xffffffff)) * most >> half)) >> half
    weights: Numbers = scaled.astype(np.float32) + 1
    return weights


class Graph:
    """Undirected. A file is made when it is first asked for, unless the folder has it."""

    def __init__(self, name: str, recipe: str, weft: Path, folder: Path):
        self.name, self.recipe, self.weft = name, recipe.split(), str(weft)
        self.stem = folder / "-".join(word.strip("-") for word in self.recipe)

    def path(self, ending: str) -> Path:
        return self.stem.with_name(self.stem.name + ending)

    def text(self, weighted: bool) -> Path:
        """As generated: in no order, with repeats and loops."""
        path = self.path(".wel" if weighted else ".el")
        if not path.exists():
            execute([self.weft, "generate", *self.recipe, "-o", str(path),
                     *(["--max-weight", str(MAX_WEIGHT)] if weighted else [])])
        return path

    def converted(self, weighted: bool, ending: str, form: str) -> Path:
        path = self.path(("-weighted" if weighted else "") + ending)
        if not path.exists():
            execute([self.weft, "convert", str(self.text(weighted)), "--undirected", "--to", form, "-o", str(path)])
        return path

    def clean_text(self, weighted: bool) -> Path:
        """Each edge once, sorted, for the peers that merge no repeats."""
        return self.converted(weighted, "-clean.txt", "edges")

    def pairs(self) -> Path:
        """The same as pairs of 32-bit ids."""
        return self.converted(False, ".pairs", "bintsv4")

    def edges(self) -> Numbers:
        ends = np.fromfile(self.pairs(), dtype=np.uint32).reshape(-1, 2)
        with_target: Numbers = ends[ends[:, 1] != 0xffffffff]
        return with_target

    def arcs(self, weighted: bool, both_ways: bool = True) -> Path:
        """Pairs of 32-bit ids, each followed by a float if `weighted`."""
        path = self.path(f"{'-weighted' * weighted}{'-both' * both_ways}.arcs")
        if not path.exists():
            with self.path(".part").open("wb") as file:
                for ends in np.array_split(self.edges(), 256):
                    weights = [weights_of(ends).view(np.uint32)] if weighted else []
                    for way in [ends, ends[:, ::-1]][:1 + both_ways]:
                        np.column_stack([way, *weights]).tofile(file)
            self.path(".part").rename(path)
        return path

    @cached_property
    def degrees(self) -> Numbers:
        """By id. A vertex that has only a loop is not counted."""
        return np.bincount(self.edges().ravel())

    @property
    def ids(self) -> int:
        return len(self.degrees)

    @cached_property
    def source(self) -> int:
        """Of the vertices with at least the median degree, the first from a third of the way through the ids."""
        start = self.ids // 3
        return start + int(np.argmax(self.degrees[start:] >= np.median(self.degrees[self.degrees > 0])))

    def vertices(self) -> Path:
        path = self.path(".vertices")
        if not path.exists():
            path.write_text("\n".join(map(str, np.flatnonzero(self.degrees).tolist())) + "\n")
        return path
