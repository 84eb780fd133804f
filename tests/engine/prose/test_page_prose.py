import json
from dataclasses import replace

import pytest

from letters import label_letter, letter
from projects import add_page
from scanward.project import Project
from scanward.workflows.labels.pages import BlockLabelling
from scanward.workflows.models import forget_lessons
from scanward.workflows.prose import models as prose_models
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.prose.pages import export_document, page_prose, toggle_end, toggle_name
from scanward.workflows.prose.training import load_model
from scanward.workflows.structure.pages import page_structure


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


@pytest.fixture
def trained(project):
    return ProseModels(project)


@pytest.fixture
def keys(project):
    other = letter(1, "It is better with nebul. Atrovent and rest. We stop her nebul. She agrees.")
    return add_page(project, "a.png", letter(0)), add_page(project, "b.png", other)


def shown(project, trained, key):
    return page_prose(project, trained, key, page_structure(project, key))


def ends_after(project, trained, key, word):
    prose = shown(project, trained, key).prose
    return prose.text.index(word) + len(word) in prose.ends


def names(project, trained, key):
    prose = shown(project, trained, key).prose
    return [prose.text[start:end] for start, end in prose.names]


def click_end(project, trained, key, word):
    page = shown(project, trained, key)
    return toggle_end(project, page, page.prose.text.index(word))


def select(project, trained, key, words, click=False):
    page = shown(project, trained, key)
    start = page.prose.text.index(words)
    return toggle_name(project, page, start, start + (1 if click else len(words)))


def test_a_corrected_stop_teaches_other_pages_until_it_is_undone(project, trained, keys):
    assert ends_after(project, trained, keys[1], "nebul.")
    click_end(project, trained, keys[0], "nebul.")
    assert [ends_after(project, trained, key, "nebul.") for key in keys] == [False, False]
    assert ends_after(project, trained, keys[1], "rest.")
    assert ends_after(project, trained, keys[1], "stop her nebul.")
    project.decisions.undo()
    assert [ends_after(project, trained, key, "nebul.") for key in keys] == [True, True]


def test_an_end_without_a_stop_holds_there_only_and_outlives_reading_again(project, trained, keys):
    click_end(project, trained, keys[0], "regular")
    page = letter(0)
    project.pages.store_reading(
        keys[0], replace(page, words=tuple(replace(w, box=w.box.moved(2, 1)) for w in page.words))
    )
    assert [ends_after(project, trained, key, "regular") for key in keys] == [True, False]
    click_end(project, trained, keys[0], "regular")
    assert not ends_after(project, trained, keys[0], "regular")


def test_the_last_word_of_a_paragraph_cannot_be_toggled(project, trained, keys):
    assert not click_end(project, trained, keys[0], "tablets.")
    assert not project.decisions.history("sentence end")


def test_names_are_marked_unmarked_narrowed_and_learned(project, trained, keys):
    select(project, trained, keys[0], "white tablets")
    select(project, trained, keys[0], "Owen", click=True)
    for key in keys:
        assert "white tablets" in names(project, trained, key)
        assert "Owen Wren" not in names(project, trained, key)
    select(project, trained, keys[0], "Quill")
    assert "Quill" in names(project, trained, keys[0])
    assert "Ada Quill" not in names(project, trained, keys[0])


def test_deleting_a_document_unteaches_it(project, trained, keys):
    click_end(project, trained, keys[0], "nebul.")
    assert not ends_after(project, trained, keys[1], "nebul.")
    project.delete_documents([keys[0].document])
    assert ends_after(project, trained, keys[1], "nebul.")


def test_the_model_reports_exports_and_forgets_lessons(project, trained, keys, tmp_path):
    click_end(project, trained, keys[0], "nebul.")
    click_end(project, trained, keys[0], "clear.")
    select(project, trained, keys[0], "white")
    (model,) = prose_models.models(project, trained)
    report = model.report()
    assert report.learned_from.startswith("2 sentence ends and 1 name")
    assert report.curve.points[0] == (0, 0)
    model.export(tmp_path / "model")
    assert load_model(tmp_path / "model").taught == {"white": True}
    forget_lessons(project, report.lessons)
    assert ends_after(project, trained, keys[1], "nebul.")
    assert not ends_after(project, trained, keys[0], "nebul.")


def test_the_export_has_labels_and_corrections(project, trained, keys):
    label_letter(project, keys[0])
    click_end(project, trained, keys[0], "nebul.")
    result = json.loads(export_document(project, BlockLabelling(project), trained, keys[0].document, "json"))
    assert "We gave her nebul. Ventolin at noon." in [result["text"][start:end] for start, end in result["sentences"]]
    assert result["parts"][1]["label"] == "patient"
    assert '<p label="findings"><s>' in export_document(
        project, BlockLabelling(project), trained, keys[0].document, "xml"
    )
