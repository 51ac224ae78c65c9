"""The Debian package, and a user's program built outside the checkout in three ways."""
import os
import re
import shlex
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from commands import weft

ROOT = Path(__file__).resolve().parents[2]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text()


def run(line, **options):
    done = subprocess.run(line, shell=True, executable="bash", capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def block(language):
    return re.search(f"```{language}\n(.*?)```", TUTORIAL, re.S)[1]


@pytest.fixture
def package():
    [path] = (ROOT / "build").glob("weft_*.deb")
    return shlex.quote(str(path))


@pytest.fixture
def prefix(package):
    run(f"dpkg-deb --extract {package} root")
    return Path("root/usr").resolve()


def test_the_package_declares_what_it_needs_and_runs(package, prefix):
    needed = run(f"dpkg-deb --field {package} Depends")
    assert all(name in needed for name in ("libc6", "libssl3", "libcurl4", "libmetis5")) and "-dev" not in needed
    run(f"apt-get --simulate install {package}")
    assert weft("run pagerank k.txt -o -", program=prefix / "bin/weft").stdout == weft("run pagerank k.txt -o -").stdout


def test_the_manual_page_has_every_command(prefix):
    page = run(f"MANWIDTH=120 man --warnings --local-file {prefix}/share/man/man1/weft.1.gz 2>&1")
    assert "warning:" not in page.replace("Default: warning", "")
    assert all(text in page for text in ("weft run pagerank", "weft snapshots", "--coordinator", "EXIT STATUS"))


@pytest.mark.parametrize("typed, offered", [
    ("weft par", ["partition"]), ("weft run col", ["color"]), ("weft run pagerank g.txt --damp", ["--damping"]),
    ("weft run pagerank --engine as", ["async", "async-serializable"]), ("weft run pagerank g.t", [])])
def test_bash_completes(prefix, typed, offered):
    script = (f"source {prefix}/share/bash-completion/completions/weft; COMP_WORDS=({typed}); "
              f"COMP_CWORD={len(typed.split()) - 1}; _weft weft; echo ${{COMPREPLY[*]}}")
    assert run(script, env={**os.environ, "PATH": f"{prefix}/bin:{os.environ['PATH']}"}).split() == offered


def wrap_a_local_repository():
    names = run("git ls-files -z --cached --others --exclude-standard", cwd=ROOT).split("\0")
    for name in filter(lambda name: (ROOT / name).is_file(), names):
        Path("upstream", name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, Path("upstream", name))
    run("git init -qb main && git add -A && git -c user.name=test -c user.email=test commit -qm all", cwd="upstream")
    Path("subprojects").mkdir()
    Path("subprojects/weft.wrap").write_text(block("ini").replace("URL", Path("upstream").resolve().as_uri()))
    Path("meson.build").write_text(block("meson"))


@pytest.mark.parametrize("way", ["pkg-config", "cmake", "meson"])
def test_the_tutorials_program_builds_runs_and_checks(prefix, way, capsys):
    Path("hops.cpp").write_text(block("cpp"))
    Path("CMakeLists.txt").write_text(block("cmake"))
    variables = {"pkg-config": {"PKG_CONFIG_PATH": str(next(prefix.rglob("pkgconfig")))},
                 "cmake": {"CMAKE_PREFIX_PATH": str(prefix)}, "meson": {"CCACHE_BASEDIR": str(Path.cwd())}}[way]
    if way == "meson":
        wrap_a_local_repository()
    Path("build").mkdir()
    began = time.monotonic()
    run(next(line for line in TUTORIAL.splitlines() if line.startswith({"pkg-config": "c++"}.get(way, way) + " ")),
        env={**os.environ, **variables})
    with capsys.disabled():
        print(f"\nbuilt by {way} in {time.monotonic() - began:.1f} s")
    for place in ("--workers 2", "--sim c5n --workers 4"):
        table = weft(f"g.txt --source 4 {place} -o -", program="build/hops").stdout
        assert table == "vertex\thops\n1\t2\n2\t3\n3\t1\n4\t0\n5\tinf\n"
    assert "Violations: 0." in weft("check --source 0 --engine locking", program="build/hops").stdout
