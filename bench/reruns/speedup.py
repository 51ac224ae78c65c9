"""Distributed GraphLab, figures 6, 8a and 9b: three applications on 4 to 64 nodes."""
import statistics

from reruns import inputs
from reruns.figures import SECONDS, Panel, Points
from reruns.lab import DOLLARS_A_NODE_HOUR, Lab, Scale
from timing import Stats

NODES = (4, 8, 16, 32, 64)
RANKS = (5, 20, 50, 100)
# The paper's 1,740 frames of 6,000 super-pixels are about 27 for each of 64 nodes.
FRAMES_A_NODE = 27

Job = tuple[str, Scale]


def als(lab: Lab, rank: int) -> Job:
    """As in Netflix, a user has about 200 ratings."""
    ratings = lab.generate("ratings --users 2500 --items 1500 --ratings 495000")
    return f"als {ratings} --rank {rank} --iterations 3", Scale(200)


def coseg(nodes: int) -> Job:
    """Frames shrink, but not their count, so the same share of the edges is cut."""
    return f"coseg {inputs.video(FRAMES_A_NODE * nodes, 8, 5)} --iterations 2", Scale(150)


def ner(lab: Lab) -> Job:
    """As in the paper, there are 100 edges for each vertex, and a belief takes 816 bytes."""
    return f"coem {inputs.phrases(lab, 2000, 200_000, 102)} --iterations 3", Scale(1000)


def applications(lab: Lab) -> dict[str, Job]:
    return {"CoSeg": coseg(64), "ALS, rank 20": als(lab, 20), "NER": ner(lab)}


def on_each_cluster(lab: Lab, job: Job) -> list[Stats]:
    return [lab.run(job[0], nodes, job[1]) for nodes in NODES]


def gains(runs: list[Stats]) -> Points:
    return [(run["workers"], runs[0]["compute_seconds"] / run["compute_seconds"]) for run in runs]


def other_gains(lab: Lab, job: Job) -> str:
    """Fused cores show what it costs that some steps run on one thread."""
    arguments, scale = job
    few, *_, many = (run["load_seconds"] + run["compute_seconds"] for run in on_each_cluster(lab, job))
    fused = Scale(scale.k, fused=True)
    return (f"{few / many:.1f} with loading; {lab.seconds(arguments, 64, scale):.2f} s on 64 nodes, "
            f"and {lab.seconds(arguments, 64, fused):.2f} s with fused cores")


def speedup(lab: Lab) -> list[Panel]:
    jobs = applications(lab)
    runs = {name: on_each_cluster(lab, job) for name, job in jobs.items()}
    traffic: dict[str, Points] = {
        name: [(run["workers"], scale.k * run["bytes_sent"] / run["workers"] / run["compute_seconds"] / 1e6)
               for run in runs[name]] for name, (_, scale) in jobs.items()}
    gain = "simulated speed-up over 4 nodes"
    return [Panel("Speed-up (6a)", "nodes", gain, {name: gains(runs[name]) for name in runs}, log="x",
                  paper={"CoSeg": [(64, 10)], "NER": [(64, 3)]},
                  notes=[f"{name}: {other_gains(lab, job)}" for name, job in jobs.items()]),
            Panel("Traffic (6b)", "nodes", "simulated MB/s a node, x k", traffic, log="x",
                  paper={"NER": [(64, 100)]}),
            Panel("ALS by rank (6c)", "nodes", gain, log="x",
                  series={f"rank {rank}": gains(on_each_cluster(lab, als(lab, rank))) for rank in RANKS})]


def weak_scaling(lab: Lab) -> list[Panel]:
    times = {}
    for nodes in NODES:
        job, scale = coseg(nodes)
        times[nodes] = statistics.mean(lab.seconds(f"{job} --seed {seed}", nodes, scale) for seed in range(3))
    return [Panel("CoSeg, 27 frames a node (8a)", "nodes", SECONDS, {"Weft": list(times.items())}, log="x",
                  paper={"11% over 16 nodes": [(64, 1.11 * times[16])]})]


def price(lab: Lab) -> list[Panel]:
    series: dict[str, Points] = {
        f"rank {rank}": [(run["compute_seconds"],
                          100 * DOLLARS_A_NODE_HOUR * run["workers"] * run["compute_seconds"] / 3600)
                         for run in on_each_cluster(lab, als(lab, rank))] for rank in RANKS}
    return [Panel("ALS, from 64 nodes to 4 (9b)", SECONDS, "US cents", series, log="xy")]
