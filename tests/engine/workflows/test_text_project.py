from dataclasses import replace

import pytest

from case_notes import SENTENCES, notes
from drawing import printed, typeset
from projects import add_page
from reports import extract
from scanward.correction.grades import Grade
from scanward.correction.lstm import checkpoint
from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.workflows.columns.pages import label_page, page_columns
from scanward.workflows.export.projects import export_project
from scanward.workflows.models import forget_lessons
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward.workflows.text import denoiser as text_denoiser
from scanward.workflows.text import review as text_review
from scanward.workflows.text.files import load_corrector
from scanward.workflows.text.models import models
from scanward.workflows.text.pages import corrected_columns, corrected_page
from scanward.workflows.text.refresh import TextCorrection
from scanward.workflows.text.search import search
from scanward.workflows.text.sources import TextRole, add_sources
from scanward.workflows.words import replace_words

LETTER = """The biopsv showed chronic inflammation. Her symp-
toms improved inthe hospital. There was
swelling of the nght ankle."""
CORRECTED = """The biopsy showed chronic inflammation. Her symptoms
improved in the hospital. There was
swelling of the nght ankle."""


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        (tmp_path / "clean.txt").write_text(notes(), encoding="utf-8")
        add_sources(project, TextRole.CLEAN, [tmp_path / "clean.txt"])
        yield project


@pytest.fixture
def correction(project):
    return TextCorrection(project)


def add(project, correction, text, name="a.png"):
    key = add_page(project, name, typeset(text))
    correction.update()
    return key


def answer(project, verdict, text=""):
    queue = project.questions
    question = queue.next()
    return record_answers(project, [Answer(question, verdict, text)])


def test_sure_corrections_are_kept_apart_and_exported(project, correction, tmp_path):
    key = add(project, correction, LETTER)
    assert (project.pages.page(key).text, project.decisions.history("word")) == (LETTER, [])
    assert corrected_page(project, key).text == corrected_columns(project, key).text == CORRECTED
    (exported,) = export_project(project, "text", tmp_path / "out").files
    assert exported.read_text(encoding="utf-8").split() == CORRECTED.split()


def test_a_card_is_accepted_and_undone(project, correction):
    key = add(project, correction, LETTER)
    assert answer(project, Verdict.ACCEPT, "right") == "“nght” reads as “right”"
    assert (project.questions.count(), "right ankle" in corrected_page(project, key).text) == (0, True)
    project.decisions.undo()
    assert (project.questions.next().proposal, corrected_page(project, key).text) == ("right", CORRECTED)


def test_a_rejected_card_waits_with_its_reading_and_other_documents_keep_theirs(project, correction):
    key, other = add(project, correction, LETTER), add(project, correction, LETTER, "b.png")
    answer(project, Verdict.REJECT)
    correction.update()
    assert [(one.seen, one.proposal) for one in project.questions.on_page(key)] == [("nght", "nght")]
    assert [one.proposal for one in project.questions.on_page(other)] == ["right"]
    (question,) = project.questions.on_page(key)
    record_answers(project, [Answer(question, Verdict.ACCEPT, "nght")])
    assert project.questions.on_page(key) == []


def test_a_word_edit_teaches_other_pages_until_it_is_forgotten(project, correction, tmp_path):
    key, other = (
        add(project, correction, "He took Zxlpidun today"),
        add(project, correction, "and Zxlpidun again", "b.png"),
    )
    replace_words(project, key, project.pages.page(key).words[2:3], "Zolpidem")
    correction.update()
    assert corrected_page(project, other).text == "and Zolpidem again"

    (model,) = models(project, correction)
    model.export(tmp_path / "exported")
    assert load_corrector(tmp_path / "exported").knows("Zolpidem")
    forget_lessons(project, [lesson for lesson in model.report().lessons if "Zolpidem" in lesson.text])
    correction.update()
    assert corrected_page(project, other).text == "and Zxlpidun again"
    assert corrected_page(project, key).text == "He took Zolpidem today"


def test_a_word_that_a_person_settled_is_never_corrected(project, correction):
    key = add(project, correction, LETTER)
    replace_words(project, key, project.pages.page(key).words[1:2], "biopsv")
    assert corrected_page(project, key).text.startswith("The biopsv showed")


def test_deleting_a_document_removes_what_was_learned_from_it(project, correction):
    key, other = (
        add(project, correction, "He took Zxlpidun today"),
        add(project, correction, "and Zxlpidun again", "b.png"),
    )
    replace_words(project, key, project.pages.page(key).words[2:3], "Zolpidem")
    models(project, correction)[0].retrain()
    assert "Zolpidem" in corrected_page(project, other).text
    project.delete_documents([key.document])
    assert "Zolpidem" not in corrected_page(project, other).text
    correction.update()
    assert not [path for path in project.folder.rglob("*") if path.is_file() and b"olpidem" in path.read_bytes()]


def test_a_deletion_during_training_is_not_outlived_by_the_model(project, correction):
    keys = [add_page(project, f"{name}.png", typeset(f"Quillfeather was admitted. {SENTENCES[0]}")) for name in "ab"]
    checks = iter(range(100))
    correction.update(lambda: next(checks) == 3 and project.delete_documents([key.document for key in keys]))
    assert project.documents.all() == []
    assert not load_corrector(project.model_path("text")).knows("Quillfeather")


def test_two_columns_are_corrected_as_recovered(project, correction):
    key = add(project, correction, "Her symp-      The electro-\ntoms improved  cardiogram showed")
    label_page(project, key, page_columns(project, key), (2, 2), "Label", finish=True)
    correction.update()
    assert corrected_columns(project, key).text == "Her symptoms\nimproved\n\nThe electrocardiogram\nshowed"


def test_the_queue_is_not_flooded(project, correction, monkeypatch):
    monkeypatch.setattr(text_review, "MOST_WAITING", text_review.MOST_ON_PAGE)
    for name in "ab":
        add(project, correction, "On examination there was swelling of the nght ankle.\n" * 9 + notes(9), f"{name}.png")
    assert project.questions.count() == text_review.MOST_ON_PAGE


def test_pages_under_a_template_get_no_cards_and_typed_pages_no_corrections(project, correction):
    project.templates.save("vitals", 'source struct vitals { "Heart rate"; int pulse; "Sinus rhythm"; };')
    covered = add_page(project, "a.png", typeset("Heart rate 72\nSinus rhythm\n" + LETTER))
    typed = add_page(project, "b.png", replace(typeset(LETTER), reader="pdf"))
    free = add_page(project, "c.png", typeset(LETTER))
    extract(project)
    correction.update()
    asked = [
        [one.seen for one in project.questions.on_page(key) if one.source == "word"] for key in (covered, typed, free)
    ]
    assert (asked, corrected_page(project, typed).text) == ([[], [], ["nght"]], LETTER)
    assert (typed.document in correction.grades, free.document in correction.grades) == (False, True)


def test_a_partly_read_page_is_left_until_it_is_whole(project, correction):
    key = add_page(project, "a.png", typeset(LETTER))
    project.pages.store_reading(key, typeset(LETTER), partial=True)
    correction.update()
    assert (corrected_page(project, key).text, project.questions.count(), correction.grades) == (LETTER, 0, {})
    project.pages.store_reading(key, typeset(LETTER))
    correction.update()
    assert (corrected_page(project, key).text, project.questions.count()) == (CORRECTED, 1)


def test_a_doubtful_words_crop_is_read_again(project, correction):
    misread, scan = typeset("The boipsy showed chronic", confidence=0.6), printed(typeset("The biopsy showed chronic"))
    with_scan, blank = add_page(project, "a.png", misread, scan), add_page(project, "b.png", misread)
    correction.update()
    assert [corrected_page(project, key).words[1].text for key in (with_scan, blank)] == ["biopsy", "boipsy"]


def test_without_clean_text_documents_are_graded_and_corrected_and_all_outlives_closing(tmp_path):
    texts = [notes(25, 1), notes(25, 2), notes(25, 3) + LETTER, "qwv xxk jjq " * 9]
    with Project.create(tmp_path / "project") as project:
        keys = [add_page(project, f"{at}.png", typeset(text.replace(". ", ".\n"))) for at, text in enumerate(texts)]
        TextCorrection(project).update()
    with Project.open(tmp_path / "project", read_only=True) as project:
        correction = TextCorrection(project)
        correction.update()
        assert [correction.grades[key.document][0] for key in keys[::3]] == [Grade.EXCELLENT, Grade.UNUSABLE]
        assert "biopsv" not in corrected_page(project, keys[2]).text
        assert project.questions.next().proposal == "right"


def test_search_finds_words_as_read_and_as_corrected(project, correction):
    key = add(project, correction, LETTER)
    add(project, correction, "There was swelling of the ankle.", "b.png")
    for query in ("BIOPSY", "biopsv", "symptom ankle", "biopsy, chronic"):
        assert search(project, query) == [key]
    assert search(project, "right") == search(project, "biopsy fracture") == search(project, "iopsy") == []
    replace_words(project, key, project.pages.page(key).words[1:2], "scan")
    assert search(project, "biopsy") == []


@pytest.mark.needs("neural")
def test_a_denoiser_goes_on_after_a_stop_and_lasts_until_its_text_is_withdrawn(project, correction, monkeypatch):
    monkeypatch.setattr(checkpoint, "MOST_STEPS", 2)
    monkeypatch.setattr(text_denoiser, "STEPS_AT_ONCE", 1)
    key, reports = add(project, correction, LETTER), []

    def stop_half_way(done, total):
        if (done, total) == (1, 2):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        correction.use_denoiser(True, progress=stop_half_way)
    correction.update()
    assert (correction.has_denoiser, correction.denoiser_stopped_at) == (False, 0.5)
    correction.use_denoiser(True, progress=lambda *report: reports.append(report))
    assert reports[:2] == [(1, 2), (2, 2)]
    correction.update(retrain=True)
    assert correction.has_denoiser
    assert load_corrector(project.model_path("text")).denoiser
    assert corrected_page(project, key).text == CORRECTED
    project.decisions.undo()
    correction.update()
    assert not correction.has_denoiser
    assert not (project.model_path("text") / "denoiser.onnx").exists()
    with pytest.raises(ScanwardError, match="learns from clean text"):
        correction.use_denoiser(True)
