"""Logs, the progress line and metrics."""
import json
import os
import pty
import re
import socket
import subprocess
from http.client import HTTPConnection
from pathlib import Path

from commands import WEFT, free_port, listens, wait_for, weft

TROUBLED = "run pagerank g.txt --workers 2 --snapshot-dir snaps --fault crash:worker=1,during=load -o out.tsv"


def test_each_level_adds_to_the_one_before():
    error, warning, info = (weft(f"{TROUBLED} --log-level {level}").stderr for level in ("error", "warning", "info"))
    assert error == "" and "recovering" in warning and "committed" not in warning
    assert "recovering" in info and re.search(r"(?m)^\d{4}-.*Z info: snapshot \d+ is committed", info)


def test_every_line_of_a_json_log_is_a_record():
    records = [json.loads(line) for line in weft(f"{TROUBLED} --log-format json --log-level info").stderr.splitlines()]
    assert {record["level"] for record in records} == {"warning", "info"} and "5 vertices" in records[-1]["message"]
    record = json.loads(weft("run pagerank 'a \"b\"\n' --log-format json", 2).stderr)
    assert record["level"] == "error" and record["message"].startswith('a "b"\n')


def test_a_terminal_shows_the_rate_and_the_time_left():
    screen, terminal = pty.openpty()
    with subprocess.Popen([WEFT, *"run pagerank g.txt --iterations 1000000000".split()], stderr=terminal,
                          env={**os.environ, "TERM": "xterm"}) as job:
        try:
            shown = []
            wait_for(lambda: shown.append(os.read(screen, 4096)) or b" left" in b"".join(shown))
        finally:
            job.kill()
    assert re.search(rb"superstep \d+, 5 vertices active, [\d,]+ updates/s on worker 0, \d+ s left", b"".join(shown))


def test_metrics_rise_for_each_worker_and_end_with_the_job(start):
    port = free_port()
    Path("g.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(50)))
    job = start(f"weft run pagerank g.txt --iterations 1000000000 --workers 2 --metrics {port}")

    def get(path):
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("GET", path)
        return connection.getresponse()

    def updates():
        found = re.findall(r'(?m)^weft_updates_total\{worker="[01]"\} (\d+)$', get("/metrics").read().decode())
        assert len(found) == 2
        return [int(number) for number in found]

    wait_for(lambda: listens(port))
    with socket.create_connection(("127.0.0.1", port)):
        before = updates()
        wait_for(lambda: all(now > then for now, then in zip(updates(), before)))
    assert get("/other").status == 404
    assert "--metrics: cannot listen" in weft(f"run pagerank g.txt --metrics {port}", 2).stderr
    job.process.kill()
    wait_for(lambda: not listens(port))
