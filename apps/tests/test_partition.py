"""Cuts and atoms, as a user of the command meets them."""
from commands import weft


def test_an_unknown_cut_lists_the_known_ones():
    assert "hdrf, ne, hash, metis, or a file" in weft("run pagerank g.txt --partition best", 2).stderr
