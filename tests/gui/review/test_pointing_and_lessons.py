import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drawing import typeset
from reports import confusions, standing, value
from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.teaching import applying
from scanward.page import Box, Word
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward_gui.modes.review import pointing

LEFT = Qt.MouseButton.LeftButton
VISIT = """
source struct report {
    "Clinic visit";
    { "Pulse"; int pulse; };
    { "Total"; float total; };
};
"""


@pytest.fixture(autouse=True)
def nothing_is_drawn(monkeypatch):
    monkeypatch.setattr(applying, "STILL_ASKED", 0)


def visit(pulse="Pulse 72"):
    return typeset(f"Clinic visit\n{pulse}\nTotal 181.98\nRounded =182.00\n.\nEnd of the visit")


def word(project, key, text):
    return next(each.box for each in project.pages.page(key).words if each.text == text)


def click(ui, project, key, text):
    box = word(project, key, text)
    ui.click(box.cx, box.cy)


def test_a_click_or_a_box_fills_the_value_and_only_enter_decides(ui, project, review):
    mode, (key,) = review(visit(), template=VISIT)
    click(ui, project, key, "181.98")
    click(ui, project, key, "=182.00")
    assert (mode.card.entry.text(), value(project, key, "total").text) == ("182.00", "181.98")
    ui.press("Escape")
    assert (mode.card.entry.text(), mode.marks.current) == ("181.98", word(project, key, "181.98"))

    box = word(project, key, "=182.00")
    ui.drag(box.x0, box.y0, box.x1, box.y1)
    ui.press("Return")
    ui.settle()
    assert value(project, key, "total").text == "182.00"
    assert "beside “Rounded”" in mode.lesson.label.text()
    assert not confusions(project).commonest(5)
    click(ui, project, key, "72")
    click(ui, project, key, "=182.00")
    assert mode.question.field == "total"
    assert box.contains(mode.marks.current.cx, mode.marks.current.cy)


def test_a_stray_click_before_typing_teaches_no_place(ui, project, review):
    _, (key,) = review(visit("Pulse 7o"), template=VISIT)
    click(ui, project, key, "Rounded")
    ui.type("70")
    ui.press("Return")
    assert (value(project, key, "pulse").text, standing(project, key, "pulse").pointed) == ("70", None)


def test_a_box_with_no_words_is_read_and_enter_waits_for_that(ui, project, review, monkeypatch):
    mode, (key,) = review(visit("Pulse 7o"), template=VISIT)
    blank = Box(60, 124, 150, 146)
    monkeypatch.setattr(pointing, "read_drawn_box", lambda *_: (Word("88", blank),))
    mode.pointing.take_box(blank)
    QTest.keyClick(mode.card.entry, Qt.Key.Key_Return)
    ui.settle()
    assert (mode.card.entry.text(), project.questions.count()) == ("88", 1)
    ui.press("Return")
    assert (value(project, key, "pulse").text, standing(project, key, "pulse").pointed) == ("88", blank)


def test_the_panel_says_what_a_lesson_settled_and_puts_it_into_the_template(ui, project, review):
    mode, _ = review(*(visit(f"Pulse 7{number} wrist") for number in range(5)), template=VISIT)
    for _ in range(3):
        ui.press("Return")
        ui.settle()
    assert "That settled 2 other questions." in mode.lesson.label.text()
    ui.press("Ctrl+Shift+L")
    ui.answer("Make this edit")
    ui.settle()
    assert "wrist" in project.templates.text("report")
    assert mode.lesson.button.isHidden()


def test_lessons_that_take_more_than_two_lines_are_left_to_the_tooltip(review):
    mode, _ = review(visit("Pulse 72 wrist"), template=VISIT)
    lessons = [f"for pulse, that “{word}” is no part of it (trusted after 2 more pages)" for word in "abc"]
    mode.lesson.tell(Answer(mode.question, Verdict.ACCEPT), "; ".join(lessons))
    mode.lesson.refresh()
    assert mode.lesson.label.text() == f"Learned: {lessons[0]}."
    assert lessons[-1] in mode.lesson.label.toolTip()


def test_the_overview_counts_records_and_makes_the_edit_that_removes_questions(ui, project, review):
    mode, _ = review(*(visit(f"Pulse 7{number} wrist") for number in range(3)), visit(), template=VISIT)
    ui.press("Ctrl+Shift+O")
    dialog = ui.dialog()
    ui.settle()
    assert dialog.states[RecordState.TO_ASK].text() == "To ask: 3"
    assert [each.open for each in dialog.chart.periods] == [1, 0.5]
    group = dialog.questions.topLevelItem(0)
    assert (group.text(0), group.text(2)) == ("3", "pulse")
    assert "“…”" in group.text(3)
    assert "“wrist”" in group.child(0).text(3)
    dialog.questions.setCurrentItem(group)
    QTest.mouseClick(dialog.edit, LEFT)
    ui.answer("Make this edit")
    ui.wait_until(lambda: dialog.states[RecordState.NO_QUESTIONS].text() == "No questions: 4")
    QTest.mouseClick(dialog.states[RecordState.NO_QUESTIONS], LEFT)
    assert (mode.by_record.isChecked(), mode.records.state) == (True, RecordState.NO_QUESTIONS)


def test_the_card_spells_a_date_out_and_offers_it_the_other_way_round(ui, project, review):
    template = 'source struct report { "Clinic visit"; { "Seen"; date seen; }; };'
    mode, (key,) = review(typeset("Clinic visit\nSeen 10/07/2023"), template=template)
    assert mode.card.meaning.text() == "10 July 2023"
    ui.press("Down")
    assert mode.card.meaning.text() == "7 October 2023"
    ui.press("Return")
    assert value(project, key, "seen").value == "2023-10-07"
