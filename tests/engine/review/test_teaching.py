"""What decisions teach about a value's surroundings and place, and how trust is earned and lost."""

import pytest

from drawing import typeset
from reports import confusions, decide, extract, fill, question, value
from scanward.errors import ScanwardError
from scanward.extraction.teaching import applying
from scanward.page import Box
from scanward.workflows.review import teaching, template_edits
from scanward.workflows.review.answers import record_answers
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
    text, ink = teaching.pointed_at(project, asked, Box(box.cx, box.cy, box.cx, box.cy))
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
    assert "2 of 3 pages" in confirm(project, keys[:2], "pulse")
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
