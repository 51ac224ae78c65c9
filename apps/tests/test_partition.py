"""Cuts and atoms, as a user of the command meets them."""
import os
import resource
import shutil
import signal
from pathlib import Path

import pytest

from commands import PLACES, files_here, stats_of, values, weft

VERTEX_CUTS = ["random", "grid", "oblivious", "coordinated", "hdrf", "ne"]
SAMPLES = Path(__file__).parent / "samples/atoms-v1"


def ranks(arguments):
    return values(weft(f"run pagerank {arguments} --tolerance 1e-9 -o -").stdout)


def same_ranks(arguments):
    return pytest.approx(ranks(arguments), rel=1e-6)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture
def mesh():
    weft("generate mesh --side 10 -o mesh.txt")


def test_more_loaders_make_a_greedy_cut_sooner_and_worse():
    weft("generate kronecker --scale 13 -o g.txt")
    job = "run pagerank g.txt --partition oblivious --workers 16 --sim c5n --iterations 1"
    one, many = stats_of(job), stats_of(f"{job} --loaders 100")
    assert many["load_seconds"] < one["load_seconds"] / 2
    assert many["replication_factor"] > one["replication_factor"]
    for command in ("run pagerank g.txt", "partition g.txt -o atoms --partition ne"):
        assert "--loaders is only for --partition oblivious" in weft(f"{command} --loaders 2", 2).stderr


@pytest.mark.parametrize("cut", [*VERTEX_CUTS, "hash", "metis"])
def test_real_and_simulated_workers_make_the_same_cut_and_the_summary_reports_it(mesh, cut):
    job = f"run pagerank mesh.txt --partition {cut} --workers 3"
    real, simulated = stats_of(job), stats_of(f"{job} --sim c5n")
    replicas, balance = real["replication_factor"], real["edge_balance"]
    assert (replicas, balance) == (simulated["replication_factor"], simulated["edge_balance"])
    assert 1 < replicas < 3 and 1 <= balance < 1.15
    assert f"{replicas:.2f} replicas a vertex, largest shard {balance:.2f} times the mean" in weft(job).stdout
    assert ranks(f"mesh.txt --partition {cut} --workers 3") == same_ranks("mesh.txt")


def test_an_unknown_cut_lists_the_known_ones():
    assert "hdrf, ne, range, hash, metis, or a file" in weft("run pagerank g.txt --partition best", 2).stderr


def test_a_cut_of_the_wrong_kind_for_the_engine_is_refused():
    assert "the sync engine" in weft("run pagerank g.txt --engine sync --partition metis", 2).stderr
    assert "the locking engine" in weft("run pagerank g.txt --engine locking --partition ne", 2).stderr


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("cut", ["hash", "hdrf"])
def test_atoms_written_anywhere_load_anywhere(mesh, cut, place):
    written = stats_of(f"partition mesh.txt -o atoms --atoms 12 --partition {cut} {place}")
    assert (written["vertices"], written["edges"], written["atoms"]) == (1000, 2700, 12)
    assert written["stored_bytes"] == sum(path.stat().st_size for path in Path("atoms").glob("*.atom"))
    expected = same_ranks("mesh.txt")
    for other in [*PLACES, "--workers 2 --engine locking", "--sim c5n --workers 20"]:
        assert ranks(f"atoms {other}") == expected


def test_a_good_cut_is_paid_for_once(mesh):
    weft("partition mesh.txt -o atoms --atoms 16 --partition metis")
    stored, again = (stats_of(f"info atoms --workers 2 {cut}") for cut in ("", "--partition random"))
    assert stored["replication_factor"] < 1.3 and again["replication_factor"] > 1.8
    assert "atoms by the metis cut" in weft("info atoms").stdout


def test_atoms_remember_their_options_and_keep_every_row():
    weft("partition g.txt -o atoms --atoms 3 --undirected")
    edges = [stats_of(f"info atoms {options}")["edges"]
             for options in ("", "--directed", "--directed --keep-duplicates --keep-self-loops")]
    assert edges == [4, 5, 7]


def test_atoms_can_be_cut_again_in_place():
    weft("partition g.txt -o atoms --atoms 5")
    weft("partition atoms -o atoms --atoms 2 --partition ne --workers 2")
    assert sorted(contents("atoms")) == ["2-00000.atom", "2-00001.atom", "atoms.index"]
    assert ranks("atoms") == same_ranks("g.txt")


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("cut", ["metis", "ne"])
def test_an_append_adds_to_the_files_and_rewrites_nothing(cut, place):
    weft(f"partition g.txt -o atoms --atoms 4 --partition {cut}")
    before = contents("atoms")
    Path("more.csv").write_text("source,target\n1,2\n5,ann\nann,1\n")
    added = stats_of(f"partition more.csv -o atoms --append {place}")
    assert [added[key] for key in ("vertices", "edges", "new_vertices", "new_edges")] == [6, 7, 1, 2]
    after = contents("atoms")
    assert after.keys() == before.keys()
    assert all(after[name].startswith(old) for name, old in before.items() if name.endswith(".atom"))
    assert ranks("atoms --workers 2") == same_ranks("g.txt more.csv")


@pytest.mark.parametrize("arguments, cause", [
    ("partition g.txt -o atoms --append --atoms 5", "not written with this --atoms"),
    ("partition g.txt -o atoms --append --partition ne", "not written with this --partition"),
    ("partition g.txt -o atoms --append --undirected", "not written with this --undirected"),
    ("partition bad.txt -o atoms --append --workers 2", "bad.txt:2"),
    ("partition bad.txt -o atoms", "bad.txt:2"),
    ("partition bad.txt -o new --workers 2", "bad.txt:2"),
    ("partition g.txt -o new --append", "new holds no atoms to append to"),
    ("partition g.txt -o new --atoms 0", "--atoms"),
    ("partition g.txt -o new --atoms 16385", "--atoms"),
    ("partition g.txt -o bad.txt", "bad.txt is a file"),
    ("partition g.txt -o bad.txt/new", "cannot make the folder bad.txt"),
    ("partition g.txt -o bad.txt/new --sim c5n", "cannot make the folder bad.txt"),
    ("partition g.txt -o .", "is not a folder of atoms"),
    ("partition g.txt -o -", "cannot go to standard output"),
    ("partition g.txt", "--output"),
    ("info atoms g.txt", "atoms must be the only input"),
    ("info atoms --columns 2,1", "atoms have no columns"),
    ("info atoms/1-00000.atom", "name its folder"),
    ("info atoms/atoms.index", "name its folder"),
    ("run pagerank atoms -o atoms/atoms.index", "atoms/atoms.index"),
])
def test_a_refusal_names_its_cause_and_changes_nothing(arguments, cause):
    Path("bad.txt").write_text("1 2\n3\n")
    weft("partition g.txt -o atoms --atoms 2")
    before = contents("atoms")
    assert cause in weft(arguments, 2).stderr
    assert contents("atoms") == before and files_here() == ["atoms", "bad.txt", "g.txt"]


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[-5] ^= 4
    path.write_bytes(content)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", ["1-00004.atom", "atoms.index"])
@pytest.mark.parametrize("harm, fault", [
    (flip_a_bit, "is damaged: a checksum does not match"),
    (lambda path: path.write_bytes(path.read_bytes()[:-1]), "is cut short"),
    (lambda path: shutil.copy("atoms/1-00000.atom", path), "is damaged"),
    (Path.unlink, "is missing"),
])
def test_a_damaged_or_missing_file_is_named(mesh, harm, fault, name, place):
    weft("partition mesh.txt -o atoms --atoms 6")
    harm(Path("atoms", name))
    message = weft(f"run pagerank atoms -o out.tsv {place}", 2).stderr
    assert message.startswith(f"weft: atoms/{name} ") and fault in message
    assert "out.tsv" not in files_here()


def test_a_newer_format_is_refused():
    weft("partition g.txt -o atoms --atoms 2")
    with Path("atoms/atoms.index").open("r+b") as index:
        index.seek(12)
        index.write(b"\x02")
    assert "has format version 2, and this release reads up to 1" in weft("info atoms", 2).stderr


def allow_only_small_files():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))


@pytest.mark.parametrize("place", PLACES)
def test_a_write_that_fails_leaves_the_folder_as_it_was(mesh, place):
    weft("partition g.txt -o atoms --atoms 2")
    before = contents("atoms")
    # Each of these atoms is small enough, but their index is not.
    done = weft(f"partition mesh.txt -o atoms --atoms 40 {place}", 3, preexec_fn=allow_only_small_files)
    assert "atoms/atoms.index" in done.stderr
    assert contents("atoms") == before


def test_an_append_that_fails_can_be_repeated(mesh):
    weft("partition g.txt -o atoms --atoms 2")
    weft("partition mesh.txt -o atoms --append --workers 2", 3, preexec_fn=allow_only_small_files)
    assert ranks("atoms") == same_ranks("g.txt")
    weft("partition mesh.txt -o atoms --append --workers 2")
    assert ranks("atoms") == same_ranks("g.txt mesh.txt")


def test_a_file_of_parts_cuts_a_run_and_atoms():
    Path("two.txt").write_text("a b\nb c\nc a\nx y\ny z\nz x\nc x\n")
    Path("parts.csv").write_text("vertex,part\na,1\nb,1\nc,1\nx,2\ny,2\nz,2\nq,2\n")
    summary = weft("run pagerank two.txt --partition parts.csv --workers 2").stdout
    assert "2 in parts.csv; the graph lacks 1 that it lists" in summary and "1 edge cut" in summary
    assert "1 edge cut" in weft("partition two.txt --partition parts.csv -o atoms --atoms 2").stdout
    assert "1 edge cut" in weft("run pagerank atoms --engine chromatic --workers 2").stdout


@pytest.mark.parametrize("place", PLACES)
def test_a_bad_file_of_parts_is_named_with_its_line(place):
    Path("parts.txt").write_text("1 0\n2 left\n")
    assert "parts.txt:2: the part is no whole number" in weft(
        f"partition g.txt --partition parts.txt -o atoms {place}", 2).stderr
    assert files_here() == ["g.txt", "parts.txt"]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("sample, texts, options", [
    ("edge-cut", ["roads.txt"], ""),
    ("appended", ["roads.txt", "ferries.txt"], "--undirected"),
])
def test_the_kept_samples_of_format_1_open_whole(sample, texts, options, place):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    text = f"{' '.join(texts)} {options}"
    for kept in ("", "--keep-duplicates --keep-self-loops"):
        assert ranks(f"{sample} {kept} {place}") == same_ranks(f"{text} {kept}")
    found, expected = (weft(f"{graph} --source 1 -o - {place}", program=os.environ["WEFT_EXAMPLE"]).stdout
                       for graph in (sample, text))
    assert found == expected and "\n18446744073709551615\t5.25\n" in found

    Path("more.txt").write_text("3 8\n")
    weft(f"partition more.txt -o {sample} --append {place}")
    assert ranks(sample) == same_ranks(f"more.txt {text}")
