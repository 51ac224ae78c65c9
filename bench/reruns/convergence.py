"""Distributed GraphLab, figures 1 and 9a: what asynchrony, dynamic schedules and serializability are worth."""
import json
from collections import Counter
from pathlib import Path

import numpy as np

from reruns import inputs
from reruns.figures import SECONDS, Panel, Points
from reruns.lab import Lab, Probe, Scale
from timing import Stats

WEB_EDGES, NETFLIX_RATINGS = 355e6, 99e6
UPDATES = "updates a vertex"


def last_column(table: Path) -> list[float]:
    return [float(row.split()[-1]) for row in table.read_text().splitlines()[1:]]


def updates_by_vertex(history: Path) -> list[int]:
    with history.open() as lines:
        return list(Counter(json.loads(line)["vertex"] for line in lines).values())


VALUES: Probe = ("-o", last_column)


def distance(run: Stats, exact: Stats) -> float:
    return float(np.abs(np.subtract(run["probed"], exact["probed"])).sum())


def work(run: Stats) -> float:
    return float(run["updates"] / run["vertices"])


def asynchrony(lab: Lab) -> list[Panel]:
    graph = lab.generate("power-law --vertices 5000 --alpha 1.9")
    scale = Scale(WEB_EDGES / len(inputs.read_edges(graph)), fused=True)
    exact = lab.run(f"pagerank {graph} --tolerance 1e-12", 1, scale, VALUES)
    ways = {"sync": [f"--iterations {rounds}" for rounds in (2, 4, 8, 12, 16, 24)]}
    for engine in "async", "chromatic", "locking":
        ways[engine] = [f"--engine {engine} --tolerance 1e-{digits}" for digits in range(1, 6)]
    runs = {name: [lab.run(f"pagerank {graph} {flags}", 2, scale, VALUES) for flags in way]
            for name, way in ways.items()}
    return [Panel("PageRank by work (1a)", UPDATES, "L1 error", log="y",
                  series={name: [(work(run), distance(run, exact)) for run in runs[name]] for name in runs}),
            Panel("PageRank by time (1a)", SECONDS, "L1 error", log="xy", notes=[f"k = {scale.k:.0f}"],
                  series={name: [(run["compute_seconds"], distance(run, exact)) for run in runs[name]]
                          for name in runs})]


def update_counts(lab: Lab) -> Panel:
    graph = lab.generate("kronecker --scale 11 --edge-factor 8")
    series: dict[str, Points] = {}
    for tolerance in 0.1, 0.01, 0.001:
        counts = np.array(lab.run(f"pagerank {graph} --engine locking --tolerance {tolerance}", 1, Scale(1),
                                  ("--history", updates_by_vertex))["probed"])
        series[f"tolerance {tolerance}"] = [(n, 100 * float(np.mean(counts > n))) for n in (1, 2, 5, 10, 15, 20)]
    return Panel("Dynamic PageRank (1b)", "updates", "% of vertices that need more", series, paper={"3%": [(10, 3)]})


def propagation(lab: Lab) -> Panel:
    model = inputs.mesh_model(40, 2)
    exact = lab.run(f"bp {model} --tolerance 1e-9", 1, Scale(1), VALUES)
    ways = {"sweeps": [f"--engine chromatic --tolerance 1e-12 --iterations {sweeps}" for sweeps in (2, 4, 8, 16, 32)],
            "by residual": [f"--tolerance 1e-{digits}" for digits in range(1, 6)]}
    runs = {name: [lab.run(f"bp {model} {flags}", 1, Scale(1), VALUES) for flags in way] for name, way in ways.items()}
    return Panel("Belief propagation (1c)", UPDATES, "mean error of a marginal", log="y", series={
        name: [(work(run), distance(run, exact) / len(exact["probed"])) for run in runs[name]] for name in runs})


def als_errors(lab: Lab, ways: dict[str, list[str]], nodes: int, error: str) -> dict[str, Points]:
    ratings = inputs.split_ratings(lab, "--users 1500 --items 400 --ratings 110000")
    scale = Scale(NETFLIX_RATINGS / 100_000)
    runs = {name: [lab.run(f"als {ratings} {flags}", nodes, scale) for flags in way] for name, way in ways.items()}
    return {name: [(work(run), run["result"][error]) for run in runs[name]] for name in runs}


def dynamic(lab: Lab) -> list[Panel]:
    ways = {"static": [f"--iterations {sweeps}" for sweeps in (2, 3, 4, 6, 10)],
            "dynamic": [f"--dynamic --iterations 20 --tolerance {tolerance}" for tolerance in (0.1, 0.03, 0.01, 0.003)]}
    return [update_counts(lab), propagation(lab),
            Panel("ALS (9a)", UPDATES, "test RMSE", als_errors(lab, ways, 1, "test_rmse"))]


def racing(lab: Lab) -> list[Panel]:
    flags = "--dynamic --engine locking --pipeline 64"  # The default would hold a whole shard of this size.
    ways = {name: [f"{flags} --consistency {model} --iterations {most}" for most in (1, 2, 3, 4, 6, 10)]
            for name, model in {"serializable": "edge", "racing": "vertex"}.items()}
    return [Panel(f"Dynamic ALS, {rows} rows (1d)", UPDATES, f"{rows} RMSE", als_errors(lab, ways, 8, f"{rows}_rmse"))
            for rows in ("train", "test")]
