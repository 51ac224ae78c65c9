"""Workers that are started one by one meet, refuse strangers, and outlive each other. All on the loopback."""
import json
import os
import signal
import socket
import ssl
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

from commands import WEFT, free_port, listens, snapshot_ids, values, wait_for, weft

SECRET = "a secret of some length"
JOB = "run pagerank k.txt --iterations 150"
# The spike holds each round up, so that the job lasts for seconds on any machine.
SLOW = "--fault spike:delay=3ms --snapshot-dir snaps --snapshot-every 50ms --stats s.json"


@pytest.fixture(autouse=True)
def port(monkeypatch):
    monkeypatch.setenv("WEFT_SECRET", SECRET)
    weft("generate kronecker --scale 9 -o k.txt")
    return free_port()


@pytest.fixture
def worker(start, port):
    def start_worker(index, options="", count=2, host="127.0.0.1", job=f"{JOB} -o out.tsv", **variables):
        return start(f"weft {job} --coordinator {host}:{port} --workers {count} --worker-id {index} {options}",
                     **variables)

    return start_worker


def check_answer(count=2):
    assert Path("out.tsv").read_text() == weft(f"{JOB} --workers {count} -o -").stdout


def has_ipv6():
    return Path("/proc/net/if_inet6").exists() and " lo" in Path("/proc/net/if_inet6").read_text()


@pytest.mark.parametrize("host, options", [
    ("127.0.0.1", ""),
    ("localhost", "--no-encryption"),
    ("127.0.0.1", "--interface lo --advertise localhost"),
    pytest.param("[::1]", "", marks=pytest.mark.skipif(not has_ipv6(), reason="the loopback has no IPv6")),
])
def test_workers_meet_in_any_order(worker, host, options):
    late = [worker(index, f"{options} --log-level debug", 3, host) for index in (2, 1)]
    wait_for(lambda: all("cannot reach worker 0" in one.log.read_text() for one in late))
    assert "3 workers" in worker(0, options, 3, host).finish()
    assert not any("edges" in one.finish() for one in late)
    check_answer(3)


@pytest.mark.parametrize("index, count, options", [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", ""), ("PMI_RANK", "PMI_SIZE", ""),
    ("SLURM_PROCID", "SLURM_NTASKS", ""), ("JOB_COMPLETION_INDEX", "UNUSED", "--workers 2")])
def test_the_id_and_count_come_from_the_launcher(start, port, index, count, options):
    line = f"weft {JOB} -o out.tsv --coordinator 127.0.0.1:{port} {options}"
    for one in [start(line, **{index: str(number), count: "2"}) for number in range(2)]:
        one.finish()
    check_answer()


def test_atoms_are_written_and_described_by_a_cluster(worker):
    for job in ("partition k.txt -o atoms --atoms 8", "info atoms"):
        printed = [one.finish() for one in [worker(index, job=job) for index in range(2)]]
        assert "456 vertices" in printed[0] and printed[1] == ""


def test_a_flood_of_strangers_neither_joins_nor_stops_the_job(worker, port):
    first = worker(0)
    wait_for(lambda: listens(port))
    with ExitStack() as callers:
        for number in range(900):
            caller = callers.enter_context(socket.create_connection(("127.0.0.1", port)))
            caller.send([b"", b"\x16\x03\x01\x02\x00", b"GET / HTTP/1.1\r\n\r\n"][number % 7 % 3])
        keyless = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        keyless.check_hostname, keyless.verify_mode = False, ssl.CERT_NONE
        with pytest.raises(OSError):
            keyless.wrap_socket(socket.create_connection(("127.0.0.1", port)))
        assert "secret" in worker(1, WEFT_SECRET="another secret, as long").finish(2)
        worker(1).finish()
        first.finish()
    check_answer()


def test_a_server_with_a_certificate_is_told_nothing(worker, start, port):
    start("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost "
          "-keyout key.pem -out cert.pem").finish()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("cert.pem", "key.pem")
    heard = []

    def pose(listener):
        try:
            heard.append(context.wrap_socket(listener.accept()[0], server_side=True).recv(100))
        except OSError:
            heard.append(b"")

    with socket.create_server(("127.0.0.1", port)) as listener:
        listener.settimeout(60)
        server = threading.Thread(target=pose, args=[listener])
        server.start()
        assert "did not accept this worker's secret" in worker(1).finish(2)
        server.join()
    assert heard == [b""]


def test_a_worker_that_differs_is_refused_by_name(worker, start, port):
    first = worker(0)
    assert "its --damping is 0.5, and worker 0's is left out" in worker(1, "--damping 0.5").finish(2)
    assert "its --no-encryption is given" in worker(1, "--no-encryption").finish(2)
    assert "its --workers is 3, not 2" in worker(1, count=3).finish(2)
    assert "its INPUT is g.txt" in worker(1, job=f"{JOB} -o out.tsv".replace("k.txt", "g.txt")).finish(2)
    version = weft("--version").stdout.split()[1].encode()
    Path("newer").write_bytes(Path(WEFT).read_bytes().replace(version + b"\0", b"9" + version[1:] + b"\0"))
    Path("newer").chmod(0o755)
    newer = start(f"./newer {JOB} --coordinator 127.0.0.1:{port} --workers 2 --worker-id 1")
    assert "its version is 9" in newer.finish(2)
    worker(1, "--threads 1").finish()
    first.finish()


def test_whoever_waits_in_vain_says_for_whom_and_where(worker, port):
    assert f"cannot reach worker 0 at 127.0.0.1:{port}: Connection refused" in worker(1, "--join-timeout 1s").finish(3)
    assert "workers 1, 2 did not join" in worker(0, "--join-timeout 1s", 3).finish(3)
    misled = [worker(0, "--failure-timeout 1s --interface lo --advertise 127.0.0.2"), worker(1, "--failure-timeout 1s")]
    assert all("worker 0 at 127.0.0.2:" in one.finish(3) for one in misled)


def test_one_workers_error_is_everyones(worker):
    for one in [worker(index, "--snapshot-dir snaps", job=f"{JOB} -o nowhere/out.tsv") for index in range(2)]:
        assert "nowhere/out.tsv" in one.finish(2)


@pytest.mark.parametrize("lost", [0, 2])
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP])
def test_without_snapshots_a_lost_worker_ends_the_job_everywhere(worker, lost, ending):
    job = "run pagerank k.txt --iterations 1000000000 --failure-timeout 1s --log-level info"
    workers = [worker(index, count=3, job=job) for index in range(3)]
    wait_for(lambda: "superstep" in workers[0].log.read_text())
    workers.pop(lost).signal_all(ending)
    assert all(f"worker {lost}" in one.finish(3).splitlines()[-1] for one in workers)


@pytest.mark.parametrize("lost", [0, 2])
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_worker_that_is_started_again_rejoins(worker, lost, ending):
    workers = [worker(index, SLOW, 3) for index in range(3)]
    wait_for(snapshot_ids)
    workers[lost].process.send_signal(ending)
    workers[lost].finish(-ending)
    workers[lost] = worker(lost, SLOW, 3)
    for one in workers:
        one.finish()
    stats = json.loads(Path("s.json").read_text())
    assert stats["recoveries"] == 1 and stats["restored_updates"] > 0
    check_answer(3)


def test_a_worker_that_only_seemed_dead_joins_the_next_attempt(worker):
    workers = [worker(index, f"{SLOW} --failure-timeout 1s") for index in range(2)]
    wait_for(snapshot_ids)
    workers[1].signal_all(signal.SIGSTOP)
    wait_for(lambda: "recovering" in workers[0].log.read_text())
    workers[1].signal_all(signal.SIGCONT)
    for one in workers:
        one.finish()
    check_answer()


def test_a_worker_that_wakes_after_its_replacement_is_refused(worker):
    options = f"{SLOW} --failure-timeout 1s --log-level info"
    first, old = (worker(index, options) for index in range(2))
    wait_for(snapshot_ids)
    old.signal_all(signal.SIGSTOP)
    new = worker(1, options)
    wait_for(lambda: "have met" in new.log.read_text())
    old.signal_all(signal.SIGCONT)
    assert "another process has become worker 1" in old.finish(2)
    new.finish()
    first.finish()
    check_answer()


def test_one_command_line_both_starts_and_resumes(worker):
    options = f"{SLOW} --resume snaps"
    earlier = [worker(index, options) for index in range(2)]
    wait_for(snapshot_ids)
    for one in earlier:
        one.signal_all()
        one.process.wait()
    for one in [worker(index, options) for index in range(2)]:
        one.finish()
    assert json.loads(Path("s.json").read_text())["restored_updates"] > 0
    check_answer()


def test_the_secret_is_in_no_log_report_or_recording(worker):
    Path("secret").write_text(f"\ufeff{SECRET}\r\n")
    options = ("--threads 1 --log-level debug --record rec --report r.html --trace t.json --stats s.json "
               "--snapshot-dir snaps --fault crash:worker=1")
    workers = [worker(0, options), worker(1, f"{options} --secret-file secret", WEFT_SECRET="")]
    printed = [one.finish() for one in workers]
    Path("secret").unlink()
    written = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in content for content in [*written, "".join(printed).encode()])
    assert values(weft("replay rec -o -").stdout) == values(Path("out.tsv").read_text())


@pytest.mark.parametrize("options, secret, cause", [
    ("--coordinator localhost --workers 2 --worker-id 0", "", "WEFT_SECRET"),
    ("--coordinator localhost --workers 2 --worker-id 0", "short", "16 to"),
    ("--coordinator localhost --workers 2 --worker-id 0 --secret-file nowhere", "", "cannot read nowhere"),
    ("--coordinator localhost --workers 2", SECRET, "needs --worker-id"),
    ("--coordinator localhost --worker-id 0", SECRET, "needs --workers"),
    ("--coordinator localhost --workers 2 --worker-id 2", SECRET, "must be below"),
    ("--coordinator localhost --workers 2 --worker-id 1 --interface nothing0", SECRET, "it has some on"),
    ("--coordinator ::1:80", SECRET, "must be HOST:PORT"),
    ("--coordinator localhost --sim c5n", SECRET, "--sim"),
    ("--worker-id 1", SECRET, "need --coordinator"),
    ("--hosts g.txt", SECRET, "g.txt:1: expected [USER@]HOST"),
])
def test_what_cannot_work_is_refused_at_once(options, secret, cause):
    assert cause in weft(f"{JOB} {options}", 2, env={**os.environ, "WEFT_SECRET": secret}).stderr
