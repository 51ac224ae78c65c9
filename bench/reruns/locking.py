"""Distributed GraphLab, figures 3, 4, 8b and 8d: the locking engine's pipeline, and snapshots."""
from reruns import inputs, speedup
from reruns.figures import SECONDS, Panel, Points
from reruns.lab import TIMELINE, Lab, Scale, timeline_of

MESH_EDGES = 375e6
SIDE = 20
DEPTHS = (10, 100, 1000, 10_000)
STALL = "--fault pause:worker=5,during=snapshot1,for=15s"


def mesh_job() -> str:
    return f"bp {inputs.mesh_model(SIDE, 3)} --iterations 10 --tolerance 1e-12 --scheduler fifo --partition metis"


def pipeline(lab: Lab) -> list[Panel]:
    """At full speed, since a pipeline hides latency behind single updates, whatever the size of the graph."""
    mesh = mesh_job()
    by_depth = [(depth, lab.seconds(f"{mesh} --pipeline {depth}", 16, Scale(1))) for depth in DEPTHS[1:]]
    coseg = f"coseg {inputs.video(32, 40, 20)} --iterations 2"
    by_cut: dict[str, Points] = {
        cut: [(depth, lab.seconds(f"{coseg} --pipeline {depth} {flag}", 4, Scale(1))) for depth in DEPTHS]
        for cut, flag in {"blocks of frames": "", "striped": "--striped"}.items()}
    return [Panel("Mesh on 16 nodes (3b)", "pipeline", SECONDS, {"Weft": by_depth}, log="x",
                  paper={"a third of the time at 100": [(1000, by_depth[0][1] / 3)]}),
            Panel("CoSeg on 4 nodes (8b)", "pipeline", SECONDS, by_cut, log="xy")]


def overhead(lab: Lab) -> Panel:
    series: dict[str, Points] = {}
    notes = []
    for name, (job, scale) in speedup.applications(lab).items():
        plain = lab.run(job, 64, scale)
        sweep = plain["compute_seconds"] * plain["vertices"] / plain["updates"]
        runs = [lab.run(f"{job} --snapshot-dir snapshots --snapshot-every {sweep:.4f}s", 64, scale)]
        series[name] = [(run["snapshots"], 100 * (run["compute_seconds"] / plain["compute_seconds"] - 1))
                        for run in runs]
        notes.append(f"{name}: one is due every {sweep:.2f} s of {plain['compute_seconds']:.2f} s")
    return Panel("Overhead on 64 nodes (8d)", "snapshots taken", "% more simulated time", series, notes=notes)


def snapshots(lab: Lab) -> list[Panel]:
    job = f"{mesh_job()} --pipeline 10000"
    scale = Scale(MESH_EDGES / (3 * SIDE**2 * (SIDE - 1)))
    plain = lab.run(job, 16, scale, TIMELINE)
    # More than half of the job, so that it takes one.
    once = f"--snapshot-dir snapshots --snapshot-every {0.55 * plain['compute_seconds']:.0f}s"
    panels = []
    for title, fault in {"One snapshot (4a)": "", "One node halts for 15 s (4b)": STALL}.items():
        runs = {"no snapshot": plain}
        for mode in "sync", "async":
            runs[mode] = lab.run(f"{job} {once} --snapshot-mode {mode} {fault}", 16, scale, TIMELINE)
        panels.append(Panel(title, SECONDS, "updates a vertex", {name: timeline_of(runs[name]) for name in runs},
                            notes=[f"{name}: {run['compute_seconds']:.1f} s in all, {run['snapshots']} snapshots"
                                   for name, run in runs.items()]))
    return [*panels, overhead(lab)]
