import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QPushButton

from drawing import typeset
from reports import decide, extract, fill, report, value
from scanward.extraction.records.sign_off import RecordState
from scanward.project import Project
from scanward.workflows.review.merging import copy_for_review
from scanward_gui.modes.review.glance import TOO_SOON, Glance

LEFT = Qt.MouseButton.LeftButton
SIGNED, VOID, NO_QUESTIONS = RecordState.SIGNED, RecordState.VOID, RecordState.NO_QUESTIONS
LONGER_THAN_ANY_TEST = 3600


def state(project, key):
    return project.states.of(project.records.on_page(key)[0].id)


def listed(ui, mode):
    ui.settle()
    return [mode.records.model.listed(each).badge.text for each in mode.records.model.ids]


def give_name(ui, name):
    ui.dialog().findChild(QLineEdit).setText(name)
    ui.answer("OK")


def test_records_are_answered_and_signed_by_keyboard_and_a_change_voids_the_signature(ui, project, review):
    mode, keys = review(report(interval="15o"), report())
    ui.press("Ctrl+R")
    assert listed(ui, mode) == ["1 to ask", "no questions"]
    ui.press("Up")
    assert (mode.question.field, mode.marks.current) == ("pulse", value(project, keys[0], "pulse").box)
    ui.press("Ctrl+Return")
    assert ui.messages[-1] == "Answer its question first."
    ui.press("Tab", "Return", "Ctrl+Return")
    assert (listed(ui, mode), ui.context.key) == (["signed", "no questions"], keys[1])

    ui.press("Ctrl+Up")
    assert project.reviewer in mode.signing.bar.detail.text()
    ui.type("73")
    ui.press("Ctrl+Return")
    assert "not saved yet" in mode.card.objection.text()
    ui.press("Return")
    assert state(project, keys[0]) is VOID
    assert mode.signing.bar.state.text().startswith("Changed since signed")
    assert all(text in mode.signing.bar.detail.text() for text in ("pulse", "72", "73"))
    ui.press("Ctrl+Z")
    assert listed(ui, mode) == ["signed", "no questions"]


def test_a_record_is_signed_only_once_all_of_it_has_been_on_screen(ui, project, review):
    names = [f"Item {letter * times}" for letter in "abcdefghijklmnopqrstuvwxyz" for times in (3, 6)][:40]
    fields = "".join(f'{{ "{name}"; int item{number}; }};' for number, name in enumerate(names))
    page = typeset("\n".join(f"{name}   {number + 10}" for number, name in enumerate(names)))
    mode, (key,) = review(page, template=f"source struct report {{ {fields} }};")
    ui.press("Ctrl+Return")
    ui.settle()
    assert (mode.by_record.isChecked(), mode.signing.bar.button.text()) == (True, "Show the rest")
    ui.press("End")
    sheet = mode.rows.view
    assert sheet.rowViewportPosition(sheet.lines_in_view[0]) >= 0, "a line that is cut off at the top counts as seen"
    ui.press("Ctrl+Return")
    assert state(project, key) is NO_QUESTIONS
    assert mode.question.field not in ("item0", f"item{len(names) - 1}")
    ui.wait_until(lambda: mode.signing.bar.button.text() == "Sign off")
    ui.press("Ctrl+Return")
    assert state(project, key) is SIGNED


def test_a_second_press_neither_confirms_the_next_card_nor_signs_the_next_record(ui, project, review, monkeypatch):
    mode, _ = review(report(interval="15o"), report(interval="16o"), report())
    ui.press("Return")
    monkeypatch.setattr(Glance, "seconds", LONGER_THAN_ANY_TEST)
    ui.press("Return")
    assert (project.questions.count(), mode.card.objection.text()) == (1, TOO_SOON)
    ui.type("160")
    ui.press("Return")
    assert project.questions.count() == 0
    ui.press("Ctrl+R", "Ctrl+Return")
    assert (ui.messages[-1], project.states.count_signed()) == (TOO_SOON, 0)


def test_the_name_is_asked_at_the_first_decision_and_when_a_copy_is_opened(ui, project, review, tmp_path):
    ui.window.preferences.set("reviewer", "")
    _, (key,) = review(report(interval="15o"))
    ui.press("Return")
    assert project.questions.count() == 1
    give_name(ui, " Ann  Lee ")
    assert [each.reviewer for each in project.decisions.history() if each.key == key] == ["Ann Lee"]

    copy_for_review(project, tmp_path / "copy")
    copy = Project.open(tmp_path / "copy")
    extract(copy)
    ui.open(copy)
    give_name(ui, "ann lee")
    give_name(ui, "Bo")
    assert (copy.reviewer, ui.window.preferences.text("reviewer")) == ("Bo", "Ann Lee")
    assert value(copy, key, "interval").status == "review"


def test_typing_after_a_click_on_the_scan_replaces_the_value(ui, project, review):
    mode, _ = review(report(interval="15o"))
    ui.click(1, 1)
    ui.type("156")
    assert mode.card.entry.text() == "156"


def test_the_export_key_works_in_the_value_box(ui, review):
    mode, _ = review(report(interval="15o"))
    assert mode.card.entry.hasFocus()
    ui.press("Ctrl+E")
    assert "Export" in ui.dialog().windowTitle()


def test_a_decided_number_is_not_cut_short_in_the_table(ui, project, review):
    mode, (key,) = review(report(interval="1"))
    ui.press("Ctrl+T")
    ui.settle()
    decide(project, key, "interval", "123456789012")
    ui.settle()
    view = mode.table.view
    last = view.model().columnCount() - 1
    assert view.columnWidth(last) >= view.sizeHintForIndex(view.model().index(0, last)).width()


@pytest.mark.parametrize("way", ["Ctrl+Shift+Q", "Ctrl+R"])
def test_the_card_fits_the_smallest_window(ui, review, way):
    mode, _ = review(report(interval="15o"), report(interval="16o"))
    ui.window.resize(1, 1)
    ui.press("Return")
    ui.press(way)
    ui.settle()
    card = mode.card
    assert card.visibleRegion().boundingRect().size() == card.size()
    assert card.entry.isVisible()
    assert card.reason.isVisible()
    assert mode.lesson.isVisible()


def test_a_page_is_dismissed_and_given_a_template_from_any_mode(ui, project):
    (key,) = fill(project, report())
    ui.open(project)
    ui.mode("Read")
    ui.press("Ctrl+Shift+X")
    assert not project.records.on_page(key)
    mode = ui.mode("Review")
    another = next(each for each in mode.side.findChildren(QPushButton) if each.text() == "Use another template")
    another.menu().aboutToShow.emit()
    another.menu().actions()[0].trigger()
    ui.settle()
    assert state(project, key) is NO_QUESTIONS
    ui.press("Ctrl+Shift+T")
    assert ui.window.workspace.mode_name == "Template"
