import shlex

import pytest

from commands import WEFT, Background


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.txt").write_text("1 2\n1 3\n2 3\n3 1\n4 3\n1 2\n5 5\n")


@pytest.fixture
def start(tmp_path_factory):
    """Starts a command line, in which `weft` is the built one. All are ended after the test."""
    started = []

    def start_one(line, **variables):
        words = [WEFT if word == "weft" else word for word in shlex.split(line)]
        started.append(Background(words, tmp_path_factory.mktemp("log") / "log", **variables))
        return started[-1]

    yield start_one
    for command in started:
        command.signal_all()
        command.process.wait()
