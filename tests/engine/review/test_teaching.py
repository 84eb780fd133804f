"""What decisions teach about a value's surroundings and place, and how trust is earned and lost."""

from dataclasses import replace

import pytest

from drawing import pixels, printed, typeset
from projects import add_page
from reports import confusions, decide, extract, fill, question, value
from scanward.errors import ScanwardError
from scanward.extraction.samples.pictures import sample_url
from scanward.extraction.teaching import applying
from scanward.page import Box
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.export.project_rows import value_rows
from scanward.workflows.models import forget_lessons
from scanward.workflows.pipeline.project_run import REREADINGS
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.lessons import teaching, template_edits
from scanward.workflows.review.lessons.models import models
from scanward.workflows.review.pointing import pointed_at
from scanward.workflows.review.verdicts import Answer, Verdict

VISIT = """
source struct report {
    "Clinic visit";
    { "Seen"; date seen; };
    { "Pulse"; int pulse; };
    { "Total"; money total; };
};
"""


@pytest.fixture(autouse=True)
def nothing_is_drawn(monkeypatch):
    monkeypatch.setattr(applying, "STILL_ASKED", 0)


def visit(seen="2024-04-03", pulse="Pulse 72", total="Total 18.00"):
    return typeset(f"Clinic visit\nSeen {seen}\n{pulse}\n{total}")


def visits(project, count=5, **lines):
    """Each line is filled in with the page's number."""
    pages = (visit(**{name: line.format(n) for name, line in lines.items()}) for n in range(1, count + 1))
    return fill(project, *pages, template=VISIT)


def confirm(project, keys, field):
    said = [decide(project, key, field, value(project, key, field).text) for key in keys]
    extract(project)
    return said[-1]


def point(project, key, field, word):
    asked = question(project, key, field)
    box = next(each.box for each in project.pages.page(key).words if each.text == word)
    text, ink = pointed_at(project, asked, Box(box.cx, box.cy, box.cx, box.cy))
    said = record_answers(project, [Answer(asked, Verdict.ACCEPT, text, pointed=ink)])
    extract(project)
    return said


SURROUNDINGS = {
    "label": ("Pulse (radial) 7{}", "“Pulse (radial)” as its label", "Add “Pulse (radial)” as a label of pulse"),
    "neighbour": ("Pulse 7{} wrist", "that “wrist” is no part of it", "Expect “wrist” after pulse"),
}


@pytest.mark.parametrize(("line", "lesson", "title"), SURROUNDINGS.values(), ids=SURROUNDINGS)
def test_surroundings_are_trusted_at_the_third_page_and_can_go_into_the_template(project, line, lesson, title):
    keys = visits(project, pulse=line)
    assert [(each.title, each.questions) for each in template_edits.edits_on_offer(project)] == [(title, 5)]
    assert "trusted after 1 more page" in confirm(project, keys[:2], "pulse")
    assert project.questions.count() == 3
    assert template_edits.edit_taught(project, question(project, keys[1], "pulse")) is None
    mark = teaching.lesson_mark(project)
    assert lesson in confirm(project, keys[2:3], "pulse")
    assert teaching.settled_since(project, mark) == 2
    later = value(project, keys[4], "pulse")
    assert (later.text, later.status) == ("75", "ok")
    assert lesson in later.reason

    edit = template_edits.edit_taught(project, question(project, keys[2], "pulse"))
    template_edits.apply_edit(project, edit)
    extract(project)
    later = value(project, keys[4], "pulse")
    assert (edit.title, later.text, later.status, later.reason) == (title, "75", "ok", "")
    assert not template_edits.edits_on_offer(project)
    with pytest.raises(ScanwardError, match="has changed"):
        template_edits.apply_edit(project, edit)


def test_one_contrary_decision_ends_the_trust_and_undo_brings_it_back(project):
    keys = visits(project, pulse="Pulse (radial) 7{}")
    confirm(project, keys[:3], "pulse")
    assert "no longer to trust" in decide(project, keys[3], "pulse", "")
    extract(project)
    assert value(project, keys[4], "pulse").status == "review"
    assert not template_edits.edits_on_offer(project)
    project.decisions.undo()
    extract(project)
    assert project.questions.count() == 0


@pytest.mark.parametrize("line", ["Pulse 7{} not valid", "Pulse 7{} - 80", "Pulse > 7{}", "Pulse 7{}?"])
def test_print_that_may_belong_to_the_value_is_always_asked_about(project, line):
    keys = visits(project, 4, pulse=line)
    confirm(project, keys[:3], "pulse")
    assert value(project, keys[3], "pulse").status == "review"


def test_a_share_of_what_lessons_trust_is_still_asked(project, monkeypatch):
    monkeypatch.setattr(applying, "STILL_ASKED", 0.5)
    keys = visits(project, 12, pulse="Pulse (radial) 7{}")
    confirm(project, keys[:3], "pulse")
    asked = list(project.questions.in_order())
    assert 0 < len(asked) < 9
    assert all("to check a lesson" in each.reason for each in asked)


def test_the_order_of_a_date_is_proposed_then_trusted_and_a_page_may_contradict_it(project):
    keys = visits(project, seen="0{}/11/2024")
    decide(project, keys[0], "seen", "2024-11-01")
    extract(project)
    assert (value(project, keys[4], "seen").value, value(project, keys[4], "seen").status) == ("2024-11-05", "review")
    confirm(project, keys[1:3], "seen")
    assert (value(project, keys[4], "seen").value, value(project, keys[4], "seen").status) == ("2024-11-05", "ok")
    (edit,) = template_edits.edits_on_offer(project)
    assert 'date("dmy")' in edit.text
    fill(project, visit(seen="11/25/2024"), template=VISIT)
    extract(project)
    assert value(project, keys[4], "seen").status == "review"


ROUNDED = "Total 18{0}.98\nRounded 18{0}.90"


def test_pointing_teaches_the_place_and_no_characters(project):
    keys = visits(project, total=ROUNDED)
    assert "beside “Rounded”" in point(project, keys[0], "total", "181.90")
    assert not confusions(project).commonest(5)
    later = value(project, keys[4], "total")
    assert (later.text, later.status) == ("185.90", "review")
    assert "185.98" in later.candidates
    confirm(project, keys[1:3], "total")
    assert (value(project, keys[4], "total").text, value(project, keys[4], "total").status) == ("185.90", "ok")
    assert [each.title for each in template_edits.edits_on_offer(project)] == ["Look for total beside “Rounded”"]


def test_a_value_that_was_pointed_at_is_exported_with_that_ink(project):
    (key,) = fill(project, visit(total="Total 181.98\nRounded 182.00"), template=VISIT)
    proposed = value(project, key, "total").box
    point(project, key, "total", "182.00")
    (exported,) = (row.value for row in value_rows(project) if row.value.field == "total")
    assert exported.text == "182.00"
    assert exported.box.cy > proposed.y1


def test_typing_a_value_that_is_printed_elsewhere_counts_as_pointing(project):
    keys = fill(project, visit(total="Total 181.98\nRounded 182.00"), visit(total="Total 9.99"), template=VISIT)
    assert "beside “Rounded”" in decide(project, keys[0], "total", "182.00")
    extract(project)
    assert not confusions(project).commonest(5)
    assert (value(project, keys[1], "total").text, value(project, keys[1], "total").status) == ("9.99", "ok")


def test_a_label_that_the_template_lacks_is_learned_from_the_typed_value(project):
    keys = visits(project, pulse="Pulse rate: 7{}")
    assert value(project, keys[4], "pulse").text == ""
    for number, key in enumerate(keys[:3], 1):
        decide(project, key, "pulse", f"7{number}")
    extract(project)
    assert (value(project, keys[4], "pulse").text, value(project, keys[4], "pulse").status) == ("75", "ok")
    assert [each.title for each in template_edits.edits_on_offer(project)] == ["Look for pulse beside “Pulse rate”"]


def test_a_value_with_no_label_is_found_again_by_its_unit(project):
    keys = visits(project, pulse="Pulse\n\n\n\n\n\n7{} bpm")
    assert "before “bpm”" in point(project, keys[0], "pulse", "71")
    assert value(project, keys[4], "pulse").text == "75"


def test_trust_is_listed_among_the_models_and_can_be_withdrawn(project, tmp_path):
    keys = visits(project, pulse="Pulse 7{} wrist")
    confirm(project, keys[:4], "pulse")
    model = next(each for each in models(project) if each.name == "Trust: report")
    report = model.report()
    (lesson,) = report.lessons
    assert lesson.text == "For pulse, that “wrist” is no part of it (trusted: confirmed on 4 pages)"
    model.export(tmp_path / "trust.json")
    assert "wrist" in (tmp_path / "trust.json").read_text()
    forget_lessons(project, [lesson])
    extract(project)
    assert [value(project, key, "pulse").status for key in (keys[0], keys[4])] == ["confirmed", "review"]
    assert not model.report().lessons


def test_a_deleted_document_teaches_no_more(project):
    keys = visits(project, pulse="Pulse 7{} wrist")
    confirm(project, keys[:3], "pulse")
    project.delete_documents([keys[0].document])
    extract(project)
    assert project.questions.count() == 2


BILL = """
HEART CLINIC              Hill Street Cardiology
Ward 4    Bed unit    Recorded at rest

Total:   {}               Speed of paper

Rounded  {}               Filter in use
Signed: yes               Keep with the notes
Printed by the ward       Form of the year"""
PLACED = """page 720 x 560;
source struct report { "Total:" at <40, 124, 112, 146>; money total at <148, 124, 220, 146> in <130, 118, 260, 152>; };
"""


def test_a_place_is_taught_on_pages_that_are_read_by_their_sample(project):
    def bill(total, rounded):
        return replace(typeset(BILL.format(total, rounded), 40, 30), width=720, height=560, reader="ppocr")

    blank = sample_url(pixels(printed(bill(" " * 6, " " * 6))))
    project.templates.save("report", PLACED, sample=KeptSample((SamplePage(blank, ()),)))
    pages = bill("181.98", "182.00"), bill("264.97", "265.00")
    keys = [add_page(project, f"{at}.png", page, printed(page)) for at, page in enumerate(pages)]
    extract(project)
    assert any(name.startswith("places") for name in project.derived(keys[1], REREADINGS).copy())
    assert value(project, keys[1], "total").text == "264.97"
    point(project, keys[0], "total", "182.00")
    later = value(project, keys[1], "total")
    assert (later.text, later.status, later.candidates[0]) == ("265.00", "review", "264.97")


def test_a_value_that_is_printed_twice_speaks_for_both_places_until_pages_tell_them_apart(project):
    bills = (visit(total=f"Total 1{n}.98\nRounded 1{n}.90\nCash {20 if n else 10}.90") for n in range(5))
    keys = fill(project, *bills, template=VISIT)
    decide(project, keys[0], "total", "10.90")
    extract(project)
    later = value(project, keys[3], "total")
    assert (later.status, {later.text, *later.candidates}) == ("review", {"13.90", "13.98", "20.90"})
    for number in (1, 2):
        decide(project, keys[number], "total", f"1{number}.90")
    extract(project)
    assert (value(project, keys[4], "total").text, value(project, keys[4], "total").status) == ("14.90", "ok")


def test_places_that_have_only_agreed_with_each_other_are_not_trusted_alone(project):
    bills = [visit(total=f"Total 1{n}.98\nRounded 1{n}.90\nCash 1{n}.90") for n in range(4)]
    keys = fill(project, *bills, visit(total="Total 15.00\nCash 50.00"), template=VISIT)
    for number in range(3):
        decide(project, keys[number], "total", f"1{number}.90")
    extract(project)
    assert [value(project, key, "total").status for key in keys[3:]] == ["ok", "review"]


@pytest.mark.parametrize(
    ("lines", "title", "left"),
    [
        (["Pulse 52", "Pulse 45", "Pulse 130", "Pulse 110", "Pulse 210"], "Allow pulse from 45 up to 130", 1),
        ([""] * 5, "Let pulse be empty", 0),
    ],
)
def test_a_template_that_is_too_strict_is_loosened_only_by_an_edit(project, lines, title, left):
    keys = fill(project, *(visit(pulse=line) for line in lines), template=VISIT.replace("int ", "int(60, 100) "))
    confirm(project, keys[:3], "pulse")
    assert project.questions.count() == 2
    (edit,) = template_edits.edits_on_offer(project)
    assert (edit.title, edit.questions, edit.confirmed) == (title, 2 - left, 3)
    template_edits.apply_edit(project, edit)
    extract(project)
    assert project.questions.count() == left
    assert not template_edits.edits_on_offer(project)
