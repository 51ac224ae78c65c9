"""These tests start real servers. `./dev cluster-test` runs them in a network of their own."""
import socket

import pytest

from commands import weft
from fixtures import scratch_folder, start  # noqa: F401


@pytest.fixture(autouse=True)
def graph(scratch_folder, monkeypatch):  # noqa: F811
    assert [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))] == []
    monkeypatch.setenv("WEFT_SECRET", "a secret of some length")
    weft("generate kronecker --scale 9 -o k.txt")
