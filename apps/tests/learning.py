"""Small inputs for the learning programs, and readers of what they write."""
import itertools
from pathlib import Path

import numpy as np

# Chromatic runs agree to the bit on all of these.
SHAPES = ["--threads 1", "--workers 2 --threads 2", "--sim hostile --workers 5 --partition metis"]


def write_rows(path, rows, separator="\t"):
    Path(path).write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def rows_of(path):
    return [line.split("\t") for line in Path(path).read_text().splitlines()[1:]]


def vectors(path):
    return {name: np.array(numbers, float) for name, *numbers in rows_of(path)}


def folder(path):
    return {file.name: file.read_text() for file in Path(path).iterdir()}


def write_ratings(users=80, items=50, share=0.5, noise=0.3):
    """Of rank 2, in train.tsv and test.tsv. Returns the rows of both."""
    random = np.random.default_rng(1)
    stars = 5 + random.normal(size=(users, 2)) @ random.normal(size=(2, items)) * 0.7
    stars += random.normal(0, 0.5, (users, 1)) + random.normal(0, 0.5, items) + random.normal(0, noise, stars.shape)
    rows = [(u, i, round(max(0.0, stars[u, i]), 2)) for u, i in np.argwhere(random.random(stars.shape) < share)]
    train, test = [row for at, row in enumerate(rows) if at % 10], rows[::10]
    write_rows("train.tsv", train)
    write_rows("test.tsv", test)
    return train, test


class Model:
    """A factor graph in model.uai, small enough to enumerate."""

    def __init__(self, states, factors):
        self.states = states
        self.factors = [(scope, np.reshape(table, [states[v] for v in scope])) for scope, table in factors]
        lines = [["MARKOV"], [len(states)], states, [len(factors)]]
        lines += [[len(scope), *scope] for scope, _ in self.factors]
        lines += [[table.size, *table.flat] for _, table in self.factors]
        write_rows("model.uai", lines, " ")

    def weight(self, assignment):
        return np.prod([table[tuple(assignment[v] for v in scope)] for scope, table in self.factors])

    def joint(self, evidence=()):
        weights = np.zeros(self.states)
        for assignment in itertools.product(*map(range, self.states)):
            if all(assignment[variable] == state for variable, state in evidence):
                weights[assignment] = self.weight(assignment)
        return weights

    def marginals(self, evidence=()):
        """In the order of the output."""
        joint = self.joint(evidence)
        return np.concatenate([np.moveaxis(joint, v, 0).reshape(size, -1).sum(1) / joint.sum()
                               for v, size in enumerate(self.states)])


def grid(side, coupling, seed=1):
    random = np.random.default_rng(seed)
    factors = [([v], np.exp(random.uniform(-1, 1, 2))) for v in range(side * side)]
    for v in range(side * side):
        for other in [v + 1] * (v % side < side - 1) + [v + side] * (v + side < side * side):
            factors.append(([v, other], np.exp(coupling * random.uniform(-1, 1) * np.array([1, -1, -1, 1]))))
    return Model([2] * side * side, factors)


def write_choices(users=60, items=40):
    """Users of three tastes, who mostly rate the items of their own. Returns the rows of all.tsv, with their times."""
    random = np.random.default_rng(6)
    suits = np.arange(users)[:, None] % 3 == np.arange(items) % 3
    pairs = np.argwhere(random.random(suits.shape) < np.where(suits, 0.7, 0.05)).tolist()
    times = (random.permutation(len(pairs)) - 100).tolist()
    rows = [(user, item, int(random.integers(1, 6)), time) for (user, item), time in zip(pairs, times)]
    write_rows("all.tsv", rows)
    return rows


def items_as_of_the_latest_time(path="model"):
    items, model = vectors(f"{path}/items.tsv"), vectors(f"{path}/model.tsv")
    if "time" not in model:
        return items
    return {name: np.array([own[0] + model["time"][0], *own[1:] * model["time"][1:]]) for name, own in items.items()}
