"""Distributed GraphLab, figures 3, 4, 8b and 8d: the locking engine's pipeline, and snapshots."""
from reruns import inputs, speedup
from reruns.figures import SECONDS, Panel, Points
from reruns.lab import TIMELINE, Lab, Scale, timeline_of
from timing import Stats

MESH_EDGES = 375e6
SIDE = 20
DEPTHS = (10, 100, 1000, 10_000)
MESH_SCALE = Scale(MESH_EDGES / (3 * SIDE**2 * (SIDE - 1)))
MODES = ("sync", "async")
STALLED = (0, 5, 10, 15)


def mesh_job() -> str:
    return f"bp {inputs.mesh_model(SIDE, 3)} --iterations 10 --tolerance 1e-12 --scheduler fifo --partition metis"


def pipeline(lab: Lab) -> list[Panel]:
    """Depths are compared at full speed, since what hides latency is single updates, whatever the graph's size."""
    mesh = mesh_job()
    by_nodes = [(nodes, lab.seconds(f"{mesh} --pipeline 10000", nodes, MESH_SCALE)) for nodes in (4, 8, 16)]
    by_depth = [(depth, lab.seconds(f"{mesh} --pipeline {depth}", 16, Scale(1))) for depth in DEPTHS[1:]]
    coseg = f"coseg {inputs.video(32, 40, 20)} --iterations 2"
    by_cut: dict[str, Points] = {
        cut: [(depth, lab.seconds(f"{coseg} --pipeline {depth} {flag}", 4, Scale(1))) for depth in DEPTHS]
        for cut, flag in {"blocks of frames": "", "striped": "--striped"}.items()}
    return [Panel("Mesh, pipeline 10,000 (3a)", "nodes", SECONDS, {"Weft": by_nodes}, log="x"),
            Panel("Mesh on 16 nodes (3b)", "pipeline", SECONDS, {"Weft": by_depth}, log="x",
                  paper={"3 times faster": [(1000, by_depth[0][1] / 3)]}),
            Panel("CoSeg on 4 nodes (8b)", "pipeline", SECONDS, by_cut, log="xy")]


def overhead(lab: Lab) -> Panel:
    """A snapshot is due as often as the job makes one update for each vertex."""
    series: dict[str, Points] = {}
    notes = []
    for name, (job, scale) in speedup.applications(lab).items():
        points = []
        for nodes in 16, 64:
            plain = lab.run(job, nodes, scale)
            sweep = plain["compute_seconds"] * plain["vertices"] / plain["updates"]
            run = lab.run(f"{job} --snapshot-dir snapshots --snapshot-every {sweep:.4f}s", nodes, scale)
            points.append((nodes, 100 * (run["compute_seconds"] / plain["compute_seconds"] - 1)))
            notes.append(f"{name} on {nodes} nodes: {run['snapshots']} snapshots")
        series[name] = points
    return Panel("Overhead (8d)", "nodes", "% more simulated time", series, notes=notes)


def snapshots(lab: Lab) -> list[Panel]:
    job = f"{mesh_job()} --pipeline 10000"
    plain = lab.run(job, 16, MESH_SCALE, TIMELINE)
    # More than half of the job, so that it takes one.
    job += f" --snapshot-dir snapshots --snapshot-every {0.55 * plain['compute_seconds']:.0f}s"

    def run(mode: str, stalled: int | None) -> Stats:
        fault = "" if stalled is None else f"--fault pause:worker={stalled},during=snapshot1,for=15s"
        return lab.run(f"{job} --snapshot-mode {mode} {fault}", 16, MESH_SCALE,
                       TIMELINE if stalled in (None, STALLED[0]) else None)

    def timelines(title: str, stalled: int | None) -> Panel:
        runs = {**{mode: run(mode, stalled) for mode in MODES}, "no snapshot": plain}
        return Panel(title, SECONDS, "updates a vertex", {name: timeline_of(runs[name]) for name in runs},
                     notes=[f"{name}: {runs[name]['compute_seconds']:.1f} s in all" for name in runs])

    added: dict[str, Points] = {
        mode: [(node, run(mode, node)["compute_seconds"] - run(mode, None)["compute_seconds"]) for node in STALLED]
        for mode in MODES}
    return [timelines("One snapshot (4a)", None), timelines(f"Node {STALLED[0]} halts for 15 s (4b)", STALLED[0]),
            Panel("What the halt adds (4b)", "halted node", SECONDS, added,
                  paper={"sync": [(7.5, 16)], "async": [(7.5, 3)]}), overhead(lab)]
