"""What recommend gives for new users, for an item and with titles, against dense linear algebra."""
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from commands import stats_of, weft
from learning import SHAPES, items_as_of_the_latest_time, rows_of, vectors, write_choices, write_rows

HERE = Path(__file__).resolve().parent
NEW = [("0", 5), ("3", 4), ("3", 2), ("7", 1), ("12", 5)]


def scores_of_new_user(flags=""):
    write_rows("new.csv", [("item", "user", "rating"), *((item, "me", r) for item, r in [*NEW, ("odd", 3)])], ",")
    stats = stats_of(f"run recommend model --ratings new.csv --top 99 -o best.tsv {flags}")
    assert stats["result"] == {"users": 1, "unseen": 1} and "1 of its 6 rows" in " ".join(stats["warnings"])
    return {item: float(score) for _, item, score in rows_of("best.tsv")}


def scores_under(user):
    mean = vectors("model/model.tsv")["mean"][0]
    return {name: mean + user[0] + own[0] + own[1:] @ user[1:]
            for name, own in items_as_of_the_latest_time().items() if name not in dict(NEW)}


def regression():
    items, mean = items_as_of_the_latest_time(), vectors("model/model.tsv")["mean"][0]
    return np.array([[1, *items[item][1:]] for item, _ in NEW]), np.array([r - mean - items[i][0] for i, r in NEW])


@pytest.mark.parametrize("program", ["als", "sgd"])
def test_a_new_user_solves_the_ridge_regression_of_training(program):
    unit = np.std([row[2] for row in write_choices()])
    weft(f"run {program} all.tsv --rank 3 --lambda 0.1 --prior 0.5 -o model")
    rows, targets = regression()
    user = np.linalg.solve(rows.T @ rows + np.diag([0.4 * 0.5] + [(0.1 * 5 + 0.5) * unit] * 3), rows.T @ targets)
    assert scores_of_new_user("--workers 2") == pytest.approx(scores_under(user), abs=1e-3)


def test_a_new_user_of_nmf_has_the_best_factors_that_are_not_negative():
    ratings = [row[2] for row in write_choices()]
    weft("run nmf all.tsv --rank 3 --lambda 0.01 --prior 0.05 -o model")
    rows, targets = regression()
    rows, penalty = rows[:, 1:], (0.01 * 5 + 0.05) * np.std(ratings)
    system, side = rows.T @ rows + penalty * np.eye(3), rows.T @ targets + penalty * np.sqrt(np.mean(ratings) / 3)
    user = np.zeros(3)
    for _ in range(20000):
        user = np.maximum(0, user + (side - system @ user) / np.trace(system))
    assert scores_of_new_user() == pytest.approx(scores_under([0, *user]), abs=5e-3)


def test_a_new_user_of_bptf_is_drawn_towards_the_population():
    unit = np.std([row[2] for row in write_choices()])
    weft("run bptf all.tsv --rank 3 --iterations 8 --time-bins 2 -o model")
    rows, targets = regression()
    scales = np.sqrt([1, unit, unit, unit])
    penalty = np.array([row[1:] for row in rows_of("model/fitting.tsv") if row[0] == "penalty"], float)
    penalty *= np.outer(scales, scales)
    pull = penalty @ vectors("model/model.tsv")["unseen_user"]
    user = np.linalg.solve(rows.T @ rows + penalty, rows.T @ targets + pull)
    assert scores_of_new_user() == pytest.approx(scores_under(user), abs=1e-3)


def test_a_new_user_of_implicit_als_solves_its_regression_over_all_items():
    usual = np.mean([row[2] for row in write_choices()])
    weft("run als --implicit all.tsv --rank 3 --lambda 0.1 --prior 2 --confidence 5 -o model")
    items = vectors("model/items.tsv")
    rows = np.array(list(items.values()))[:, 1:]
    counts = np.array([sum(count for item, count in NEW if item == name) for name in items])
    weighted = rows.T * (1 + 5 * np.log2(1 + counts / usual))
    user = np.linalg.solve(weighted @ rows + (0.1 * 4 + 2) * np.eye(3), weighted @ (counts > 0))
    assert scores_of_new_user() == pytest.approx(scores_under([0, *user]), abs=1e-4)


def test_workers_threads_and_cut_change_no_bit_of_new_users_lists():
    write_choices()
    weft("run als --implicit all.tsv --rank 3 -o model")
    assert len({weft(f"run recommend model --ratings all.tsv {shape} -o -").stdout for shape in SHAPES}) == 1


def test_the_options_of_an_input_apply_to_the_new_ratings_and_a_user_of_unknown_items_is_a_newcomer():
    write_choices()
    weft("run als --implicit all.tsv --rank 3 -o model")
    write_rows("new.tsv", [(3, "ann", 5), (4, "ann", 1), ("odd", "bob", 5)])
    write_rows("ann.tsv", [("ann", 3, 5)])
    lists = [weft(f"run recommend model {flags} -o -").stdout.splitlines()[1:] for flags in (
        "--ratings new.tsv --columns 2,1,3 --where '$3 > 1'", "--ratings ann.tsv", "--user bob",
        "--ratings new.tsv --columns 2,1,3 --user bob")]
    assert lists[0] == lists[1] + lists[2] and lists[3] == lists[2]


@pytest.mark.parametrize("program", ["als", "als --implicit", "nmf"])
def test_a_model_without_its_fitting_serves_nearly_the_same_with_a_warning(program):
    write_choices()
    weft(f"run {program} all.tsv --rank 3 -o model")
    exact = scores_of_new_user()
    os.remove("model/fitting.tsv")
    assert "fitting.tsv: it is missing" in weft("run recommend model", exit_code=2).stderr
    manifest = Path("model/_manifest.tsv")
    manifest.write_text("".join(line for line in manifest.read_text().splitlines(True) if "fitting" not in line))
    assert scores_of_new_user() == pytest.approx(exact, abs=0.1)
    assert "does not say how it was trained" in Path("stats.json").read_text()


@pytest.mark.parametrize("kept, is_guessed", [
    ("samples/model-v1", True), ("samples/model-v2", True),
    ("release-0.1/stored/timed-model", True), ("samples/model-v2-fitting", False)])
def test_each_kept_model_serves_a_new_user_and_similar_items(kept, is_guessed):
    write_rows("new.tsv", [("me", "Heat", 3)])
    others = set(vectors(HERE / kept / "items.tsv")) - {"Heat"}
    for flags in "--like Heat", "--ratings new.tsv":
        errors = weft(f"run recommend {HERE / kept} {flags} -o best.tsv").stderr
        assert {row[1] for row in rows_of("best.tsv")} == others
    assert ("does not say how" in errors) == is_guessed


@pytest.mark.parametrize("program, place", [("als --implicit", "--workers 3"), ("bptf --iterations 8", "")])
def test_like_lists_the_items_of_highest_cosine(program, place):
    write_choices()
    weft(f"run {program} all.tsv --rank 3 -o model")
    weft(f"run recommend model --like 4 --top 5 -o like.csv {place}")
    units = {name: own[1:] / np.linalg.norm(own[1:]) for name, own in items_as_of_the_latest_time().items()}
    cosines = sorted(((own @ units["4"], name) for name, own in units.items() if name != "4"), reverse=True)[:5]
    header, *rows = (line.split(",") for line in Path("like.csv").read_text().splitlines())
    assert header == ["item", "other", "score"] and [row[:2] for row in rows] == [["4", name] for _, name in cosines]
    assert [float(row[2]) for row in rows] == pytest.approx([cosine for cosine, _ in cosines], abs=1e-5)


@pytest.fixture
def three_films():
    write_rows("in.tsv", [("ann", 1, 5), ("bob", 2, 3), ("bob", 3, 4)])
    weft("run als --implicit in.tsv --rank 1 --iterations 1 -o model")


TITLES = {"1": "Léon, Up", "2": "007", "3": 'The "Cats" (1998)'}


@pytest.mark.parametrize("text, encoding", [
    ('movieId,title,genres\r\n1,"Léon, Up",A|B\r\n2,007,A|B\r\n3,"The ""Cats"" (1998)",A|B\r\n9,Other,A\r\n',
     "utf-8-sig"),
    ('1|Léon, Up|01-Jan-1995||0|1\n2|007|01-Jan-1995||1|0\n3|The "Cats" (1998)|01-Jan-1995||1|1\n', "latin-1"),
    ('1::Léon, Up::A|B\n2::007::A\n3::The "Cats" (1998)::B\n', "utf-8"),
    ('1,1994,Léon, Up\n2,1962,007\n3,1998,The "Cats" (1998)\n', "utf-8"),
    ('Films\n\nGenre;Name;ID\nA;"Léon,\nUp";1\nB;007;2\n;;\nC;"The \\"Cats\\" (1998)";3\n', "utf-16"),
    ('\titem_id\ttitle\n1\t3.0\tThe "Cats" (1998)\n2\t1\tLéon, Up\n3\t2\t007\n', "utf-8"),
], ids=["movies.csv", "u.item", "movies.dat", "netflix", "spreadsheet", "pandas"])
def test_each_form_of_table_gives_the_same_titles(three_films, text, encoding):
    Path("titles.txt").write_bytes(text.encode(encoding))
    assert stats_of("run recommend model --titles titles.txt -o best.tsv --workers 2")["warnings"] == []
    assert {row[1]: row[3] for row in rows_of("best.tsv")} == TITLES


def test_a_title_stays_text_may_be_missing_and_may_name_the_item_to_match(three_films):
    Path("titles.csv").write_text("id,title\n1,=1+1\n2,A\x1b[2J\n")
    errors = weft("run recommend model --titles titles.csv --like =1+1 -o like.tsv").stderr
    assert "no title for 1 of the model's 3 items" in errors
    assert {(row[0], row[1], row[3]) for row in rows_of("like.tsv")} == {("1", "2", "A [2J"), ("1", "3", "")}
    weft("run recommend model --titles titles.csv --user bob -o best.csv")
    assert Path("best.csv").read_text().endswith(",'=1+1\n")


@pytest.mark.parametrize("flags, text, cause", [
    ("--titles", "id,title\n7,Up\n", "side.csv: no row has both"), ("--titles", "", "side.csv: no row has both"),
    ("--titles", "id,title\n1,Up\n1,Jaws\n", 'side.csv:3: a second title for "1"'),
    ("--like Up --titles", "1,Up\n2,Up\n", "several items have the title"),
    ("--like 9 --titles", "1,Up\n", 'no item "9"'),
    ("--like 1 --ratings", "me,1,1\n", "leave --user and --ratings out"),
    ("--ratings", "me,9,1\n", "none of its items"),
    ("--ratings", "me,1,1\nme,2,-1\n", "side.csv:2"), ("--ratings", "me,1,1e30\n", "past 1e15")])
def test_bad_input_leaves_no_list(three_films, flags, text, cause):
    Path("side.csv").write_text(text)
    assert cause in weft(f"run recommend model {flags} side.csv -o best.tsv --workers 2", exit_code=2).stderr
    assert not Path("best.tsv").exists()


def test_ids_that_a_table_quotes_come_back_as_they_were():
    Path("in.csv").write_text('user,item,rating\nann,"""Cats"" II",5\nbob,Up,3\n')
    weft("run als in.csv --rank 1 -o model")
    weft("run recommend model --like Up -o like.csv")
    assert 'Up,"""Cats"" II",' in Path("like.csv").read_text()


def test_a_model_of_ratings_needs_ratings_and_warns_of_another_scale():
    shutil.copytree(HERE / "samples/model-v2", "model")
    write_rows("bare.tsv", [("me", "Heat")])
    assert "bare.tsv" in weft("run recommend model --ratings bare.tsv", exit_code=2).stderr
    write_rows("wide.tsv", [("me", "Heat", 90)])
    assert "its ratings run from 90 to 90" in weft("run recommend model --ratings wide.tsv").stderr


def test_a_new_user_whose_counts_are_zero_gets_the_newcomers_list():
    write_rows("train.tsv", [(user, item, 1) for user in range(20) for item in range(1 + user % 7)])
    weft("run als train.tsv --implicit --rank 2 -o model")
    write_rows("new.tsv", [("me", 6, 0)])
    weft("run recommend model --ratings new.tsv --top 2 -o mine.tsv")
    weft("run recommend model --user me --top 2 -o newcomer.tsv")
    assert rows_of("mine.tsv") == rows_of("newcomer.tsv")
