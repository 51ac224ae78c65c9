"""lda and coem, against counting and dense linear algebra."""
from collections import Counter
from math import lgamma
from pathlib import Path

import numpy as np
import pytest

from commands import files_here, stats_of, weft
from learning import SHAPES, folder, rows_of, write_rows

CRASH = "--sim c5n --workers 3 --snapshot-dir snaps --snapshot-every 100us --fault crash:worker=1,during=snapshot2"


def write_corpus():
    """Three topics of ten words each, and documents that are mostly about one."""
    random = np.random.default_rng(4)
    counts = np.array([random.poisson([2 if word // 10 == document % 3 else 0.05 for word in range(30)])
                       for document in range(45)])
    counts[0, 0] = 40
    write_rows("counts.tsv", [(d, w, counts[d, w]) for d, w in np.argwhere(counts)])
    return counts


def read_counts(counts, topics):
    documents, words = np.zeros((len(counts), topics), int), np.zeros((topics, counts.shape[1]), int)
    for table, path in (documents, "model/documents.tsv"), (words, "model/topics.tsv"):
        for row, column, count in rows_of(path):
            table[int(row), int(column)] = int(count)
    return documents, words


def log_evidence(table, prior):
    mass = prior * table.shape[1]
    return (sum(lgamma(mass) - lgamma(total + mass) for total in table.sum(1)) +
            sum(lgamma(count + prior) - lgamma(prior) for count in table.flat))


@pytest.mark.parametrize("place", ["--threads 2", "--workers 3", CRASH, "--engine locking --sim hostile --workers 4"])
def test_counts_are_exact_and_the_planted_topics_are_found(place):
    counts = write_corpus()
    result = stats_of(f"run lda counts.tsv --topics 3 --iterations 40 -o model {place}")["result"]
    documents, words = read_counts(counts, 3)
    assert list(documents.sum(1)) == list(counts.sum(1)) and list(words.sum(0)) == list(counts.sum(0))
    assert list(documents.sum(0)) == list(words.sum(1))
    assert result["log_likelihood"] == pytest.approx(log_evidence(documents, 0.1) + log_evidence(words, 0.01))
    assert sorted(sorted(np.argsort(-topic)[:10]) for topic in words) == np.arange(30).reshape(3, 10).tolist()


def test_workers_threads_and_a_crash_change_no_bit_of_lda():
    write_corpus()
    for at, shape in enumerate([*SHAPES, CRASH]):
        stats = stats_of(f"run lda counts.tsv --topics 5 --iterations 20 {shape} -o model{at}")
        assert folder(f"model{at}") == folder("model0")
    assert stats["restored_updates"] > 0


def word_totals():
    totals = Counter()
    for _, word, count in rows_of("model/topics.tsv"):
        totals[word] += int(count)
    return totals


@pytest.mark.parametrize("name, text", [
    ("a.dat", "2 0:3 2:1\n0\n2 1:2 2:5\n"),
    ("docword.txt", "3\n3\n4\n1 1 3\n1 3 1\n3 2 2\n3 3 5\n"),
    ("rows.txt", "7 0 3\n7 2 1\n9 1 2\n9 2 5\n8 1 0\n"),
    ("a.mtx", "%%MatrixMarket matrix coordinate integer general\n3 3 4\n1 1 3\n1 3 1\n3 2 2\n3 3 5\n"),
])
def test_numbered_formats_with_an_empty_document(name, text):
    Path(name).write_text(text)
    Path("words.txt").write_text("ant\nbee\ncat\n")
    assert "cat" in weft(f"run lda {name} --vocabulary words.txt --topics 4 -o model --workers 2").stderr
    assert word_totals() == {"ant": 3, "bee": 2, "cat": 6}


def test_counts_on_both_sides_of_each_limit_of_a_list_of_topics():
    counts = {str(word): count for word, count in enumerate([3, 4, 65535, 65536, 70000])}
    write_rows("counts.tsv", [(0, word, count) for word, count in counts.items()])
    weft("run lda counts.tsv --topics 2 --iterations 1 -o model --workers 2")
    assert word_totals() == counts


def test_plain_text():
    Path("texts/more").mkdir(parents=True)
    Path("texts/a.txt").write_text("The Café, the CAFÉ and 42 cats.\n")
    Path("texts/more/b.txt").write_text("Cats don't like a café\r\n", encoding="cp1252")
    Path("texts/c.txt").write_text("cats", encoding="utf-16")
    Path("texts/empty.txt").write_text("")
    weft("run lda texts --topics 2 -o model --workers 2")
    assert word_totals() == {"café": 3, "cats": 3, "like": 1}
    assert {row[0] for row in rows_of("model/documents.tsv")} == {"a.txt", "c.txt", "more/b.txt"}
    Path("stop.txt").write_text("Cats\n")
    weft("run lda texts/a.txt --stop-words stop.txt -o model")
    assert word_totals() == {"the": 2, "café": 2, "and": 1}


@pytest.mark.parametrize("flags, text, cause", [
    ("", "1 1 2\n1 2 -3\n", "in.txt:2: the count is negative"),
    ("", "1 1 2\n1 2 0.5\n", "in.txt:2: the count must be a whole number"),
    ("", "2 0:1 1:1\n3 0:1\n", "in.txt:2: the line promises 3 words"),
    ("--vocabulary in.txt", "1 1 2\n1 7 1\n", "it has 2 words"),
    ("--topics 0", "1 1 2\n", "--topics must be from 1"),
])
def test_a_bad_corpus_leaves_no_model(flags, text, cause):
    Path("in.txt").write_text(text)
    assert cause in weft(f"run lda in.txt {flags} -o model", exit_code=2).stderr
    assert files_here() == ["g.txt", "in.txt"]


@pytest.mark.parametrize("place", ["--threads 2", "--workers 3", CRASH, "--engine locking --sim hostile --workers 4"])
def test_coem_reaches_the_solution_of_its_linear_system(place):
    counts = np.random.default_rng(5).poisson(0.6, (20, 14))
    write_rows("pairs.tsv", [(f"phrase {p:02}", f"_ of {c}", counts[p, c]) for p, c in np.argwhere(counts)])
    Path("seeds.csv").write_text("phrase,label\nphrase 00,city\nphrase 01,food\nphrase 02,sport\n")
    assert stats_of(f"run coem pairs.tsv --labels seeds.csv -o out.tsv {place}")["result"]["converged"]
    walk = (counts / counts.sum(1, keepdims=True)) @ (counts / counts.sum(0)).T
    expected = np.vstack([np.eye(3), np.linalg.solve(np.eye(17) - walk[3:, 3:], walk[3:, :3])])
    assert [float(row[2]) for row in rows_of("out.tsv")] == pytest.approx(list(expected.flat), abs=1e-4)


@pytest.mark.parametrize("count, seeds, cause", [
    (-1, "a\tx\n", "pairs.tsv:2: the count is negative"),
    (1, "a\tx\na\ty\n", 'the phrase "a" has two labels'),
    (1, "z\tx\n", "none of its phrases is in the input"),
])
def test_bad_input_to_coem_leaves_no_output(count, seeds, cause):
    write_rows("pairs.tsv", [("a", "in _", 2), ("b", "in _", count)])
    Path("seeds.tsv").write_text(seeds)
    assert cause in weft("run coem pairs.tsv --labels seeds.tsv -o out.tsv", exit_code=2).stderr
    assert files_here() == ["g.txt", "pairs.tsv", "seeds.tsv"]


@pytest.mark.parametrize("job", ["lda --topics 3 --iterations 3", "coem --tolerance 0.01"])
@pytest.mark.parametrize("engine", ["chromatic", "locking"])
def test_check_finds_nothing(job, engine):
    assert "Violations: 0." in weft(f"check {job} --engine {engine} --seeds 8").stdout
