"""Precision, recall and NDCG of the recommenders' lists, and splits of their input, against plain counting."""
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pytest

from commands import files_here, stats_of, weft
from learning import SHAPES, folder, items_as_of_the_latest_time, rows_of, vectors, write_choices, write_rows

PROGRAMS = ["als", "als --implicit", "sgd", "nmf", "bptf --iterations 8"]
SPLITS = ["random", "latest", "latest-per-user"]
SMALL = "--rank 3 --prior 1"
CRASH = "--sim c5n --workers 3 --snapshot-dir snaps --snapshot-every 50us --fault crash:worker=1,during=snapshot2"


def result_of(arguments):
    return stats_of(f"run {arguments}")["result"]


def items_by_user(rows):
    items = defaultdict(set)
    for user, item, *_ in rows:
        items[str(user)].add(str(item))
    return items


def expected_figures(train, test, top):
    users, items, model = vectors("model/users.tsv"), items_as_of_the_latest_time(), vectors("model/model.tsv")
    rated, chosen = items_by_user(train), items_by_user(test)
    popularity = Counter(item for own in rated.values() for item in own)
    gains = 1 / np.log2(np.arange(top) + 2)
    figures = Counter(test_users=len(chosen))
    for user, wanted in chosen.items():
        factors = users.get(user, model["unseen_user"])[1:]
        predicted = {item: own[0] + own[1:] @ factors for item, own in items.items()}
        for prefix, scores in ("", predicted), ("popularity_", popularity):
            listed = sorted((item for item in items if item not in rated[user]), key=lambda item: -scores[item])[:top]
            hits = np.array([item in wanted for item in listed])
            figures[f"{prefix}precision_at_{top}"] += hits.sum() / top / len(chosen)
            figures[f"{prefix}recall_at_{top}"] += hits.sum() / len(wanted) / len(chosen)
            figures[f"{prefix}ndcg_at_{top}"] += gains[:len(hits)] @ hits / gains[:len(wanted)].sum() / len(chosen)
    return figures


def write_train_and_test():
    """With repeats, strangers on both sides, and a test row that training has too."""
    rows = write_choices()
    train = [row for at, row in enumerate(rows) if at % 4] + [(0, 39, 3, 0)] * 30
    test = rows[::4] + [rows[0], rows[1], ("new", 3, 4, 0), ("new", "odd", 4, 0), (5, "odd", 1, 0), (5, "even", 1, 0)]
    write_rows("train.tsv", train)
    write_rows("test.tsv", test)
    return train, test


@pytest.mark.parametrize("program, top, place", [
    *((program, 10, "--workers 3") for program in PROGRAMS), ("als --implicit", 1, "--threads 2"),
    ("als --implicit", 3, "--engine disk"), ("als", 50, SHAPES[2]), ("als", 4, "--engine locking --workers 2")])
def test_the_figures_are_those_of_the_model_that_is_written(program, top, place):
    train, test = write_train_and_test()
    result = result_of(f"{program} train.tsv --rank 3 --test test.tsv {f'--top {top}' * (top != 10)} {place} -o model")
    expected = expected_figures(train, test, top)
    assert {key: result[key] for key in expected} == pytest.approx(dict(expected), abs=1e-7)


def test_a_test_needs_no_ratings_and_a_count_of_0_is_no_choice():
    _, test = write_train_and_test()
    write_rows("bare.tsv", [row[:2] for row in test])
    write_rows("zeros.tsv", [*test, (7, 1, 0, 0), ("other", 1, 0, 0)])
    found = [result_of(f"als --implicit train.tsv {SMALL} --test {name}.tsv") for name in ("test", "bare", "zeros")]
    assert len({(result["test_users"], result["recall_at_10"]) for result in found}) == 1
    assert "test_users" not in result_of(f"als train.tsv {SMALL} --test test.tsv --top 0")


def held_out(rows):
    rated = {tuple(pair) for pair in rows_of("model/rated.tsv")}
    return [row for row in rows if (str(row[0]), str(row[1])) not in rated]


@pytest.mark.parametrize("program, split", [*zip(PROGRAMS, SPLITS * 2), ("bptf --iterations 8", "random")])
def test_a_split_gives_what_its_two_files_give(program, split):
    rows = write_choices() + [(99, 0, 3, 9000), (0, 99, 2, 9001)]
    write_rows("all.tsv", rows)
    result = result_of(f"{program} all.tsv --rank 3 --hold-out 0.25 --split {split} --workers 3 -o model")
    test = held_out(rows)
    write_rows("train.tsv", [row for row in rows if row not in test])
    write_rows("test.tsv", test)
    assert result == pytest.approx(result_of(f"{program} train.tsv --rank 3 --test test.tsv -o other"), rel=1e-9)
    assert all(folder("model")[name] == folder("other")[name] for name in ("users.tsv", "items.tsv", "fitting.tsv"))


def test_each_split_holds_out_its_own_rows():
    rows = sorted(write_choices(), key=lambda row: row[3])

    def split(flags):
        weft(f"run als all.tsv --rank 1 --iterations 1 --hold-out 0.25 {flags} --workers 2 -o model")
        return held_out(rows)

    def latest(own):
        return own[len(own) - int(len(own) / 4 + 0.5):]

    assert split("--split latest") == latest(rows)
    assert set(split("--split latest-per-user")) == {
        row for user in range(60) for row in latest([row for row in rows if row[0] == user])}
    first, second = split(""), split("--seed 5")
    assert len(first) == len(second) == len(latest(rows))
    for other in second, latest(rows):
        assert 0.15 < len(set(first) & set(other)) / len(first) < 0.35


def test_a_log_of_clicks_splits_by_the_first_date_of_each_pair():
    clicks = [("ann", "tea", 1), ("ann", "jam", 2), ("bob", "tea", 3), ("bob", "jam", 4), ("bob", "jam", 5),
              ("ann", "tea", 6)]
    write_rows("log.csv", [("user", "item", "date"), *((u, i, f"2020-01-0{day}") for u, i, day in clicks)], ",")
    result = result_of("als --implicit log.csv --hold-out 0.25 --split latest --top 1 -o model")
    assert rows_of("model/rated.tsv") == [["ann", "jam"], ["ann", "tea"], ["ann", "tea"], ["bob", "tea"]]
    assert result["precision_at_1"] == 1


@pytest.mark.parametrize("split", SPLITS)
def test_workers_threads_cut_and_a_crash_change_no_bit_of_a_split(split):
    write_rows("named.tsv", [(f"u{user}", f"i{item}", *rest) for user, item, *rest in write_choices()])
    figures = set()
    for at, shape in enumerate([*SHAPES, CRASH]):
        stats = stats_of(f"run als --implicit named.tsv {SMALL} --hold-out 0.3 --split {split} {shape} -o model{at}")
        figures.add(tuple(value for key, value in stats["result"].items() if "rmse" not in key))
        assert folder(f"model{at}") == folder("model0")
    assert len(figures) == 1 and stats["recoveries"] == 1


def test_lists_that_lose_to_popularity_are_warned_of_in_training_and_in_serving():
    random = np.random.default_rng(7)
    pairs = np.argwhere(random.random((80, 60)) < 4 / (4 + np.arange(60)))
    write_rows("all.tsv", [(user, item, 2 + 3 * (item > 30)) for user, item in pairs])
    for flags, cause in ("--hold-out 0.2", "the most popular items"), ("", "ranks by predicted rating"):
        trained = stats_of(f"run als all.tsv {SMALL} {flags} -o model")["warnings"]
        [served] = stats_of("run recommend model")["warnings"]
        assert cause in served and "--implicit" in served and trained == [served] * bool(flags)


def test_implicit_als_beats_popularity_without_a_warning():
    write_choices()
    stats = stats_of(f"run als --implicit all.tsv {SMALL} --hold-out 0.2 -o model")
    assert stats["result"]["ndcg_at_10"] > 2 * stats["result"]["popularity_ndcg_at_10"]
    assert stats["warnings"] == stats_of("run recommend model")["warnings"] == []


def test_check_finds_nothing_in_a_split():
    assert "Violations: 0." in weft("check als --implicit --rank 2 --iterations 2 --hold-out 0.3 --seeds 12").stdout


@pytest.mark.parametrize("flags, cause", [
    ("--hold-out 20", "--hold-out must be from 0 to 0.99"), ("--hold-out 0.01", "leaves no row to test on"),
    ("--hold-out 0.5 --split latest", "--split needs times"), ("--split latest", "--split needs a share"),
    ("--hold-out 0.5 --split time", "latest-per-user"), ("--hold-out 0.5 --test in.txt", "not both"),
    ("--hold-out 0.5 --engine disk", "give --test")])
def test_a_split_that_cannot_work_leaves_no_model(flags, cause):
    Path("in.txt").write_text("1 1 2\n1 2 3\n2 1 4\n")
    assert cause in weft(f"run als in.txt {flags} -o model", exit_code=2).stderr
    assert files_here() == ["g.txt", "in.txt"]
