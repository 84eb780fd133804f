import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from letters import LABELS, label_letter, letter
from projects import add_page
from scanward.labels.logic import Side, Situation
from scanward.workflows.labels.label_set import CLINICAL_LETTER, JOURNAL_ARTICLE, label_set, rule_edits

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def key(project):
    # Markup and a character that Qt counts twice both come before the places that are clicked.
    return add_page(project, "a.png", letter(0, "The <b>chest</b> 😀 was clear. We gave nebul. Ventolin at noon."))


@pytest.fixture
def pane(ui, project, key):
    ui.open(project)
    mode = ui.mode("Structure")
    ui.settle()
    mode.panel.tabs.setCurrentWidget(mode.text_pane)
    ui.settle()
    return mode.text_pane


def point(pane, words, shift=0):
    return pane.view.middle_of(pane.page.prose.text.index(words) + shift).toPoint()


def click(ui, pane, words, shift=0):
    QTest.mouseClick(pane.view.viewport(), LEFT, PLAIN, point(pane, words, shift))
    ui.settle()


def hover(pane, words):
    """Through the window: QTest would move the real pointer, which another test's window may lie under."""
    window = pane.window()
    QTest.mouseMove(window.windowHandle(), pane.view.viewport().mapTo(window, point(pane, words)))


def names(pane):
    return [pane.page.prose.text[start:end] for start, end in pane.page.prose.names]


def sentences(pane):
    return [pane.page.prose.text[start:end] for start, end in pane.page.prose.sentences]


def test_a_click_on_a_stop_joins_sentences_and_undo_parts_them(ui, pane):
    assert "<b>chest</b>" in pane.view.toPlainText()
    hover(pane, ". Ventolin")
    assert pane.hint.text() == "Click: no sentence ends after “nebul.”"
    click(ui, pane, ". Ventolin")
    assert "We gave nebul. Ventolin at noon." in sentences(pane)
    ui.press("Ctrl+Z")
    ui.settle()
    assert "We gave nebul." in sentences(pane)


def test_clicks_and_drags_toggle_names(ui, pane):
    click(ui, pane, "Wren", 1)
    click(ui, pane, "noon", 1)
    QTest.mousePress(pane.view.viewport(), LEFT, PLAIN, point(pane, "she is", 1))
    QTest.mouseMove(pane.view.viewport(), point(pane, "well", 2))
    QTest.mouseRelease(pane.view.viewport(), LEFT, PLAIN, point(pane, "well", 2))
    ui.settle()
    assert {"noon", "she is well"} <= set(names(pane))
    assert "Owen Wren" not in names(pane)


def test_keys_do_the_same(ui, pane):
    click(ui, pane, "gave", 1)
    pane.view.setFocus()
    ui.press("N", "E")
    ui.settle()
    assert "gave" not in names(pane)
    assert "We gave" in sentences(pane)


def test_labels_are_renamed_added_and_ruled_in_one_undoable_step(ui, project, key):
    label_letter(project, key)
    ui.open(project)
    mode = ui.mode("Structure")
    ui.settle()
    ui.press("Ctrl+L")
    dialog = ui.dialog()
    ui.wait_until(dialog.isActiveWindow)
    assert "Rules that give letterhead the most points" in dialog.trees.toPlainText()
    for button, name in (("Rename", "patient"), ("Rename", "head"), ("Add", "history")):
        ui.answer(button)
        ui.type(name)
        ui.press("Return")
        assert dialog.fault.isVisible() == (name == "patient")
    dialog.tabs.setCurrentWidget(dialog.rules)
    QTest.keyClick(dialog.rules.boxes[Situation("letterhead", Side.AFTER, "findings")], Qt.Key.Key_Up)
    ui.answer("OK")
    ui.focus()
    ui.settle()
    assert label_set(project) == ("head", *CLINICAL_LETTER[1:], "history")
    assert list(rule_edits(project)) == [Situation("head", Side.AFTER, "findings")]
    assert [one.label for one in mode.shown_page.labels] == ["head", *LABELS[1:]]
    ui.press("Ctrl+Z")
    ui.settle()
    assert (label_set(project), rule_edits(project), mode.shown_page.labels[0].label) == (
        CLINICAL_LETTER,
        {},
        "letterhead",
    )


def test_an_offered_set_replaces_the_labels_unless_cancelled(ui, project, pane):
    for button, expected in (("Cancel", CLINICAL_LETTER), ("OK", JOURNAL_ARTICLE)):
        ui.press("Ctrl+L")
        ui.dialog().offered.actions()[1].trigger()
        ui.answer(button)
        ui.focus()
        assert label_set(project) == expected
