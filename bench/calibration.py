"""Calibrates on small graphs, predicts other jobs in the simulator, and holds that against real runs.

All runs are on two workers of one thread. With --namespaces, which needs root, each worker has a network
namespace of its own, behind a wire that delays frames and a filter that limits their rate.
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path

from timing import Stats, execute, parser_for

DELAY_MS, RATE = 1, "100mbit"
INPUTS = {"power-law": "power-law --vertices 400000 --alpha 1.9", "kronecker": "kronecker --scale 18 --max-weight 50",
          "uniform": "uniform --scale 17", "mesh": "mesh --side 40",
          "ratings": "ratings --users 30000 --items 5000 --ratings 2000000"}
# Those that a seed decides wholly come first.
JOBS = ["pagerank power-law --iterations 30", "pagerank uniform --undirected --iterations 30",
        "pagerank kronecker --weighted --iterations 10", "sssp kronecker --undirected --source {source}",
        "triangles kronecker", "kcore kronecker", "label-propagation uniform --iterations 5", "color mesh",
        "als ratings --rank 12 --iterations 3", "sgd ratings --iterations 5", "color uniform --engine locking"]
PHASES = ("load_seconds", "compute_seconds")

Launch = Callable[[list[str]], None]


@contextmanager
def shaped_link(weft: Path) -> Iterator[Launch]:
    names = [f"weft-bench-{os.getpid()}-{role}" for role in ("0", "1", "wire")]
    with ExitStack() as stack:
        for name in names:
            execute(["ip", "netns", "add", name])
            stack.callback(execute, ["ip", "netns", "delete", name])
        for host in (0, 1):
            for line in (f"-n {names[2]} link add bridge{host} up type bridge",
                         f"-n {names[2]} tuntap add dev tap{host} mode tap",
                         f"-n {names[2]} link set tap{host} up master bridge{host}",
                         f"-n {names[2]} link add port{host} type veth peer name card netns {names[host]}",
                         f"-n {names[2]} link set port{host} up master bridge{host}",
                         f"-n {names[host]} address add 10.78.0.{host + 1}/24 dev card",
                         f"-n {names[host]} link set card up", f"-n {names[host]} link set lo up",
                         f"netns exec {names[host]} tc qdisc add dev card root tbf rate {RATE} burst 8kb latency 50ms"):
                execute(["ip", *line.split()])
        for line in ("vde_switch --hub --tap tap0 --sock wire",
                     f"wirefilter -v {Path.cwd()}/wire:tap://tap1 -d {DELAY_MS}"):
            process = subprocess.Popen(["ip", "netns", "exec", names[2], *line.split()], stdin=subprocess.PIPE,
                                       stdout=subprocess.DEVNULL)
            stack.callback(process.kill)
            time.sleep(0.5)

        def launch(words: list[str]) -> None:
            environment = {**os.environ, "WEFT_SECRET": os.urandom(16).hex()}
            job = [str(weft), *words, "--coordinator", "10.78.0.1", "--no-encryption", "--worker-id"]
            workers = [subprocess.Popen(["ip", "netns", "exec", names[host], *job, str(host)], env=environment,
                                        stdout=subprocess.DEVNULL) for host in (0, 1)]
            if any([worker.wait() for worker in workers]):
                sys.exit(f"{' '.join(words)} failed")

        yield launch


def stats_by(launch: Launch, job: str) -> Stats:
    launch(f"run {job} --workers 2 --threads 1 --stats stats.json".split())
    stats: Stats = json.loads(Path("stats.json").read_text())
    return stats


def median_of(runs: Iterable[Stats], phase: str) -> float:
    return statistics.median(float(run[phase]) for run in runs)


def compare(title: str, launch: Launch, here: Launch, jobs: list[str], turns: int, scale: int) -> None:
    """Each turn calibrates anew, so that a slow spell of the machine falls on both sides."""
    real, predicted = [], []
    for _ in range(turns):
        launch(f"calibrate --workers 2 --threads 1 --scale {scale} --turns 1 -o profile.toml".split())
        real.append([stats_by(launch, job) for job in jobs])
        predicted.append([stats_by(here, f"{job} --sim profile.toml") for job in jobs])
    print(f"\n{title}\n\n| Job | Load, s: simulated, real | Compute, s: simulated, real | Error of the sum | "
          "Real runs differ by | Bytes sent |\n|---|---|---|---|---|---|")
    errors: list[list[float]] = []
    for job, simulated, runs in zip(jobs, zip(*predicted), zip(*real)):
        pairs = [(median_of(simulated, phase), median_of(runs, phase)) for phase in PHASES]
        pairs.append((pairs[0][0] + pairs[1][0], pairs[0][1] + pairs[1][1]))
        errors.append([guess / measured - 1 for guess, measured in pairs])
        totals = [sum(run[phase] for phase in PHASES) for run in runs]
        sent = simulated[0]["bytes_sent"] / runs[0]["bytes_sent"] - 1
        print(f"| `{job}` | {pairs[0][0]:.3f}, {pairs[0][1]:.3f} | {pairs[1][0]:.3f}, {pairs[1][1]:.3f} | "
              f"{errors[-1][2]:+.0%} | {max(totals) / min(totals) - 1:.0%} | {f'{sent:+.1%}' if sent else 'Equal'} |",
              flush=True)
    for name, column in zip(("Loading", "Computing", "Their sum"), zip(*errors)):
        sizes = [abs(error) for error in column]
        print(f"{name}: median error {statistics.median(sizes):.0%} (target 15%), worst {max(sizes):.0%} (target 35%)")


def main() -> None:
    parser = parser_for("calibration", __doc__, turns=3)
    parser.add_argument("--namespaces", action="store_true")
    options = parser.parse_args()
    weft = options.weft.resolve()

    def here(words: list[str]) -> None:
        execute([str(weft), *words])

    with tempfile.TemporaryDirectory(prefix="weft-bench-") as folder, chdir(folder):
        for name, kind in INPUTS.items():
            here(f"generate {kind} --seed 7 -o {name}".split())
        with open("kronecker") as rows:
            source = rows.readline().split()[0]
        jobs = [job.format(source=source) for job in JOBS]
        if not options.namespaces:
            return compare("Over loopback", here, here, jobs, options.turns, 17)
        with shaped_link(weft) as launch:
            compare(f"Over a link of {RATE} and {DELAY_MS} ms each way", launch, here, jobs, options.turns, 16)


if __name__ == "__main__":
    main()
