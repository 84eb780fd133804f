import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pycrfsuite
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn_crfsuite.trainer import LinePerIterationTrainer

from column_pages import BODIES, collapsed, tabbed, true_splits
from scanward.columns.adjustments import LabelledLine, LabelledLines, adjusted
from scanward.columns.clusters import learn_clusters
from scanward.columns.corpus import Corpus, count
from scanward.columns.evidence import SplitEvidence
from scanward.columns.features import page_features
from scanward.columns.model import train
from scanward.columns.scores import Outcomes, score
from scanward.columns.splits import LEFT, RIGHT, Scheme, SplitPage, all_left
from scanward.columns.tokens import traits
from scanward.errors import ScanwardError
from scanward.formats.annotations.column_labels import from_tabbed
from scanward.formats.models.column_model import read_column_model, write_column_model
from scanward.workflows.columns.training import evaluate, shipped_model


def sheet(text):
    return from_tabbed(text)[0]


@given(st.integers(0, 12).flatmap(lambda length: st.tuples(st.just(length), st.integers(0, length))))
def test_each_scheme_converts_into_the_other(line):
    length, split = line
    for source, target in product(Scheme, Scheme):
        assert target.tags(length, source.split_of(source.tags(length, split))) == target.tags(length, split)


def test_sides_out_of_order_become_left_then_right():
    assert Scheme.COLID.split_of([LEFT, RIGHT, LEFT, LEFT, RIGHT, RIGHT]) == 4


def test_a_token_has_the_papers_features():
    lines = sheet("Dr Robert, 12\nsaw him").lines[:2]
    features = page_features(SplitEvidence(lines, Corpus({}, lines)), {"robert": 7})[0]
    wanted = {"token robert", "length 7", "case capital", "punctuation True", "digits False", "soundex R163"}
    assert wanted | {"speech name", "cluster 7"} <= set(features[1])
    assert any("from start 0" in name for name in features[0])
    assert any("to end 2" in name for name in features[0])


def test_tags_of_one_category_are_one_word():
    assert traits("LAST-1349").word == traits("LAST-907,").word != traits("TEL-1350").word


def test_words_that_stand_in_the_same_places_share_a_cluster():
    kinds = ["the", "a", "her"], ["liver", "kidney", "cyst", "node"], ["grew", "shrank", "bled", "hurt", "healed"]
    clusters = learn_clusters([[word for run in product(*kinds) for word in run]], clusters=3)
    assert sorted(sorted({clusters[word] for word in kind}) for kind in kinds) == [[0], [1], [2]]


def test_a_training_page_is_not_its_own_letterhead():
    page, line = sheet(tabbed()), ("Oxygen", "service")
    assert Corpus(count(page), page.lines).recurs(line, "L") == 1
    assert Corpus(count(page), page.lines, without=count(page)).recurs(line, "L") == 0


def test_the_shipped_model_tells_one_column_from_two():
    assert evaluate(shipped_model(), [sheet(tabbed(0)), sheet(tabbed(1))]).overall.f > 0.9
    single = sheet(BODIES[0]).lines
    assert shipped_model().propose(single).splits == all_left(single)


def test_columns_of_equal_width_are_found_too():
    first, second = (body.split("\n")[1:] for body in BODIES)
    page = sheet("\n".join(f"{left}\t{right}" for left, right in zip(first, second, strict=True)))
    assert evaluate(shipped_model(), [page]).overall.f > 0.9


def test_mixed_columns_are_less_certain_than_plain_prose():
    mixed, plain = sheet(collapsed()).lines, sheet(BODIES[0]).lines
    assert shipped_model().propose(mixed).certainty(mixed) < shipped_model().propose(plain).certainty(plain)


@pytest.mark.parametrize("scheme", Scheme)
def test_either_scheme_learns_a_letterhead(scheme, tmp_path):
    model = train([sheet(tabbed(0))] * 3, tmp_path / "scratch", scheme)
    assert model.propose(sheet(collapsed(1)).lines).splits[:9] == true_splits(1)[:9]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["Hôpital Sainte-Thérèse", "病院"])
def test_a_model_is_trained_saved_and_loaded_under_any_folder_name(name, tmp_path, monkeypatch):
    def train_as_on_windows(trainer, path, **options):
        """There CRFsuite's bytes of UTF-8 are taken to be in the system's code page."""
        return pycrfsuite.Trainer.train(trainer, path.encode().decode("latin-1"), **options)

    monkeypatch.setattr(LinePerIterationTrainer, "train", train_as_on_windows)
    folder, temp, working = tmp_path / name, tmp_path / "temp", Path.cwd()
    temp.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temp))
    folder.mkdir()

    write_column_model(train([sheet(tabbed(0))] * 3, folder / "scratch"), folder)

    assert read_column_model(folder).propose(sheet(collapsed(1)).lines).splits[:9] == true_splits(1)[:9]
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["columns.json"]
    assert Path.cwd() == working


def test_training_needs_two_columns(tmp_path):
    with pytest.raises(ScanwardError, match="two columns"):
        train([sheet(BODIES[0])], tmp_path / "scratch")


@given(st.lists(st.lists(st.text(min_size=1, max_size=9), max_size=9).map(tuple), max_size=6).map(tuple))
def test_any_tokens_get_a_valid_proposal(lines):
    proposal = shipped_model().propose(lines)
    SplitPage(lines, proposal.splits)
    assert all(-1e-9 <= certainty <= 1 + 1e-9 for certainty in proposal.certainties)


def test_an_unwrapped_paragraph_stays_left():
    lines = (*sheet(collapsed()).lines, ("word",) * 5000)
    assert shipped_model().propose(lines).splits[-1] == 5000


def test_scores_count_tokens_and_separators():
    scores = score([(sheet("a b\tc d\n\te f\ng h"), (3, 0, 1))])
    assert (scores.left, scores.right) == (Outcomes(3, 1, 1), Outcomes(3, 1, 1))
    assert scores.separator == Outcomes(1, 2, 1)
    assert (scores.overall.f, scores.separator.recall) == (0.75, 0.5)
    assert scores.separator.f == pytest.approx(0.4)


def test_adjustments_overrule_the_crf_only_where_pages_gave_a_reason():
    sure_all_left = np.array([0.05, 0.05, 0.9])
    taught, other = [{"a": 1.0}, {"b": 1.0}], [{"c": 1.0}, {"d": 1.0}]
    examples = LabelledLines([LabelledLine(taught, sure_all_left, 1)] * 200 + [LabelledLine(other, sure_all_left, 0)])
    adjustments = examples.learn([True] * 200 + [False])
    assert adjusted(sure_all_left, taught, adjustments).argmax() == 1
    assert adjusted(sure_all_left, other, adjustments) == pytest.approx(sure_all_left, abs=1e-3)
