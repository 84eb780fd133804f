import csv
import gc

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from drawing import typeset
from reports import TEMPLATE, decide, extract, report, value
from scanward.project import Project
from scanward.workflows.models import Lesson
from scanward_gui.dialogs.models import ModelsDialog, show_models

LEFT = Qt.MouseButton.LeftButton


def state(project, key, field="interval"):
    found = value(project, key, field)
    return found.text, found.status


def choose(mode, text):
    next(action for action in mode.menu.actions() if action.text().replace("&", "") == text).trigger()


def pick(ui, path):
    dialog = ui.dialog()
    dialog.findChild(QLineEdit).setText(str(path))
    dialog.accept()
    ui.settle()


def test_every_verdict_by_keyboard_alone(ui, project, review):
    mode, keys = review(*(report(interval=f"1{n}o") for n in range(5)))
    assert mode.card.crop.crop.image is not None
    ui.press("Return")
    assert all(said in mode.lesson.label.text() for said in ("“o” reads as “0”", "4 more have"))
    ui.press("Ctrl+Right")
    assert ui.context.key == keys[2]
    ui.type("128")
    ui.press("Return", "Ctrl+U", "Ctrl+Backspace")
    assert (mode.card.entry.text(), state(project, keys[4])) == ("14o", ("14o", "review"))
    ui.press("Return")
    assert "Enter again" in mode.card.objection.text()
    ui.press("Return")
    assert mode.question.key == keys[1]
    expected = [("100", "corrected"), ("128", "corrected"), ("", "unreadable"), ("14o", "confirmed")]
    assert [state(project, keys[n]) for n in (0, 2, 3, 4)] == expected


def test_a_typed_lesson_reaches_the_next_card_and_undo_reopens_the_last(ui, project, review):
    mode, keys = review(report(interval="1S2"), report(interval="14S"))
    ui.type("152")
    ui.press("Return")
    ui.settle()
    assert mode.card.entry.text() == "145"
    assert "1 more has this proposal" in mode.lesson.label.text()
    ui.press("Ctrl+Z")
    ui.settle()
    assert (mode.question.key, state(project, keys[1])) == (keys[0], ("14S", "review"))
    assert "undid" in mode.side.history.text()


def test_nonsense_is_refused_and_a_held_key_signs_nothing(ui, project, review):
    mode, (key,) = review(report(interval="15o"))
    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "", True)
    QApplication.sendEvent(mode.card.entry, held)
    ui.type("<b>x")
    ui.press("Return", "Return")
    assert "“<b>x” is not a whole number" in mode.card.objection.text()
    assert state(project, key) == ("150", "review")
    ui.press("Escape")
    assert mode.card.entry.text() == "150"


def test_arrow_keys_go_through_a_fields_choices(ui, project, review):
    template = 'source struct report { "Resting report"; "Side"; { "left" | "right" } side review; };'
    _, (key,) = review(typeset("Resting report\nSide left"), template=template)
    ui.press("Down", "Return")
    assert state(project, key, "side") == ("right", "corrected")


def test_the_grid_confirms_all_but_the_odd_one_in_one_step(ui, project, review):
    mode, keys = review(*(report(interval=f"1{n}o") for n in range(4)))
    ui.press("Ctrl+G")
    ui.settle()
    ui.press("Right", "Space", "Return")
    assert [state(project, key)[1] for key in keys] == ["corrected", "review", "corrected", "corrected"]
    assert mode.question.key == keys[1]
    assert mode.card.entry.hasFocus()
    ui.press("Ctrl+Z")
    assert {state(project, key)[1] for key in keys} == {"review"}


def test_the_grid_confirms_only_what_is_on_screen(ui, project, review):
    mode, keys = review(*(report(interval=f"{n}o") for n in range(10, 34)))
    ui.press("Ctrl+G")
    ui.settle()
    tiles = mode.grid.tiles
    shown = [row for row in range(tiles.count()) if tiles.rect().contains(tiles.visualItemRect(tiles.item(row)))]
    ui.press("Return")
    assert 10 < sum(state(project, key)[1] == "corrected" for key in keys) == len(shown) < len(keys)


def test_the_table_sorts_filters_and_opens_a_trusted_value(ui, project, review):
    mode, keys = review(report(pulse="100"), report(pulse="9o"), report(pulse="64"), typeset("Dear colleague"))
    ui.press("Ctrl+T")
    ui.settle()
    view, model = mode.table.view, mode.table.model

    def listed():
        ui.settle()
        return [model.row(number).line.key for number in range(model.rowCount())]

    view.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    ui.settle()
    assert [model.index(row, 2).data() for row in range(4)] == ["64", "90", "100", None]
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(model.index(0, 2)).center())
    ui.type("84")
    ui.press("Return")
    assert state(project, keys[2], "pulse") == ("84", "corrected")
    assert model.index(0, 2).data() == "84"
    assert view.hasFocus()
    mode.table.status.setCurrentText("With values to review")
    assert listed() == [keys[1]]
    ui.context.go_to(keys[3])
    QTest.mouseClick(mode.side.unmatched, LEFT)
    assert listed() == [keys[3]]


def test_a_click_on_the_scan_opens_a_value(ui, project, review):
    mode, (key,) = review(report())
    assert mode.side.empty.title.text() == "No questions left"
    box = value(project, key, "pulse").box
    ui.click(box.cx, box.cy)
    ui.press("Return")
    assert state(project, key, "pulse") == ("72", "confirmed")


def test_a_template_edit_refills_the_queue_in_the_background(ui, project, review):
    mode, _ = review(report(), report())
    project.templates.save("report", TEMPLATE.replace("40, 160", "80, 160"))
    ui.settle()
    assert (mode.by_question.iconText(), mode.card.reason.text()) == ("By question (2)", "Outside 80-160.")


def test_spot_check_and_audit_trail_from_the_menu(ui, review, tmp_path, monkeypatch):
    mode, _ = review(report(), report())
    choose(mode, "Spot check…")
    ui.answer("OK")
    ui.focus()
    ui.settle()
    ui.press(*["Return"] * 4)
    ui.settle()
    assert "0 wrong in a random 4 of 4" in mode.side.spot_check.text()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "audit.csv"), ""))
    choose(mode, "Export the audit trail…")
    ui.settle()
    rows = csv.DictReader((tmp_path / "audit.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["what"] for row in rows].count("confirmed") == 4


def test_a_second_reviewer_from_the_menu(ui, review, tmp_path):
    mode, (key,) = review(report(interval="15o"))
    ui.press("Return")
    choose(mode, "Copy for a second reviewer…")
    pick(ui, tmp_path / "copy")
    ui.answer("OK")
    with Project.open(tmp_path / "copy") as copy:
        extract(copy)
        decide(copy, key, "interval", "156")
    choose(mode, "Merge a copy…")
    pick(ui, tmp_path / "copy")
    assert "agree on 0 of 1" in ui.dialog().text()
    assert "reviewers disagree" in mode.card.reason.text()


def test_the_models_dialog_shows_every_model_and_forgets_a_lesson(ui, project, review):
    _, (key,) = review(report(interval="1S2"))
    decide(project, key, "interval", "152")
    dialog = show_models(ui.context, ui.window.workspace.services.learners)
    for row in range(dialog.names.count()):
        dialog.names.setCurrentRow(row)
        ui.settle()
        assert dialog.learned_from.text(), dialog.message.text()
    dialog.names.setCurrentItem(dialog.names.findItems("Corrections: report", Qt.MatchFlag.MatchExactly)[0])
    ui.settle()
    assert "S → 5" in dialog.details.toPlainText()
    dialog.lessons.setCurrentRow(0)
    QTest.mouseClick(dialog.forget, LEFT)
    ui.settle()
    assert "S" not in dialog.details.toPlainText()
    assert state(project, key) == ("152", "corrected")


def test_a_closed_models_dialog_keeps_no_lesson(ui, project, review):
    _, (key,) = review(report(interval="1S2"))
    decide(project, key, "interval", "152")
    dialog = show_models(ui.context, ui.window.workspace.services.learners)
    dialog.names.setCurrentItem(dialog.names.findItems("Corrections: report", Qt.MatchFlag.MatchExactly)[0])
    ui.settle()
    assert dialog.lessons.count()
    dialog.retrain.click()
    ui.answer("Close")
    ui.settle()
    gc.collect()
    assert not ui.window.findChildren(ModelsDialog)
    assert not [each for each in gc.get_objects() if type(each) is Lesson and "1S2" in each.text]
