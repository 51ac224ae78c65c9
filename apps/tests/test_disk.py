"""The disk engine on real files: its shards, its budget, and what a failed job leaves."""
import fcntl
import os
import re
import resource
import signal
from math import inf
from pathlib import Path

import pytest

from commands import files_here, snapshot_ids, stats_of, values, wait_for, weft

SMALL = "--engine disk --memory 1M"
IS_SANITIZED = os.environ.get("WEFT_SANITIZE", "none") != "none"


def shards():
    return sorted(Path("weft-shards").glob("*/*"))


def table(arguments):
    return weft(f"run {arguments} -o -").stdout


@pytest.fixture
def graph():
    weft("generate kronecker --scale 12 --max-weight 9 -o k.txt")
    return "k.txt"


@pytest.mark.parametrize("program", ["components", "triangles", "sssp --source {}", "bfs --source {} --undirected"])
def test_it_gives_the_table_of_a_run_in_memory(graph, program):
    job = f"{program} {graph}".format(Path(graph).read_text().split()[-3])
    stats = stats_of(f"run {job} {SMALL} -o disk.tsv")
    assert Path("disk.tsv").read_text() == table(job)
    assert stats["intervals_read"] > 3 and stats["engine"] == "disk"


@pytest.mark.parametrize("program", ["als", "als --implicit", "sgd"])
def test_a_recommender_learns_the_model_that_it_does_in_memory(program):
    weft("generate ratings --users 300 --items 80 --ratings 9000 -o r.tsv")
    job = f"run {program} r.tsv --test r.tsv --rank 3 --iterations 2"
    on_disk, in_memory = stats_of(f"{job} {SMALL} -o disk"), stats_of(f"{job} -o memory")
    assert on_disk["intervals_read"] > 4
    assert on_disk["result"] == pytest.approx(in_memory["result"])
    for path in Path("memory").iterdir():
        assert Path("disk", path.name).read_text() == path.read_text()


@pytest.mark.parametrize("name", ["k.mtx.gz", "k.e", "k.graphml", "atoms", "names.csv"])
def test_it_reads_any_input_and_reuses_its_shards(graph, name):
    Path(graph).write_text(Path(graph).read_text() + "9999\t9999\t1\n")
    if name == "names.csv":
        Path(name).write_text("from,to\n" + "".join(f"n{v},é{v * v % 50}\n" for v in range(300)))
    else:
        weft(f"{'partition' if name == 'atoms' else 'convert'} {graph} --undirected -o {name}")
    for is_reused in (False, True):
        assert stats_of(f"run components {name} {SMALL} -o disk.tsv")["shards_reused"] == is_reused
        assert Path("disk.tsv").read_text() == table(f"components {name}")


def test_shards_serve_any_budget_and_no_other_input(graph):
    def is_reused(options=""):
        stats = stats_of(f"run pagerank {graph} --iterations 2 --engine disk {options} -o disk.tsv")
        assert values(Path("disk.tsv").read_text()) == pytest.approx(
            values(table(f"pagerank {graph} --iterations 2 {options.replace('--memory 1M', '')}")))
        return stats["shards_reused"]

    assert [is_reused(), is_reused("--memory 1M"), is_reused("--undirected"), is_reused()] == [False, True, False, True]
    before, files = os.stat(graph), shards()
    Path(graph).write_text(Path(graph).read_text().replace("1\t", "2\t", 50))
    os.utime(graph, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [is_reused(), is_reused()] == [False, True]
    assert shards() == files


def test_a_damaged_shard_is_built_again():
    expected = table("pagerank g.txt --engine disk")
    for harm in (lambda path: path.write_bytes(path.read_bytes()[:-1] + b"\x55"), lambda path: path.write_bytes(b"")):
        for path in shards():
            harm(path)
            assert not stats_of("run pagerank g.txt --engine disk -o disk.tsv")["shards_reused"]
            assert Path("disk.tsv").read_text() == expected


@pytest.mark.parametrize("limit", [1, 700_000])
def test_a_full_disk_fails_the_job_and_leaves_nothing(graph, limit):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    before = files_here()
    assert "cannot write" in weft(f"run pagerank {graph} --undirected --engine disk -o r.tsv", 3,
                                  preexec_fn=limit_files).stderr
    assert "No space" in weft(f"run pagerank {graph} {SMALL} --fault full-disk:during=load", 3).stderr
    assert files_here() == before


def test_a_killed_job_resumes_under_another_budget(graph, start):
    job = f"run pagerank {graph} --iterations 60 --engine disk"
    running = start(f"weft {job} --memory 1M --snapshot-dir snaps --snapshot-every 1ms -o r.tsv "
                    "--fault pause:worker=0,during=snapshot3,for=100s")
    wait_for(lambda: len(snapshot_ids()) == 2)
    running.signal_all()
    running.process.wait()
    assert not Path("r.tsv").exists()
    stats = stats_of(f"{job} --memory 5M --resume snaps -o r.tsv")
    assert stats["restored_updates"] > 0 and stats["shards_reused"]
    assert Path("r.tsv").read_text() == weft(f"{job} -o -").stdout


@pytest.mark.parametrize("writes", ["lost", "torn"])
@pytest.mark.parametrize("when", ["during=load,at=10ms", "during=snapshot2"])
def test_a_crash_is_outlived(graph, when, writes):
    stats = stats_of(f"run triangles {graph} {SMALL} --snapshot-dir snaps --snapshot-every 1us -o r.tsv "
                     f"--fault crash:worker=0,{when},writes={writes}")
    assert stats["recoveries"] == 1
    assert Path("r.tsv").read_text() == table(f"triangles {graph}")


def test_a_file_that_comes_to_the_inbox_joins_a_running_job(start):
    Path("inbox").mkdir()
    Path("inbox/first.txt").write_text("3 7\n")
    Path("inbox/.unfinished").write_text("8 ")
    Path("later.txt").write_text("7 8\n8 1\n")
    job = "run pagerank g.txt --inbox inbox --tolerance 1e-9 --snapshot-dir snaps --snapshot-every 1us -o r.tsv"
    running = start(f"weft {job} --fault pause:worker=0,during=snapshot2,for=1s")
    wait_for(snapshot_ids)
    Path("later.txt").rename("inbox/later.txt")
    running.finish()
    expected = pytest.approx(values(table("pagerank g.txt inbox --tolerance 1e-9")), rel=1e-6)
    assert values(Path("r.tsv").read_text()) == expected
    assert stats_of(f"{job} --resume snaps")["restored_updates"] > 0
    assert values(Path("r.tsv").read_text()) == expected
    assert [path for path in shards() if path.suffix != ".shard"] == []


def test_a_search_by_messages_follows_added_edges():
    Path("inbox").mkdir()
    Path("inbox/more.txt").write_text("3 4\n4 9\n")
    assert values(table("bfs g.txt --source 1 --inbox inbox")) == {"1": 0, "2": 1, "3": 1, "4": 2, "5": inf, "9": 3}


def test_a_second_job_waits_for_the_folder(start):
    expected = table("components g.txt --engine disk")
    folder = os.open(shards()[0].parent, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    running = start("weft run components g.txt --engine disk -o r.tsv")
    wait_for(lambda: "waiting for the job" in running.log.read_text())
    os.close(folder)
    running.finish()
    assert Path("r.tsv").read_text() == expected


@pytest.mark.skipif(IS_SANITIZED, reason="sanitizers have memory of their own")
def test_the_least_budget_is_named_and_holds():
    weft("generate uniform --scale 19 --edge-factor 12 -o u.txt")
    job = "run pagerank u.txt --undirected --iterations 2 -o r.tsv --memory"
    least = int(re.search(r"at least --memory (\d+)M", weft(f"{job} 1K", 2).stderr)[1])
    weft(f"{job} {least - 1}M", 2)
    idle = stats_of("run pagerank g.txt --engine disk")["peak_memory_bytes"]
    assert stats_of(f"{job} {least}M")["peak_memory_bytes"] - idle < 1.3 * least * 2**20 < os.stat("u.txt").st_size / 2


@pytest.mark.skipif(IS_SANITIZED, reason="sanitizers reserve much address space")
def test_a_run_that_does_not_fit_suggests_this_engine():
    Path("huge.mtx").write_text("%%MatrixMarket matrix coordinate pattern general\n49000000 49000000 1\n1 2\n")
    done = weft("run pagerank huge.mtx --threads 1", 3,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20)))
    assert "--engine disk" in done.stderr


@pytest.mark.parametrize("arguments, cause", [
    ("pagerank g.txt --memory lots", "such as 200M"),
    ("pagerank g.txt --memory -5M", "such as 200M"),
    ("pagerank g.txt --memory 1K", "at least --memory 1M"),
    ("pagerank g.txt --memory 5M --engine sync", "no budget"),
    ("pagerank g.txt --engine disk --workers 2", "one worker"),
    ("pagerank g.txt --engine disk --partition hash", "leave --partition out"),
    ("pagerank g.txt --engine disk --record log", "--record"),
    ("pagerank g.txt --shard-dir g.txt/shards", "--shard-dir"),
    ("pagerank . --engine disk", "within the input"),
    ("pagerank missing.txt --engine disk", "no such file"),
    ("pagerank g.txt --inbox missing", "no such file"),
    ("kcore g.txt --inbox g.txt", "cannot add edges"),
    ("label-propagation g.txt --engine disk", "all its edges in memory"),
])
def test_what_cannot_work_is_refused(arguments, cause):
    assert cause in weft(f"run {arguments} -o r.tsv", 2).stderr
    assert not Path("r.tsv").exists()
