"""However a job on several processes ends, it ends everywhere and leaves nothing behind."""
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from commands import WEFT, files_here, wait_for, weft


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.fixture(params=["starting", "computing"])
def endless_job(request):
    """A parent and its three workers."""
    Path("out.tsv").write_text("earlier")
    parent = subprocess.Popen([WEFT, *"run pagerank g.txt --workers 3 --iterations 1000000000000 -o out.tsv".split()],
                              stderr=subprocess.PIPE, text=True, start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children")
    try:
        wait_for(lambda: len(children.read_text().split()) == 3)
        workers = [int(pid) for pid in children.read_text().split()]
        time.sleep(0.5 if request.param == "computing" else 0)
        yield parent, workers
        wait_for(lambda: not any(map(is_running, workers)))
        assert Path("out.tsv").read_text() == "earlier" and files_here() == ["g.txt", "out.tsv"]
    finally:
        try:
            os.killpg(parent.pid, signal.SIGKILL)
        except ProcessLookupError:
            pass


def test_ctrl_c(endless_job):
    parent, _ = endless_job
    os.killpg(parent.pid, signal.SIGINT)
    assert parent.communicate(timeout=60)[1] == ""
    assert parent.returncode == -signal.SIGINT


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_dead_parent(endless_job, ending):
    parent, _ = endless_job
    parent.send_signal(ending)
    assert parent.wait(timeout=60) == -ending


@pytest.mark.parametrize("worker", [0, 2])
def test_a_dead_worker_is_named(endless_job, worker):
    parent, workers = endless_job
    os.kill(workers[worker], signal.SIGKILL)
    message = parent.communicate(timeout=60)[1]
    assert parent.returncode == 3
    assert message == (f"weft: worker {worker} (process {workers[worker]}) was ended by signal 9 (Killed), "
                       "as happens when memory runs out (--engine disk needs less)\n")


def test_a_reader_that_leaves_ends_the_job_quietly():
    weft("generate mesh --side 30 -o m.txt")
    job = subprocess.Popen([WEFT, *"run pagerank m.txt --iterations 1 --workers 2 -o -".split()],
                           stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert job.stdout.readline() == b"vertex\trank\n"
    job.stdout.close()
    assert job.wait(timeout=60) == -signal.SIGPIPE and job.stderr.read() == b""


@pytest.mark.skipif(os.environ["WEFT_SANITIZE"] != "none", reason="the sanitizer needs descriptors of its own")
@pytest.mark.parametrize("limit", [12, 24])
def test_running_out_of_descriptors_says_what_helps(limit):
    done = weft("run pagerank g.txt --workers 16", exit_code=3,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit)))
    assert "ulimit -n" in done.stderr


def test_one_core_runs_many_workers():
    one_core = {min(os.sched_getaffinity(0))}
    done = weft("run pagerank g.txt --workers 12", preexec_fn=lambda: os.sched_setaffinity(0, one_core))
    assert "12 workers of 1 thread" in done.stdout
