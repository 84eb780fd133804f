import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from column_pages import BODIES, STAFF, collapsed, spaced, tabbed
from scanward.columns.splits import SplitPage
from scanward.formats.annotations.brat import parse_brat
from scanward.formats.annotations.column_labels import from_brat, from_tabbed, to_brat, to_conll, to_tabbed
from scanward.formats.models.column_model import read_column_model
from scanward_resources import resource

lines = st.lists(st.text("aé1😀.", min_size=1, max_size=3), max_size=4).map(tuple)
labelled = lines.flatmap(lambda line: st.tuples(st.just(line), st.integers(0, len(line))))
sheets = st.lists(labelled, min_size=1, max_size=4).map(lambda rows: SplitPage(*zip(*rows, strict=True)))


def write(folder, name, text):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@given(st.lists(sheets, min_size=1, max_size=3))
def test_labels_survive_tabs_and_brat(pages):
    assert from_tabbed(to_tabbed(pages)) == pages
    assert from_brat(parse_brat(*to_brat(pages), "a.ann")) == pages


def test_brat_may_mark_whole_columns_beside_other_spans():
    spans = "T1\tLeft 0 3\ta b\nT2\tRight 4 7\tc d\nT3\tName 8 9\te\n"
    assert from_brat(parse_brat("a b c d\ne f", spans, "a.ann"))[0].splits == (2, 2)


def test_conll_has_a_row_for_each_token_and_both_tags():
    rows = [row.split("\t") for row in to_conll(from_tabbed("Dr X\tsaw him\n\tagain")).splitlines() if row]
    assert {len(row) for row in rows} == {9}
    assert [(row[0], *row[-2:]) for row in rows[2:5]] == [
        ("X", "O", "LEFT"),
        ("saw", "SEPARATOR", "RIGHT"),
        ("him", "O", "RIGHT"),
    ]


def test_train_from_brat_then_apply_and_evaluate(scanward, tmp_path):
    labels, brat, model = write(tmp_path / "in", "a.txt", tabbed(0)), tmp_path / "brat", tmp_path / "new" / "model"
    assert scanward("columns", "convert", labels, "--to", "brat", "--out", brat).code == 0
    trained = scanward("columns", "train", brat / "a.ann", brat / "a.txt", "--model", model, "--scheme", "colsep")
    assert (trained.code, read_column_model(model).pages) == (0, 1)
    assert [path.name for path in model.iterdir()] == ["columns.json"]

    flat = write(tmp_path / "flat", "é.text", "\n" + collapsed(1) + "\n\n")
    assert scanward("columns", "apply", flat.parent, "--model", model, "--out", tmp_path / "out").code == 0
    assert (tmp_path / "out" / "é.text").read_text(encoding="utf-8") == "\n" + tabbed(1) + "\n\n"

    table = scanward("columns", "evaluate", write(tmp_path, "b.txt", tabbed(1)), "--model", model).out.splitlines()
    assert table[0].split()[-6:] == ["TP", "FP", "FN", "P", "R", "F"]
    assert table[4].split() == ["COLSEP", "ALL", "1", "Separator", "10", "0", "0", "1.000", "1.000", "1.000"]


def test_the_experiments_cross_both_schemes_with_both_corpora(scanward, tmp_path):
    for number in range(10):
        write(tmp_path, f"{number}.txt", (tabbed(number % 2), BODIES[number % 2])[number // 5])
    table = scanward("columns", "evaluate", tmp_path, "--experiments").out.splitlines()
    overall = {tuple(row.split()[:2]): float(row.split()[-1]) for row in table if "Overall" in row}
    assert len(overall) == 8
    assert overall["COLID-all", "ALL"] > overall["COLID-2", "ALL"]


def test_either_column_comes_alone_and_a_page_of_one_is_never_lost(scanward, tmp_path):
    path = write(tmp_path, "a.txt", spaced(0) + "\f" + BODIES[1])
    assert scanward("columns", "apply", path, "--to", "right").out == f"{BODIES[0]}\n\f{BODIES[1]}\n"
    assert scanward("columns", "apply", path, "--to", "left").out.split("\n")[:9] == STAFF


def test_runs_of_spaces_are_labels_only_on_request(scanward, tmp_path):
    path = write(tmp_path, "a.txt", spaced())
    assert scanward("columns", "convert", path, "--to", "tabs", "--from-spaces").out == tabbed()
    refused = scanward("columns", "train", path, "--model", tmp_path / "model")
    assert (refused.code, "--from-spaces" in refused.err) == (1, True)


def test_a_bad_file_does_not_stop_the_others_and_nothing_is_overwritten(scanward, tmp_path):
    first, second = write(tmp_path / "1", "a.txt", spaced(0)), write(tmp_path / "2", "a.txt", spaced(1))
    empty = write(tmp_path, "empty.txt", "\n")
    done = scanward("columns", "apply", tmp_path / "missing.txt", first, second, empty, "--out", tmp_path / "out")
    assert (done.code, "missing.txt" in done.err) == (1, True)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a (2).txt", "a.txt", "empty.txt"]
    assert scanward("columns", "apply", first, "--out", first.parent).code == 1
    assert first.read_text(encoding="utf-8") == spaced(0)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 99}, "newer"), ({"crfsuite": "bENSRg=="}, "damaged"), ({"gate": []}, "damaged")],
)
def test_a_bad_model_is_refused(scanward, tmp_path, change, message):
    shipped = json.loads(resource("models", "columns", "columns.json").read_text(encoding="utf-8"))
    write(tmp_path, "columns.json", json.dumps(shipped | change))
    done = scanward("columns", "apply", write(tmp_path, "a.txt", collapsed()), "--model", tmp_path)
    assert (done.code, message in done.err) == (1, True)
