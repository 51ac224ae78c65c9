"""PowerGraph, figure 12c and d: greedy colouring, with and without serializability."""
from reruns.figures import SECONDS, Panel
from reruns.lab import TIMELINE, Lab, Scale, timeline_of
from timing import Stats

NODES = (4, 8, 16, 32)
VERTICES_A_NODE = 1000
SCALE = Scale(5_000_000 / VERTICES_A_NODE, fused=True)
# The sync engine refuses the job, in which neighbours would choose alike for ever.
ENGINES = {"async": "oblivious", "async-serializable": "oblivious", "locking": "hash"}


def coloring(lab: Lab) -> list[Panel]:
    def run(engine: str, nodes: int) -> Stats:
        graph = lab.generate(f"power-law --vertices {VERTICES_A_NODE * nodes} --alpha 2")
        return lab.run(f"color {graph} --engine {engine} --partition {ENGINES[engine]}", nodes, SCALE,
                       TIMELINE if nodes == 8 else None)

    runs = {engine: {nodes: run(engine, nodes) for nodes in NODES} for engine in ENGINES}
    return [Panel("Weak scaling (12c)", "nodes", SECONDS, log="x", series={
                engine: [(nodes, runs[engine][nodes]["compute_seconds"]) for nodes in NODES] for engine in ENGINES}),
            Panel("Work", "nodes", "updates a vertex", log="x", paper={"over twice": [(8, 2)]}, series={
                engine: [(nodes, each["updates"] / each["vertices"]) for nodes, each in runs[engine].items()]
                for engine in ENGINES}),
            Panel("Progress on 8 nodes (12d)", SECONDS, "updates a vertex",
                  {engine: timeline_of(runs[engine][8]) for engine in ENGINES})]
