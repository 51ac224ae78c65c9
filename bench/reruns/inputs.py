"""Generated inputs in the shapes of the papers' data. Each function returns what a job names."""
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reruns.lab import Lab, digest

Edges = NDArray[np.int64]


def store(data: str | bytes, ending: str) -> str:
    """Named by content, so that no kept result outlives its input."""
    content = data.encode() if isinstance(data, str) else data
    name = f"{digest(content)}.{ending}"
    Path(name).write_bytes(content)
    return name


def read_edges(name: str) -> Edges:
    """Without loops and repeats, as Weft reads them."""
    edges: Edges = np.unique(np.loadtxt(name, dtype=np.int64, usecols=(0, 1)), axis=0)
    return edges.compress(edges[:, 0] != edges[:, 1], axis=0)


def write_edges(edges: Edges) -> str:
    return store("".join(f"{source}\t{target}\n" for source, target in edges.tolist()), "tsv")


def split_ratings(lab: Lab, options: str) -> str:
    """Holds every eleventh rating back."""
    rows = Path(lab.generate(f"ratings {options}")).read_text().splitlines(keepends=True)
    test = store("".join(rows[::11]), "tsv")
    del rows[::11]
    return f"{store(''.join(rows), 'tsv')} --test {test}"


def mesh_model(side: int, dimensions: int) -> str:
    """A binary Markov random field on a grid, with random fields and couplings."""
    random = np.random.default_rng(0)
    count = side**dimensions
    pairs = [(v, v + side**axis) for v, axis in product(range(count), range(dimensions))
             if v // side**axis % side < side - 1]
    lines = [f"MARKOV {count} {'2 ' * count} {count + len(pairs)}"]
    lines += [f"1 {v}" for v in range(count)] + [f"2 {a} {b}" for a, b in pairs]
    lines += [f"2 1 {field:.3f}" for field in np.exp(random.uniform(-2, 2, count))]
    lines += [f"4 {agree:.3f} 1 1 {agree:.3f}" for agree in np.exp(random.uniform(-2, 2, len(pairs)))]
    return store("\n".join(lines), "uai")


def video(frames: int, across: int, down: int) -> str:
    """Noisy discs that circle over three bands, in frames of `across` x `down` super-pixels."""
    width, height = 4 * across, 4 * down
    random = np.random.default_rng(0)
    colors = random.integers(50, 205, (5, 3))
    y, x = np.indices((height, width))
    pieces = [f"YUV4MPEG2 W{width} H{height} F30:1 C444\n".encode()]
    for frame in range(frames):
        segments = y * 3 // height
        for disc in range(2):
            angle = 2 * np.pi * (frame / 30 + disc / 2)
            distance = np.hypot(x - width * (0.5 + 0.3 * np.cos(angle)), y - height * (0.5 + 0.3 * np.sin(angle)))
            segments[distance < height / 4] = 3 + disc
        pixels = colors[segments] + random.integers(-30, 31, (height, width, 3))
        pieces += [b"FRAME\n", pixels.astype(np.uint8).transpose(2, 0, 1).tobytes()]
    return f"{store(b''.join(pieces), 'y4m')} --superpixels {across * down} --segments 5"


def phrases(lab: Lab, vertices: int, pairs: int, labels: int) -> str:
    """Counts of phrases in contexts, and one labelled phrase for each label."""
    name = lab.generate(f"ratings --users {vertices // 2} --items {vertices // 2} --ratings {pairs}")
    labelled = np.unique(read_edges(name)[:, 0])[:labels]
    seeds = "phrase,label\n" + "".join(f"{phrase},type{i}\n" for i, phrase in enumerate(labelled))
    return f"{name} --labels {store(seeds, 'csv')}"
