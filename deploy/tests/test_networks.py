"""Each engine on eight hosts, which are network namespaces on one bridge, under real faults."""
import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

from commands import snapshot_ids, values, wait_for, weft

HOSTS = 8
DELAYED = 6
DELAY_MS = 2
ENGINES = ["sync", "async", "async-serializable", "chromatic", "locking", "locking --snapshot-mode async"]


def run(line, **options):
    return subprocess.run(shlex.split(line), check=True, capture_output=True, text=True, **options).stdout


def on(host):
    return f"ip netns exec weft-{os.getpid()}-{host}"


def address(host):
    return f"10.77.0.{host + 1}"


@pytest.fixture
def network(start):
    """The namespace `switch` holds the bridge. One host's link goes through a wire that delays it."""
    names = {host: on(host).split()[-1] for host in ["switch", *range(HOSTS)]}
    switch = f"ip -n {names['switch']}"
    try:
        for name in names.values():
            run(f"ip netns add {name}")
            run(f"ip -n {name} link set lo up")
        for bridge in ("main", "side"):
            run(f"{switch} link add {bridge} up type bridge")
        for tap, bridge in (("near", "side"), ("far", "main")):
            run(f"{switch} tuntap add dev {tap} mode tap")
            run(f"{switch} link set {tap} up master {bridge}")
        for host in range(HOSTS):
            run(f"{switch} link add port{host} type veth peer name card netns {names[host]}")
            run(f"{switch} link set port{host} up master {'side' if host == DELAYED else 'main'}")
            run(f"ip -n {names[host]} address add {address(host)}/24 dev card")
            run(f"ip -n {names[host]} address add fd77::{host + 1}/64 dev card nodad")
            run(f"ip -n {names[host]} link set card up")
        start(f"{on('switch')} sh -c 'sleep infinity | vde_switch --hub --tap near --sock wire'")
        wait_for(Path("wire/ctl").exists)
        start(f"{on('switch')} sh -c 'sleep infinity | wirefilter -v {Path.cwd()}/wire:tap://far -d {DELAY_MS}+1'")
        yield
    finally:
        for name in names.values():
            subprocess.run(["ip", "netns", "delete", name])


def cut_off(host):
    rules = " ".join(f'chain {hook} {{ type filter hook {hook} priority 0; {way} "card" drop; }};'
                     for hook, way in (("input", "iifname"), ("output", "oifname")))
    run(f"{on(host)} nft -f -", input=f"table inet cut {{ {rules} }}\n")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_job_outlives_a_killed_worker_and_a_partition(network, start, engine):
    weft("generate power-law --vertices 300 --alpha 2.2 -o p.txt")
    has_history = engine not in ("sync", "async")
    rounds = "--iterations 400" if engine == "sync" else "--tolerance 1e-9"
    job = (f"weft run pagerank p.txt --engine {engine} {rounds} {'--history h.jsonl' * has_history} -o out.tsv "
           f"--stats s.json --workers {HOSTS} --coordinator {address(0)} --failure-timeout 2s "
           "--snapshot-dir snaps --snapshot-every 50ms --fault spike:delay=2ms")

    def start_worker(host):
        return start(f"{on(host)} {job} --worker-id {host}")

    workers = [start_worker(host) for host in range(HOSTS)]
    wait_for(snapshot_ids)
    killed = len(engine) % 2 * 3
    workers[killed].signal_all()
    workers[killed].process.wait()
    before = snapshot_ids()[-1]
    workers[killed] = start_worker(killed)
    wait_for(lambda: snapshot_ids()[-1] > before + 1)
    cut_off(5)
    wait_for(lambda: workers[1].log.read_text().count("recovering") == 2)
    run(f"{on(5)} nft delete table inet cut")
    for one in workers:
        one.finish()

    stats = json.loads(Path("s.json").read_text())
    assert stats["recoveries"] >= 2 and stats["restored_updates"] > 0
    expected = weft(f"run pagerank p.txt {rounds} --workers {HOSTS} -o -").stdout
    assert values(Path("out.tsv").read_text()) == pytest.approx(values(expected), rel=1e-6)
    if has_history:
        assert weft("check --history h.jsonl").stdout == f"The {stats['updates']:,} updates are serializable.\n"


@pytest.mark.parametrize("options", ["--coordinator [fd77::1]", f"--coordinator {address(0)} --interface card"])
def test_the_delay_is_real_over_either_protocol(network, start, options):
    job = f"weft run pagerank k.txt --iterations 100 --workers 2 --stats s.json {options}"
    for one in [start(f"{on(host)} {job} --worker-id {index}") for index, host in enumerate([0, DELAYED])]:
        one.finish()
    assert json.loads(Path("s.json").read_text())["compute_seconds"] > 100 * (DELAY_MS - 1) / 1000
