"""A user's own program, built on the public headers."""
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from commands import PLACES, files_here, weft

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = os.environ["WEFT_EXAMPLE"]


def compile_errors(source):
    Path("own.cpp").write_text(source)
    folders = ("core", "engines", "apps/library", "apps/cli", "apps/algorithms")
    includes = [f"-I{ROOT / folder / 'include'}" for folder in folders]
    command = [*shlex.split(os.environ["WEFT_CXX"]), "-std=c++20", "-fsyntax-only", *includes, "own.cpp"]
    return subprocess.run(command, capture_output=True, text=True).stderr


@pytest.mark.parametrize("place", PLACES)
def test_the_example_finds_shortest_paths(place):
    Path("roads.txt").write_text("1 2 5\n7 1 1.5\n7 2 9\n2 3 0\n4 7 1\n7 1 2\n")
    table = weft(f"roads.txt --source 7 -o - {place}", program=EXAMPLE).stdout
    assert table == "vertex\tdistance\n1\t1.5\n2\t6.5\n3\t6.5\n4\tinf\n7\t0\n"


@pytest.mark.parametrize("place", PLACES)
def test_a_programs_error_ends_the_job(place):
    Path("roads.txt").write_text("0 1 1\n1 0 -2\n")
    done = weft(f"roads.txt --source 0 -o out.tsv {place}", exit_code=2, program=EXAMPLE)
    assert done.stderr == "shortest-paths: an edge has a negative weight\n"
    assert "out.tsv" not in files_here()


@pytest.mark.parametrize("place", PLACES)
def test_a_vertex_option_is_spelt_as_in_the_input(place):
    Path("names.txt").write_text("1 2\n2 3\n3 x\n")
    table = weft(f"names.txt --source 2 -o - {place}", program=EXAMPLE).stdout
    assert table == "vertex\tdistance\n1\tinf\n2\t0\n3\t1\nx\t2\n"
    for graph in ("names.txt", "g.txt"):
        assert '--source: the graph has no vertex "0"' in weft(f"{graph} --source 0 {place}", 2, EXAMPLE).stderr


@pytest.mark.parametrize("engine", ["sync", "async", "async-serializable", "chromatic", "locking"])
def test_the_pregel_example_runs_on_every_engine(engine):
    Path("parts.txt").write_text("5 3\n9 5\n4 8\n8 2\n")
    table = weft(f"parts.txt --engine {engine} --workers 2 -o -", program=os.environ["WEFT_PREGEL_EXAMPLE"]).stdout
    assert table == "vertex\tvalue\n2\t2\n3\t3\n4\t2\n5\t3\n8\t2\n9\t3\n"


def test_help_lists_the_programs_options():
    assert re.search(r"--source ID REQUIRED +Where paths start", weft("--help", program=EXAMPLE).stdout)


def assert_one_short_error(source, sentence):
    errors = compile_errors(source)
    assert errors.count("error:") == 1 and "weft: " in errors and sentence in errors, errors
    assert len(errors.splitlines()) < (25 if "clang" in os.environ["WEFT_CXX"] else 15), errors


@pytest.mark.parametrize("right, wrong, sentence", [
    ("Sum sum(Sum a, Sum b)", "Sum add(Sum a, Sum b)", "expected `Sum sum(Sum, Sum) const`"),
    ("scatter_edges", "scattered_edges", "`static constexpr weft::Edges scatter_edges`"),
    ("Sum zero()", "bool holds(auto, auto) { return true; } Sum zero()", "const Value& target) const`"),
    ("Sum zero()", "private: void prepare(weft::Input&); public: Sum zero()", "a public `void prepare("),
])
def test_a_mistake_gives_one_short_error(right, wrong, sentence):
    source = (ROOT / "apps/examples/shortest_paths.cpp").read_text()
    assert_one_short_error(source.replace(right, wrong), sentence)


@pytest.mark.parametrize("members, sentence", [
    ("bool next_phase(const weft::Vertex&, Value&, auto) const;", "a public `bool next_phase("),
    ("static constexpr bool needs_supersteps = true;", "`needs_supersteps` is for GAS"),
    ("int map(const weft::Vertex&, Value) const; int read(weft::Scope<Own>& scope) const { return scope.total(); }",
     "an aggregator is `using Total`"),
    ("weft::Writes writes; void spread(weft::Link<Own> link) const { link.write() = 1; }", "declare `writes` as"),
    ("bool reads_weights; double weigh(weft::Link<Own> link) const { return link.weight(); }", "constexpr bool`"),
])
def test_so_does_one_in_update_functions(members, sentence):
    assert_one_short_error("""#include <weft/weft.hpp>
        struct Own {
          using Value = int;
          Value init(const weft::Vertex&) const { return 0; }
          void update(auto& scope) const { scope.write() = 1; }
          MEMBERS
        };
        int main(int argc, char** argv) { return weft::main(argc, argv, Own{}); }
        """.replace("MEMBERS", members), sentence)


def test_writing_more_than_was_declared_does_not_compile():
    source = re.search(r"```cpp\n(.*?)```", (ROOT / "docs/update-functions.md").read_text(), re.S)[1]
    errors = compile_errors(source.replace("scope.write()", "link.write()"))
    assert errors.count("error:") == 1 and "declare `writes = weft::Writes::neighbors`" in errors


def test_a_program_checks_itself():
    assert "Violations: 0." in weft("check --source 0 --engine locking --seeds 20", program=EXAMPLE).stdout


@pytest.mark.parametrize("page", ["programs.md", "update-functions.md"])
def test_the_guides_program_compiles(page):
    guide = (ROOT / "docs" / page).read_text()
    assert compile_errors(re.search(r"```cpp\n(.*?)```", guide, re.S)[1]) == ""
