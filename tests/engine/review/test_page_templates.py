"""Which template a page has after the templates have changed."""

import pytest

from reports import TEMPLATE, decide, extract, fill, page_values, report, save, value
from scanward.project import Project
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.records.arranging import choose_template

SHORT = 'source struct short { "Resting report"; "Pulse"; int pulse; };'
SPOILT = TEMPLATE.replace('"Resting report";', '"Resting report"; "Exercise tolerance"; "Supervising doctor";')
HOPELESS = SPOILT.replace('"Exercise', '"Treadmill protocol"; "Recovery period"; "Reason for stopping"; "Exercise')


@pytest.fixture
def pages(project):
    """Two reports, of which the first has a decision. A second template fits them less well."""
    project.templates.save("short", SHORT)
    decided, untouched = fill(project, report(interval="15o"), report())
    decide(project, decided, "interval", "150")
    return decided, untouched


def templates(project, keys):
    return [page_values(project, key).template for key in keys]


def changes(project):
    return {key: earlier.name for key, earlier in project.proposals.changed_templates().items()}


def choose(project, key, name):
    choose_template(project, {key: project.records.templates().usable[name]})
    extract(project)


def test_a_page_with_decisions_keeps_its_template_and_another_page_shows_its_change(project, pages):
    decided, untouched = pages
    save(project, SPOILT)
    assert templates(project, pages) == ["report", "short"]
    assert value(project, decided, "interval").status == "corrected"
    assert "“short” fits the page better" in page_values(project, decided).reason
    project.close()
    with Project.open(project.folder) as again:
        assert extract(again) == []
        assert changes(again) == {untouched: "report"}
        again.reviewer = project.reviewer
        again.decisions.undo()
        extract(again)
        assert (templates(again, pages), changes(again)) == (["report", "report"], {})


def test_a_kept_template_that_no_longer_fits_trusts_nothing(project, pages):
    save(project, HOPELESS)
    assert value(project, pages[0], "interval").status == "corrected"
    assert value(project, pages[0], "pulse").status == "review"
    assert "does not fit its template" in value(project, pages[0], "pulse").reason


def test_a_template_is_kept_through_renamings_even_if_another_takes_its_name(project, pages):
    project.templates.save("draft", TEMPLATE.replace("struct report", "struct draft"), replaces="report")
    project.templates.save("ecg", SPOILT.replace("struct report", "struct ecg"), replaces="draft")
    project.templates.save("report", SHORT.replace("struct short", "struct report"), replaces="short")
    extract(project)
    assert templates(project, pages) == ["ecg", "report"]
    assert list(changes(project)) == [pages[1]]


def test_renaming_alone_is_no_change(project, pages):
    project.templates.save("ecg", TEMPLATE.replace("struct report", "struct ecg"), replaces="report")
    extract(project)
    assert (templates(project, pages), changes(project)) == (["ecg", "ecg"], {})


def test_a_mistake_in_the_kept_template_does_not_hand_the_page_to_another(project, pages):
    save(project, "source struct report {")
    assert page_values(project, pages[0]).reason == "the template report has a mistake"
    save(project, TEMPLATE)
    assert (templates(project, pages), changes(project)) == (["report", "report"], {})


def test_deleting_the_template_frees_its_pages_and_shows_that(project, pages):
    project.templates.delete("report")
    extract(project)
    assert (templates(project, pages), changes(project)) == (["short", "short"], dict.fromkeys(pages, "report"))
    project.proposals.accept_changed_templates(pages)
    project.records.rebuild()
    assert changes(project) == {}


def test_a_person_can_say_otherwise_and_undo_that(project, pages):
    choose(project, pages[0], "short")
    assert (templates(project, pages), changes(project)) == (["short", "report"], {})
    project.decisions.undo()
    extract(project)
    assert value(project, pages[0], "interval").status == "corrected"


def test_choosing_between_two_equal_templates_settles_the_doubt(project):
    project.templates.save("twin", TEMPLATE.replace("struct report", "struct twin"))
    (key,) = fill(project, report())
    assert "just as well" in value(project, key, "pulse").reason
    choose(project, key, "twin")
    assert (templates(project, [key]), value(project, key, "pulse").status) == (["twin"], "ok")


def test_a_merged_decision_brings_the_page_back_to_its_template(project, pages, tmp_path):
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        extract(copy)
        decide(copy, pages[1], "interval", "158")
    save(project, SPOILT)
    merge_copy(project, tmp_path / "copy")
    extract(project)
    assert value(project, pages[1], "interval").text == "158"


def test_a_second_reviewer_who_saw_another_template_does_not_move_a_decided_page(project, pages, tmp_path):
    save(project, SPOILT)
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy:
        extract(copy)
        decide(copy, pages[0], "pulse", "78")
    merge_copy(project, tmp_path / "copy")
    extract(project)
    assert [value(project, pages[0], field).text for field in ("pulse", "interval")] == ["78", "150"]
