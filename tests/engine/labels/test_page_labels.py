from dataclasses import replace

import pytest

from drawing import typeset
from letters import LABELS, label_letter, letter
from projects import add_page
from reports import extract
from scanward.errors import ScanwardError
from scanward.formats.models.label_model import read_edited_labeller
from scanward.labels.logic import STRONGEST, Side, Situation
from scanward.project import Project
from scanward.workflows.demo import letters as labels_demo
from scanward.workflows.demo.pages import add_demo_pages
from scanward.workflows.labels import models as labels_models
from scanward.workflows.labels.label_set import CLINICAL_LETTER, save_labels
from scanward.workflows.labels.pages import MODEL_NAME, BlockLabelling, decide_labels, label_set
from scanward.workflows.models import forget_lessons
from scanward.workflows.structure.pages import merge_blocks, page_structure, split_block


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


@pytest.fixture
def labelling(project):
    return BlockLabelling(project)


@pytest.fixture
def keys(project):
    return [add_page(project, f"{number}.png", letter(number)) for number in range(3)]


def labels(project, labelling, key):
    return labelling.page_labels(key, page_structure(project, key))


def decided(project, labelling, key):
    return [one.label if one.decided else "" for one in labels(project, labelling, key)]


def test_one_labelled_page_proposes_for_the_next_until_it_is_undone(project, labelling, keys):
    assert not labelling.retrain()
    label_letter(project, keys[0])
    assert (labelling.retrain(), labelling.retrain()) == (True, False)
    assert [(one.label, one.decided) for one in labels(project, labelling, keys[1])] == [
        (label, False) for label in LABELS
    ]
    project.decisions.undo()
    assert labelling.retrain()
    assert {one.label for one in labels(project, labelling, keys[1])} == {""}


def test_a_label_that_is_probably_wrong_is_not_proposed(project, labelling):
    keys = [add_page(project, f"{name}.png", letter(0)) for name in "abcd"]
    for key, name in zip(keys, ("other", "conclusion", "findings"), strict=False):
        decide_labels(project, key, page_structure(project, key), dict(enumerate([*LABELS[:3], name, LABELS[4]])))
    labelling.retrain()
    found = labels(project, labelling, keys[3])
    assert [one.label for one in found] == [*LABELS[:3], "", LABELS[4]]
    assert "best guess" in found[3].reason


def test_forms_get_proposals_once_one_of_them_is_labelled(project, labelling, keys):
    forms = [add_page(project, f"{rate}.png", typeset(f"Heart rate {rate} bpm")) for rate in (70, 80)]
    project.templates.save("ecg", 'source struct ecg { "Heart rate"; int rate; "bpm"; }')
    extract(project)
    label_letter(project, keys[0])
    labelling.retrain()
    assert [(one.label, "“ecg” forms" in one.reason) for one in labels(project, labelling, forms[1])] == [("", True)]
    decide_labels(project, forms[0], page_structure(project, forms[0]), {0: "other"})
    labelling.retrain()
    assert [one.label for one in labels(project, labelling, forms[1])] == ["other"]


def test_labels_outlive_reading_again_splitting_and_merging(project, labelling, keys):
    label_letter(project, keys[0])
    page = letter(0)
    project.pages.store_reading(
        keys[0], replace(page, words=tuple(replace(w, box=w.box.moved(2, 1)) for w in page.words))
    )
    assert decided(project, labelling, keys[0]) == list(LABELS)
    structure = page_structure(project, keys[0])
    structure = split_block(project, keys[0], structure, 0, structure.blocks[0].lines[0])
    assert decided(project, labelling, keys[0]) == ["letterhead", *LABELS]
    decide_labels(project, keys[0], structure, {1: ""})
    assert decided(project, labelling, keys[0])[:2] == ["letterhead", ""]
    merge_blocks(project, keys[0], structure, [3, 4])
    assert decided(project, labelling, keys[0])[2:] == ["patient", "", "signature"]


def test_blocks_follow_a_renamed_label_and_regain_a_removed_one(project, labelling, keys):
    label_letter(project, keys[0])
    save_labels(project, ["head", "patient"], {}, {"letterhead": "head"})
    assert decided(project, labelling, keys[0]) == ["head", "patient", "", "", ""]
    project.decisions.undo()
    assert (label_set(project), decided(project, labelling, keys[0])) == (CLINICAL_LETTER, list(LABELS))
    with pytest.raises(ScanwardError, match="two labels"):
        save_labels(project, ["a", "a"], {})


def test_edited_rules_overturn_a_doubtful_label_without_retraining(project, labelling):
    keys = [add_page(project, f"{name}.png", letter(0)) for name in "abc"]
    label_letter(project, keys[0])
    decide_labels(
        project, keys[1], page_structure(project, keys[1]), dict(enumerate([*LABELS[:3], "other", LABELS[4]]))
    )
    labelling.retrain()
    for favoured, barred in (("other", "conclusion"), ("conclusion", "other")):
        gains = {favoured: STRONGEST, barred: -STRONGEST}
        around = {Side.BEFORE: "findings", Side.AFTER: "signature"}
        edits = {Situation(label, *place): gain for label, gain in gains.items() for place in around.items()}
        save_labels(project, CLINICAL_LETTER, edits)
        assert labels(project, labelling, keys[2])[3].label == favoured
    assert not labelling.retrain()


def test_a_deleted_document_leaves_the_model_and_a_damaged_model_is_rebuilt(project, labelling, keys):
    label_letter(project, keys[0])
    labelling.retrain()
    folder = project.folder
    (project.model_path(MODEL_NAME) / "ensemble.npz").write_bytes(b"")
    project.close()
    with Project.open(folder) as reopened:
        afresh = BlockLabelling(reopened)
        assert afresh.current_model() is None
        assert afresh.retrain()
        reopened.delete_documents([keys[0].document])
        assert afresh.current_model() is None


def test_the_model_reports_exports_and_forgets_lessons(project, labelling, keys, tmp_path):
    (model,) = labels_models.models(project, labelling)
    with pytest.raises(ScanwardError, match="No block has a label"):
        model.export(tmp_path / "model")
    for key in keys[:2]:
        label_letter(project, key)
    report = model.report()
    assert (report.learned_from, report.curve.points) == ("10 labelled blocks on 2 pages", ((1, 1.0),))
    assert report.score.startswith("100.0%")
    assert "Single tree" in report.details
    model.export(tmp_path / "model")
    assert set(read_edited_labeller(tmp_path / "model").labels) == set(LABELS)
    forget_lessons(project, report.lessons[:1])
    assert (decided(project, labelling, keys[0]), decided(project, labelling, keys[1])) == (list(LABELS), list(LABELS))
    assert (model.report().learned_from, len(model.report().lessons)) == ("5 labelled blocks on 1 page", 1)


def test_the_demos_letters_come_labelled_and_its_model_labels_the_rest(project, labelling):
    pages = add_demo_pages(project, "letter")
    labels_demo.add_block_labels(project, pages)
    to_do = [page for page in pages if not any(decided(project, labelling, page.key))]
    assert len(to_do) == 2
    for page in to_do:
        found = labels(project, labelling, page.key)
        assert {one.label for one in found} == set(CLINICAL_LETTER)
        assert sum(one.reason.startswith("If ") for one in found) > len(found) / 2
