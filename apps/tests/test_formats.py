"""Pipes, `convert` and PowerGraph's command lines, on real processes."""
import gzip
import os
import resource
import subprocess
from pathlib import Path

import pytest

from commands import PLACES, WEFT, files_here, stats_of, values, weft

ROADS = "source,target,weight\nAl,Bo,1.5\nBo,Cy,2\nCy,Al,4\nCy,Di,1\n"


@pytest.fixture(autouse=True)
def roads():
    Path("roads.csv").write_text(ROADS)


@pytest.mark.parametrize("place", PLACES)
def test_standard_input_and_pipes_are_read_like_files(place, tmp_path):
    expected = weft(f"run pagerank roads.csv -o - {place}").stdout
    Path("held").mkdir()
    environment = {**os.environ, "TMPDIR": str(Path("held").resolve())}
    assert weft(f"run pagerank - -o - {place}", input=ROADS, env=environment).stdout == expected
    assert not list(Path("held").iterdir())
    os.mkfifo("pipe")
    with subprocess.Popen("gzip < roads.csv > pipe", shell=True):
        assert weft(f"run pagerank pipe -o - {place}").stdout == expected


def test_a_bad_line_in_a_pipe_is_named():
    assert "/dev/stdin:3: expected a source" in weft("info - --workers 2", 2, input="1 2\n2 3\n4\n").stderr
    assert "no edges" in weft("info -", 2, input="").stderr
    assert "only once" in weft("info - -", 2, input="1 2\n").stderr


@pytest.mark.parametrize("place", PLACES)
def test_convert_writes_what_info_then_detects(place):
    assert "GraphML to roads.graphml.gz" in weft(f"convert roads.csv -o roads.graphml.gz {place}").stderr
    assert b'<node id="Di"/>' in gzip.decompress(Path("roads.graphml.gz").read_bytes())
    assert "gzipped GraphML" in weft("info roads.graphml.gz").stdout
    assert weft(f"convert roads.graphml.gz -o - --to csv {place}").stdout == ROADS
    assert "roads.mtx.ids" in weft(f"convert roads.csv -o roads.mtx {place}").stderr
    assert Path("roads.mtx.ids").read_text() == "number\tvertex\n1\tAl\n2\tBo\n3\tCy\n4\tDi\n"


def test_convert_leaves_no_stale_ids_and_spares_the_files_of_its_input():
    weft("convert roads.csv -o g.mtx")
    assert Path("g.mtx.ids").exists()
    weft("convert - -o g.mtx", input="1 2\n")
    assert not Path("g.mtx.ids").exists()
    weft("convert roads.csv -o g.e")
    assert "part of the input" in weft("convert g.e --undirected -o g.e.gz", 2).stderr


def test_convert_keeps_names_text_in_a_spreadsheet():
    assert weft("convert - -o - --to csv", input="=1+1\t@a,b\n").stdout == "source,target\n'=1+1,\"'@a,b\"\n"


@pytest.mark.parametrize("arguments, message", [
    ("roads.csv -o roads.csv", "part of the input"),
    ("'*.csv' -o roads.csv", "part of the input"),
    ("roads.csv -o roads.xlsx", "name one with --to"),
    ("roads.csv -o - --to mtx", "need a second file"),
    ("roads.csv -o nowhere/g.gml", "nowhere/g.gml"),
    ("roads.csv -o g.mtx --columns 1,2,9", "--columns"),
])
def test_convert_refuses_and_leaves_nothing(arguments, message):
    before = files_here()
    assert message in weft(f"convert {arguments}", 2).stderr
    assert files_here() == before and Path("roads.csv").read_text() == ROADS


def test_a_negative_weight_is_named_with_its_line():
    Path("g.gr").write_text("p sp 3 2\na 1 2 0\na 2 3 -1\n")
    assert "g.gr:3: the weight is negative" in weft("run sssp g.gr --source 1 -o out.tsv", 2).stderr
    assert not Path("out.tsv").exists()


def test_a_shrunk_scenario_keeps_the_direction_that_its_file_declared():
    weft("convert roads.csv --undirected -o g.mtx")
    weft("check pagerank g.mtx --engine async --property serializable --save race.toml", 1)
    assert "undirected = true" in Path("race.toml").read_text() and "g.mtx" not in Path("race.toml").read_text()


def test_a_powergraph_command_line_runs_unchanged():
    Path("web.1").write_text("1 2 2 3\n")
    Path("web.2.gz").write_bytes(gzip.compress(b"2 1 3\n9 0\n"))
    expected = values(weft("run pagerank web.1 web.2.gz --format adj --tolerance 0.01 -o -").stdout)
    stats = stats_of("run pagerank --graph web --format adj --saveprefix ranks --ncpus 1 --engine synchronous "
                     "--graph_opts ingress=oblivious --tol 0.01")
    assert stats["vertices"] == 4 and values("\n" + Path("ranks.1_of_1").read_text()) == expected
    weft("run pagerank --graph=web --format=adj --engine=asynchronous --scheduler=queued_fifo")
    assert "no file matches" in weft("run pagerank --graph none", 2).stderr
    assert "not both" in weft("run pagerank roads.csv --ncpus 1 --threads 2", 2).stderr
    assert "ingress=" in weft("run pagerank roads.csv --graph_opts bufsize=1", 2).stderr


@pytest.mark.skipif(os.environ["WEFT_SANITIZE"] != "none", reason="4 GiB of text is slow under sanitizers")
def test_text_past_2_to_the_32_bytes_is_read_to_its_last_line():
    mebibytes_16 = gzip.compress((b"#" * 32767 + b"\n") * 512)
    Path("long.gz").write_bytes(gzip.compress(b"1 2\n") + mebibytes_16 * 257 + gzip.compress(b"3\n"))
    assert f"long.gz:{512 * 257 + 2}: expected a source" in weft("info long.gz", 2).stderr


@pytest.mark.skipif(os.environ["WEFT_SANITIZE"] != "none", reason="sanitizers reserve far more than the limit")
@pytest.mark.parametrize("workers", [1, 2])
def test_running_out_of_memory_says_what_would_help(workers):
    Path("wide.mtx").write_text("%%MatrixMarket matrix coordinate pattern general\n40000000 40000000 1\n1 2\n")
    done = subprocess.run([WEFT, "run", "pagerank", "wide.mtx", "-o", "out.tsv", "--threads=1", f"--workers={workers}"],
                          capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20)))
    assert done.returncode == 3 and "out of memory" in done.stderr
    assert "--engine disk" in done.stderr and "--hosts" in done.stderr
    assert not Path("out.tsv").exists()
