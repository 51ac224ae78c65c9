"""Runs jobs on a simulated cluster that is slowed to fit their size. Files are in the working folder."""
import hashlib
import json
import shutil
import tomllib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import Stats, execute, stats_of

PROFILE = tomllib.loads((Path(__file__).parents[2] / "sim/profiles/cc1.4xlarge.toml").read_text())
DOLLARS_A_NODE_HOUR: float = PROFILE["node"]["price_per_hour"]["value"]
TIMELINE_POINTS = 120

# Reads the file that a flag wrote, and returns what is worth keeping of it.
Probe = tuple[str, Callable[[Path], Any]]


@dataclass(frozen=True)
class Scale:
    """The one rule: an input `k` times smaller than the paper's runs on nodes `k` times slower."""
    k: float
    # For shards that are too small to fill all cores: one core, as fast as all of them.
    fused: bool = False

    def profile(self) -> str:
        figures = {name: {key: figure["value"] for key, figure in section.items()}
                   for name, section in PROFILE.items() if isinstance(section, dict)}
        node = figures["node"] = {key: figures["node"][key] for key in ("cores", "work_unit_ns")}
        node["work_unit_ns"] *= self.k
        if self.fused:
            node.update(work_unit_ns=node["work_unit_ns"] / node["cores"], cores=1)
        for section, rate in ("network", "flow_gbps"), ("network", "card_gbps"), ("disk", "mb_per_s"):
            figures[section][rate] /= self.k
        return "".join(f"{name}.{key} = {value}\n" for name in figures for key, value in figures[name].items())


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def updates_over_time(trace: Path) -> list[tuple[float, int]]:
    """Seconds since the job began, loading included, and the updates of all workers by then."""
    latest: dict[int, int] = {}
    gained: Counter[float] = Counter()
    for event in json.loads(trace.read_text())["traceEvents"]:
        if event["ph"] == "C" and (gain := event["args"]["updates"] - latest.get(event["pid"], 0)) > 0:
            latest[event["pid"]] = event["args"]["updates"]
            gained[event["ts"] / 1e6] += gain
    first, last = min(gained), max(gained)
    times = [first + (last - first) * i / TIMELINE_POINTS for i in range(TIMELINE_POINTS)] + [last]
    return [(time, sum(gain for at, gain in gained.items() if at <= time)) for time in times]


TIMELINE: Probe = ("--trace", updates_over_time)


def timeline_of(stats: Stats) -> list[tuple[float, float]]:
    """Seconds of computing, and updates a vertex, of a run with the probe `TIMELINE`."""
    return [(0, 0)] + [(time - stats["load_seconds"], updates / stats["vertices"]) for time, updates in stats["probed"]]


class Lab:
    def __init__(self, weft: Path, pregel: Path) -> None:
        self.weft, self.pregel = weft, pregel
        self.builds = digest(weft.read_bytes() + pregel.read_bytes())

    def generate(self, arguments: str) -> str:
        """The name of a file from `weft generate`."""
        name = f"{digest(f'{self.builds} {arguments}'.encode())}.tsv"
        if not Path(name).exists():
            execute([str(self.weft), "generate", *arguments.split(), "-o", name])
        return name

    def run(self, job: str, nodes: int, scale: Scale, probe: Probe | None = None) -> Stats:
        """The job's `--stats`, and under `probed` what the probe found. The program `pregel` is the bench's own."""
        profile = scale.profile()
        kept = Path(f"{digest(f'{self.builds} {job} {nodes} {profile} {probe and probe[0]}'.encode())}.json")
        if not kept.exists():
            Path("profile.toml").write_text(profile)
            shutil.rmtree("snapshots", ignore_errors=True)
            program, *arguments = job.split()
            arguments += ["--sim", "profile.toml", "--workers", str(nodes), *([probe[0], "probed"] if probe else [])]
            found = (stats_of(self.pregel, arguments, Path()) if program == "pregel"
                     else stats_of(self.weft, ["run", program, *arguments], Path()))
            kept.write_text(json.dumps({**found, "job": job, "probed": probe and probe[1](Path("probed"))}))
        stats: Stats = json.loads(kept.read_text())
        return stats

    def seconds(self, job: str, nodes: int, scale: Scale) -> float:
        """Of computing, without loading."""
        return float(self.run(job, nodes, scale)["compute_seconds"])
