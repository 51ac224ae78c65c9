"""lda's probabilities, perplexity and coherence, and the topics of new documents, against dense arithmetic."""
import itertools
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from commands import stats_of, weft
from learning import SHAPES, folder, rows_of, write_rows

KEPT = Path(__file__).resolve().parent / "samples/topics-v2"
TRAIN = "run lda train.tsv --topics 3 --iterations 30 --alpha 0.3 --beta 0.05"


def write_documents(path, seed, documents, words=36):
    """Three topics of twelve words each, and documents that are mostly about one."""
    means = np.where(np.arange(words) // 12 == np.arange(documents)[:, None] % 3, 1.2, 0.1)
    counts = np.random.default_rng(seed).poisson(means)
    write_rows(path, [(document, word, counts[document, word]) for document, word in np.argwhere(counts)])
    return counts


def matrix(path, *shape):
    table = np.zeros(shape)
    for row, column, value in rows_of(path):
        table[int(row), int(column)] = float(value)
    return table


def smoothed(counts, prior):
    return (counts + prior) / (counts + prior).sum(1, keepdims=True)


def word_probabilities():
    return smoothed(matrix("model/topics.tsv", 3, 36), 0.05)


def best_mixture(counts, words):
    """Newton's method on the log probability of the tokens, plus 0.3 times the logarithm of each share."""
    shares = np.full(3, 1 / 3)
    for _ in range(80):
        ratios = words / (shares @ words)
        slope = ratios @ counts + 0.3 / shares - (counts.sum() + 0.9)
        step = np.linalg.solve((ratios * counts) @ ratios.T + np.diag(0.3 / shares ** 2), slope)
        shares += step / max(1, 2 * np.max(-step / shares))
    return shares


def perplexity(documents, words):
    logs = []
    for counts in documents:
        tokens = np.array(sorted(np.repeat(np.arange(36), counts), key=str), int)
        for seen, hidden in itertools.permutations([tokens[::2], tokens[1::2]]):
            logs += list(np.log(best_mixture(np.bincount(seen, minlength=36), words) @ words)[hidden])
    return np.exp(-np.mean(logs))


def test_probabilities_are_the_counts_with_their_priors():
    write_documents("train.tsv", 1, 45)
    weft(f"{TRAIN} -o model --workers 2")
    counts = matrix("model/documents.tsv", 45, 3)
    assert matrix("model/document-topics.tsv", 45, 3) == pytest.approx(smoothed(counts, 0.3))
    is_counted = matrix("model/topics.tsv", 3, 36) > 0
    assert matrix("model/topic-words.tsv", 3, 36) == pytest.approx(word_probabilities() * is_counted)
    weft("run lda train.tsv --topics 101 --iterations 1 -o model")
    counts = matrix("model/documents.tsv", 45, 101)
    assert matrix("model/document-topics.tsv", 45, 101) == pytest.approx(smoothed(counts, 0.1) * (counts > 0))


@pytest.mark.parametrize("topics, place", [(3, "--workers 3"), (40, "--threads 2")])
def test_coherence_is_the_mean_npmi_of_each_topics_first_words(topics, place):
    has = write_documents("train.tsv", 1, 45) > 0
    Path("train.tsv").write_text(Path("train.tsv").read_text() * 2)
    result = stats_of(f"run lda train.tsv --topics {topics} --iterations 30 -o model {place}")["result"]

    def npmi(a, b):
        both = np.mean(has[:, a] & has[:, b])
        return np.log(both / has[:, a].mean() / has[:, b].mean()) / -np.log(both) if both else -1

    firsts = {topic: [int(row[1]) for row in rows][:10]
              for topic, rows in itertools.groupby(rows_of("model/topics.tsv"), lambda row: row[0])}
    expected = {topic: np.mean([npmi(*pair) for pair in itertools.combinations(words, 2)])
                for topic, words in firsts.items() if len(words) > 1}
    assert {topic: float(score) for topic, score in rows_of("model/topic-coherence.tsv")} == pytest.approx(expected)
    assert result["coherence"] == pytest.approx(np.mean(list(expected.values())))


def test_perplexity_predicts_each_half_of_a_document_from_the_other_and_is_least_at_the_planted_topics():
    write_documents("train.tsv", 1, 45)
    test = write_documents("test.tsv", 2, 9, words=40)
    result = stats_of(f"{TRAIN} --test test.tsv -o model --workers 2")["result"]
    assert result["test_perplexity"] == pytest.approx(perplexity(test[:, :36], word_probabilities()), rel=1e-4)
    assert (result["test_tokens"], result["test_unseen"]) == (test[:, :36].sum(), test[:, 36:].sum())
    saved = stats_of("run lda test.tsv --model model --test test.tsv")["result"]
    assert saved["test_perplexity"] == result["test_perplexity"]
    for topics in 1, 30:
        other = stats_of(f"{TRAIN.replace('topics 3', f'topics {topics}')} --test test.tsv")["result"]
        assert other["test_perplexity"] > result["test_perplexity"]


def test_new_documents_get_the_best_mixture_of_the_models_topics():
    write_documents("train.tsv", 1, 45)
    new = write_documents("new.tsv", 2, 9, words=40)
    with open("new.tsv", "a") as file:
        file.write("9\t39\t2\n")
    known = np.vstack([new[:, :36], np.zeros(36)])
    weft(f"{TRAIN} -o model")
    result = stats_of("run lda new.tsv --model model -o out --workers 3")["result"]
    assert result == {"documents": 10, "tokens": known.sum(), "unseen": new[:, 36:].sum() + 2}
    expected = np.array([best_mixture(counts, word_probabilities()) for counts in known])
    assert matrix("out/document-topics.tsv", 10, 3) == pytest.approx(expected, abs=1e-4)
    counts, tokens = matrix("out/documents.tsv", 10, 3), known.sum(1, keepdims=True)
    assert list(counts.sum(1)) == list(tokens.flat)
    assert counts == pytest.approx(expected * (tokens + 0.9) - 0.3, abs=0.7)
    assert all(folder("out")[name] == folder("model")[name] for name in ("topics.tsv", "topic-words.tsv"))


def test_workers_threads_and_cut_change_no_bit():
    write_documents("train.tsv", 1, 45)
    write_documents("new.tsv", 2, 9)
    figures = set()
    for at, shape in enumerate(SHAPES):
        result = stats_of(f"{TRAIN} --test new.tsv {shape} -o model{at}")["result"]
        figures.add((result["test_perplexity"], result["coherence"]))
        weft(f"run lda new.tsv --model model0 {shape} -o out{at}")
        assert folder(f"out{at}") == folder("out0")
    assert len(figures) == 1


def likeliest_topics():
    rows = sorted(rows_of("out/document-topics.tsv"), key=lambda row: float(row[2]))
    return {document: topic for document, topic, _ in rows}


@pytest.mark.parametrize("kept", [None, ["topics.tsv", "_manifest.tsv"], ["topics.tsv"]], ids=["now", "v2", "v1"])
def test_a_kept_model_of_each_version_infers_topics_of_texts(kept):
    shutil.copytree(KEPT, "model")
    if kept:
        manifest = Path("model/_manifest.tsv")
        manifest.write_text("".join(line for line in manifest.read_text().splitlines(True) if "-" not in line))
        for name in set(os.listdir("model")) - set(kept):
            os.remove(f"model/{name}")
    Path("new.txt").write_text("The SHIP is in port\nFresh bread from the oven\n")
    stats = stats_of("run lda new.txt --model model -o out")
    assert likeliest_topics() == {"1": "1", "2": "0"} and stats["result"]["unseen"] == 1
    assert ["does not have its priors" in warning for warning in stats["warnings"]] == [True] * bool(kept)


def test_a_model_keeps_the_common_words_that_it_was_trained_with():
    Path("texts").mkdir()
    Path("texts/a.txt").write_text("the cat and the dog")
    Path("texts/b.txt").write_text("the bird")
    Path("stop.txt").write_text("dog\n")
    assert stats_of("run lda texts --stop-words stop.txt --test texts -o model")["result"]["test_tokens"] == 6
    assert stats_of("run lda texts --model model")["result"] == {"documents": 2, "tokens": 6, "unseen": 1}


def test_documents_of_mostly_unknown_words_get_a_warning():
    Path("new.ldac").write_text("2 0:1 1:5\n")
    Path("words.txt").write_text("ship\nzebra\n")
    assert "5 of the 6 tokens" in weft(f"run lda new.ldac --model {KEPT} --vocabulary words.txt").stderr


def test_numbered_words_go_by_their_vocabulary():
    Path("new.ldac").write_text("1 0:3\n2 1:2 2:1\n")
    Path("words.txt").write_text("ship\nbread\nzebra\n")
    assert "--vocabulary" in weft(f"run lda new.ldac --model {KEPT}", exit_code=2).stderr
    result = stats_of(f"run lda new.ldac --model {KEPT} --vocabulary words.txt --test new.ldac -o out")["result"]
    assert likeliest_topics() == {"0": "1", "1": "0"} and result["unseen"] == result["test_unseen"] == 1


@pytest.mark.parametrize("flags, edited, cause", [
    ("--model absent", None, "there is no topics.tsv"),
    ("--model model --iterations 3", None, "leave --iterations out"),
    ("--model model", "topics.tsv", "topics.tsv: it has"),
    ("--model model", "topic-settings.tsv", "topic-settings.tsv: it has"),
    ("--model model --test other.txt", None, "other.txt: the model has none of its words"),
    ("--test other.txt", None, "other.txt: the input has none of its words"),
    ("--test absent.txt", None, "absent.txt")])
def test_bad_input_leaves_no_output(flags, edited, cause):
    shutil.copytree(KEPT, "model")
    if edited:
        Path("model", edited).write_text(Path("model", edited).read_text()[:-3])
    Path("new.txt").write_text("ship and bread\n")
    Path("other.txt").write_text("zebra and okapi\n")
    assert cause in weft(f"run lda new.txt {flags} -o out --workers 2", exit_code=2).stderr
    assert not Path("out").exists()


def test_the_model_is_not_written_over():
    shutil.copytree(KEPT, "model")
    Path("new.txt").write_text("ship and bread\n")
    assert "would be overwritten" in weft("run lda new.txt --model model -o model", exit_code=2).stderr
    assert folder("model") == folder(KEPT)
