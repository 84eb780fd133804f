import pytest

from column_pages import BODIES, STAFF, collapsed, spaced, tabbed, true_splits
from drawing import typeset
from projects import add_page
from reports import extract
from scanward.columns.splits import all_left
from scanward.formats.ocr_files.plain import text_to_page
from scanward.project import Project
from scanward.workflows.columns.effort import efforts
from scanward.workflows.columns.exchange import export_columns, import_labels
from scanward.workflows.columns.files import Output
from scanward.workflows.columns.learning import last_comparison, model_in_use, retrain
from scanward.workflows.columns.models import models
from scanward.workflows.columns.pages import current_model, label_page, page_columns, recovered_text
from scanward.workflows.columns.queue import renew_prelabels, waiting_pages
from scanward.workflows.columns.training import shipped_model
from scanward.workflows.models import forget_lessons
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.prose.pages import page_prose
from scanward.workflows.structure.pages import page_structure
from scanward.workflows.text.pages import corrected_columns
from scanward.workflows.text.refresh import WORK
from scanward.workflows.words import replace_words


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as created:
        yield created


def label(project, key, splits, finish=True):
    return label_page(project, key, page_columns(project, key), splits, "Label", finish=finish)


def test_labels_overrule_the_gutter_until_undone(project):
    key = add_page(project, "a.png", typeset(spaced()))
    assert recovered_text(project, key).right.text == BODIES[0]
    label(project, key, all_left(page_columns(project, key).rows.lines))
    assert recovered_text(project, key).text == collapsed().strip()
    project.decisions.undo()
    assert recovered_text(project, key).right.text == BODIES[0]


def test_correction_and_structure_follow_the_labels(project):
    key = add_page(project, "a.png", text_to_page(collapsed()))
    label(project, key, true_splits())
    assert corrected_columns(project, key).right.text == BODIES[0]
    words = " ".join(block.text for block in page_structure(project, key).blocks).split()
    assert words == " ".join([*STAFF, BODIES[0]]).split()


def sentences(project, key):
    prose = page_prose(project, ProseModels(project), key, page_structure(project, key)).prose
    return [prose.text[start:end] for start, end in prose.sentences]


@pytest.mark.parametrize("page", [text_to_page(collapsed()), typeset(spaced())], ids=["text", "scan"])
def test_sentences_are_those_of_the_recovered_columns(project, page):
    key = add_page(project, "a.png", page)
    whole = "He stopped smoking ten years ago and has never been exposed to dust at work."
    label(project, key, true_splits())
    assert whole in sentences(project, key)


@pytest.mark.parametrize("plain", [True, False])
def test_a_footer_across_both_columns_is_read_after_them(project, plain):
    footer = "Harbour Chest Clinic is a charity registered in England\nPage 1"
    page = text_to_page(f"{collapsed()}Ward 7\n\n{footer}") if plain else typeset(f"{spaced()}Ward 7\n\n{footer}")
    key = add_page(project, "a.png", page)
    lines = page_columns(project, key).rows.lines
    label(project, key, true_splits() + all_left(lines[len(true_splits()) :]))
    recovered, expected = corrected_columns(project, key), [*STAFF, "Ward 7", BODIES[0], footer]
    assert recovered.text.split() == " ".join(expected).split()
    assert recovered.left.text.endswith(footer)
    assert " ".join(block.text for block in page_structure(project, key).blocks).split() == recovered.text.split()


def test_a_form_waits_only_once_it_is_begun(project):
    form = add_page(project, "a.png", typeset("Heart rate 72 bpm"))
    letter = add_page(project, "b.png", typeset(spaced()))
    project.templates.save("ecg", 'source struct ecg { "Heart rate"; int rate; "bpm"; }')
    extract(project)
    assert list(dict(waiting_pages(project))) == [letter]
    label(project, form, (2,), finish=False)
    assert list(dict(waiting_pages(project))) == [form, letter]


def test_labels_survive_reading_again_and_word_edits(project):
    key = add_page(project, "a.png", typeset(spaced()))
    label(project, key, (0, *true_splits()[1:]))
    project.pages.store_reading(key, typeset(spaced().replace("Dr Una", "DrUna "), left=2))
    assert page_columns(project, key).splits == (0, 2, 2, *true_splits()[3:])
    replace_words(project, key, [word for word in project.pages.page(key).words if word.text == "DrUna"], "Dr Una")
    assert page_columns(project, key).splits == (0, *true_splits()[1:])
    assert page_columns(project, key).finished


def test_pages_wait_until_finished_and_half_done_ones_come_first(project):
    scan = add_page(project, "a.png", typeset(spaced()))
    text = add_page(project, "b.png", text_to_page(collapsed()))
    add_page(project, "blank.png", text_to_page("\n"))
    for _ in ("computed", "stored"):
        waiting = dict(waiting_pages(project))
        assert sorted(waiting, key=waiting.get) == [text, scan]
    label(project, scan, true_splits(), finish=False)
    label(project, text, true_splits())
    assert dict(waiting_pages(project)) == {scan: 0.0}


def test_a_finished_page_teaches_the_next_until_it_is_forgotten(project):
    first, second = (add_page(project, f"{number}.png", text_to_page(collapsed(number))) for number in (0, 1))
    before = page_columns(project, second).splits
    label(project, first, true_splits())
    label(project, first, true_splits())
    assert (retrain(project), retrain(project)) == (True, False)
    for key in (first, second):
        project.pages.mark_done(key, WORK, "corrector", project.pages.info(key).revision)
    renew_prelabels(project)
    assert project.pages.due(WORK, "corrector") == [second]
    assert before != page_columns(project, second).splits == true_splits(1)

    (model,) = models(project)
    report = model.report()
    assert "Oxygen service" in report.details
    forget_lessons(project, report.lessons)
    model.retrain()
    assert current_model(project) is shipped_model()
    assert page_columns(project, second).splits == before
    assert (page_columns(project, first).finished, page_columns(project, first).splits) == (True, true_splits())


def test_a_model_that_does_worse_on_the_projects_pages_is_not_used(project):
    keys = [add_page(project, f"{number}.png", text_to_page(collapsed(number))) for number in (0, 1)]
    as_shipped = page_columns(project, keys[1]).splits
    label(project, keys[0], true_splits())
    retrain(project)
    assert model_in_use(project).startswith("In use: your own model.")
    label(project, keys[1], as_shipped)  # It contradicts the first page.
    assert retrain(project)
    assert last_comparison(project).adapted > last_comparison(project).base
    assert current_model(project) is shipped_model()
    assert model_in_use(project).startswith("In use: the shipped model. On your 2 pages")
    assert not retrain(project)


def test_lines_count_as_clicks_where_they_end_up_other_than_proposed(project, tmp_path):
    key = add_page(project, "a.png", typeset(spaced()))
    label(project, key, (0, 0, 0, *true_splits()[3:]), finish=False)
    label(project, key, (0, 1, *true_splits()[2:]))
    (tmp_path / "new.txt").write_text(tabbed(1), encoding="utf-8")
    import_labels(project, [tmp_path / "new.txt"])
    assert efforts(project) == [(2, len(true_splits()))]


def test_a_deleted_document_leaves_the_model(project):
    key = add_page(project, "a.png", text_to_page(collapsed()))
    label(project, key, true_splits())
    retrain(project)
    project.delete_documents([key.document])
    retrain(project)
    assert not any(b"sanderling" in path.read_bytes() for path in project.folder.glob("models/**/*.json"))


def test_a_scan_goes_to_brat_and_comes_back_corrected(project, tmp_path):
    key, folder = add_page(project, "a.png", typeset(spaced())), tmp_path / "brat"
    assert list(export_columns(project, Output.BRAT, folder)) == ["a.png"]
    spans = (folder / "a.ann").read_text(encoding="utf-8").splitlines(keepends=True)
    (folder / "a.ann").write_text("".join(spans[1:]), encoding="utf-8")
    assert import_labels(project, [folder / "a.ann"]) == (1, [])
    assert page_columns(project, key).splits == (6, *true_splits()[1:])
    assert len(project.documents.all()) == 1


def test_new_labelled_text_is_added_and_only_finished_pages_are_training_data(project, tmp_path):
    add_page(project, "waiting.png", typeset(spaced(1)))
    (tmp_path / "new.txt").write_text(tabbed(), encoding="utf-8")
    (tmp_path / "lost.ann").write_text("T1\tSeparator 0 1\ta\n", encoding="utf-8")
    pages, failures = import_labels(project, [tmp_path / "lost.ann", tmp_path / "new.txt"])
    assert (pages, [failure.path.name for failure in failures]) == (1, ["lost.ann"])
    assert list(export_columns(project, Output.CONLL, tmp_path / "conll")) == ["new.txt"]
    list(export_columns(project, Output.LEFT, tmp_path / "left"))
    assert (tmp_path / "left" / "new.txt").read_text(encoding="utf-8").splitlines() == STAFF
