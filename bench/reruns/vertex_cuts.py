"""PowerGraph, figures 7, 8 and 11: cuts, delta caching and weak scaling."""
from reruns import inputs
from reruns.figures import SECONDS, Panel
from reruns.lab import TIMELINE, Lab, Scale, timeline_of

NODES = (8, 16, 32, 64)
# At Twitter's size every node is a loader.
CUTS = {"random": "", "grid": "", "oblivious": "--loaders 64", "coordinated": "--loaders 64"}
ROUNDS = 5
VERTICES_A_NODE = 1000


def twitter(lab: Lab) -> tuple[str, Scale]:
    """It has 1.4 billion edges, 34 for each vertex."""
    graph = lab.generate("kronecker --scale 13 --edge-factor 34")
    return graph, Scale(1.4e9 / len(inputs.read_edges(graph)), fused=True)


def cuts(lab: Lab) -> list[Panel]:
    graph, scale = twitter(lab)
    runs = {cut: [lab.run(f"pagerank {graph} --iterations {ROUNDS} --partition {cut} {loaders}", nodes, scale)
                  for nodes in NODES] for cut, loaders in CUTS.items()}

    def panel(title: str, unit: str, key: str, factor: float = 1) -> Panel:
        return Panel(title, "nodes", unit, log="x",
                     series={cut: [(run["workers"], factor * run[key]) for run in runs[cut]] for cut in CUTS})

    loading = panel("Loading (8b)", SECONDS, "load_seconds")
    loading.paper = {"random": [(64, 59)], "oblivious": [(64, 105)], "coordinated": [(64, 239)]}
    time = panel("PageRank (11a)", f"{SECONDS} a round", "compute_seconds", 1 / ROUNDS)
    time.notes = [f"k = {scale.k:.0f}, {runs['random'][0]['edges']} edges"]
    time.paper, time.log = {"3.6 s": [(64, 3.6)]}, "xy"
    return [panel("Replication (8a)", "replicas a vertex", "replication_factor"), loading, time,
            panel("Traffic (11b)", "GB a round, x k", "bytes_sent", scale.k / ROUNDS / 1e9)]


def delta_cache(lab: Lab) -> list[Panel]:
    graph, scale = twitter(lab)
    job = f"pagerank {graph} --unnormalized --tolerance 1e-4 --partition oblivious"
    panels = []
    for engine, figure in {"sync": "11c", "async": "12b"}.items():
        runs = {name: lab.run(f"{job} --engine {engine} {flag}", 8, scale, TIMELINE)
                for name, flag in {"no cache": "", "delta cache": "--delta-cache"}.items()}
        panels.append(Panel(f"PageRank on {engine} ({figure})", SECONDS, "updates a vertex",
                            {name: timeline_of(run) for name, run in runs.items()},
                            notes=[f"{name}: {run['compute_seconds']:.1f} s, {run['bytes_sent'] / 1e6:.1f} MB"
                                   for name, run in runs.items()]))
    return panels


def weak_scaling(lab: Lab) -> list[Panel]:
    scale = Scale(10_000_000 / VERTICES_A_NODE, fused=True)
    graphs = {nodes: lab.generate(f"power-law --vertices {VERTICES_A_NODE * nodes} --alpha 2") for nodes in NODES}
    runs = {cut: [lab.run(f"sssp {graph} --source 1 --partition {cut}", nodes, scale)
                  for nodes, graph in graphs.items()] for cut in ("grid", "oblivious")}
    return [Panel("Shortest paths (11d)", "nodes", SECONDS, log="xy", paper={"65 s": [(64, 65)]},
                  series={cut: [(run["workers"], run["compute_seconds"]) for run in runs[cut]] for cut in runs},
                  notes=[f"{run['workers']} nodes: {run['edges']} edges, {run['iterations']} supersteps, "
                         f"{run['bytes_sent']} bytes" for run in runs["oblivious"]])]
