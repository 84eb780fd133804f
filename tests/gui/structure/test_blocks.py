import json

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QLineEdit

from drawing import typeset
from projects import add_page
from scanward.labels.labeller import Method
from scanward.page import Page
from scanward.project import PageKey
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward_gui.canvas.typesetting import TYPE_SIZE

LETTER = """
Re: Ann Example, seen on Monday.


The heart is of a normal size and
it beats as well as it ever did.


Test        Result    Unit
Sodium      139       mmol/L
Urea        4.1       mmol/L


No further review is needed.
"""
PATIENT, FINDINGS, TABLE, CONCLUSION = (60, 15), (60, 105), (60, 255), (60, 375)


@pytest.fixture
def mode(ui, project):
    add_page(project, "a.png", typeset(LETTER))
    add_page(project, "b.png", typeset(LETTER.replace("Ann", "Bea")))
    add_page(project, "blank.png", Page(300, 300))
    ui.open(project)
    mode = ui.mode("Structure")
    ui.settle()
    return mode


def column(mode, number):
    rows = mode.panel.blocks
    return [rows.topLevelItem(row).text(number) for row in range(rows.topLevelItemCount())]


def openings(mode):
    return [text.split()[0] for text in column(mode, 2)]


def choose(menu, text):
    actions = [inner for action in menu.actions() for inner in (action.menu().actions() if action.menu() else [action])]
    next(action for action in actions if action.text().startswith(text)).trigger()


def test_number_keys_label_a_page_and_the_next_one_gets_proposals(ui, mode):
    ui.click(*PATIENT)
    ui.press("2", "3", "3", "4")
    assert column(mode, 1) == ["patient", "findings", "findings", "conclusion"]
    ui.settle()
    ui.press("PgDown")
    ui.settle()
    assert all(caption.endswith("?") for caption in column(mode, 1))
    ui.click(*FINDINGS)
    assert mode.panel.reason.toPlainText().startswith("Proposed with")
    assert "findings leads" in mode.panel.reason.toPlainText()
    choose(mode.menu, "The ensemble alone")
    ui.settle()
    assert "no rule to show" in mode.panel.reason.toPlainText()
    ui.press("Ctrl+Z")
    ui.settle()
    assert mode.methods[Method.POINTS].isChecked()
    assert "findings leads" in mode.panel.reason.toPlainText()
    ui.press("Ctrl+Return")
    ui.settle()
    assert mode.panel.empty.title.text() == "No words on this page"
    ui.press("PgUp")
    ui.settle()
    assert all(found.decided for found in mode.shown_page.labels)
    ui.press("Ctrl+Z")
    ui.settle()
    assert not any(found.decided for found in mode.shown_page.labels)


def test_merge_undo_and_redo(ui, mode):
    ui.click(*FINDINGS)
    ui.click(*CONCLUSION, Qt.KeyboardModifier.ControlModifier)
    ui.press("M")
    assert column(mode, 2)[1].endswith("ever did. No further review is needed.")
    assert len(mode.shown_page.shapes[1]) == 2  # An outline on each side of the table, not one for each line.
    for key, count in (("Ctrl+Z", 4), ("Ctrl+Y", 3)):
        ui.press(key)
        ui.settle()
        assert len(openings(mode)) == count


def test_split_by_pointer_and_by_keys(ui, mode):
    ui.click(*FINDINGS)
    ui.press("S", "Esc")
    ui.click(60, 122)
    assert len(openings(mode)) == 4
    ui.press("S")
    ui.click(60, 122)
    assert openings(mode) == ["Re:", "The", "it", "Test", "No"]
    ui.press("Down", "S", "Right", "Return")
    assert openings(mode) == ["Re:", "The", "it", "Test", "Result", "No"]


def test_reorder_by_keys_and_in_the_list(ui, mode):
    ui.click(*CONCLUSION)
    ui.press("Alt+Up", "Alt+Up")
    assert openings(mode) == ["Re:", "No", "The", "Test"]
    rows, data = mode.panel.blocks, QMimeData()
    spot = QPointF(rows.visualItemRect(rows.topLevelItem(3)).bottomLeft())
    rows.dropEvent(
        QDropEvent(spot, Qt.DropAction.MoveAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )
    assert (openings(mode), mode.shown_page.selected) == (["Re:", "The", "Test", "No"], [3])


def test_a_table_shows_its_cells_until_it_is_called_text(ui, mode):
    ui.double_click(*TABLE)
    assert mode.bottom.isVisible()
    assert mode.bottom.item(2, 1).text() == "4.1"
    choose(mode.menu, "Text without")
    assert not mode.bottom.isVisible()


def test_exports_hold_the_corrections(ui, mode, tmp_path):
    ui.click(*CONCLUSION)
    ui.press("Alt+Up", "Alt+Up", "Alt+Up", "4")
    names = {"Text in": "a.txt", "Tables of all": "a.xlsx", "Structure as JSON": "a.json", "Structure as XML": "a.xml"}
    for title, name in names.items():
        choose(mode.menu, title)
        dialog = ui.dialog()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / name))
        dialog.accept()
        ui.settle()
    assert (tmp_path / "a.txt").read_text().startswith("No further review")
    assert [sheet["B2"].value for sheet in load_workbook(tmp_path / "a.xlsx")] == [139, 139]
    assert "conclusion" in json.dumps(json.loads((tmp_path / "a.json").read_text()))
    assert 'label="conclusion"' in (tmp_path / "a.xml").read_text()


def test_blocks_of_very_long_lines_are_picked_and_split_where_they_are_drawn(ui, project, tmp_path):
    line = "the pulse is steady " * 12
    (tmp_path / "a.txt").write_text(f"{line}today.\n\n\n{line}and\n{line}still.")
    read_now(project, PageKey(add_file(project, tmp_path / "a.txt").document.id, 0))
    ui.open(project)
    mode = ui.mode("Structure")
    ui.settle()
    drawn, canvas = mode.shown_page.drawn, ui.context.canvas
    assert (canvas.scale * TYPE_SIZE >= 12, canvas.page_width) == (True, drawn.page.width)
    last = drawn.page.words[-1].box
    ui.click(last.cx, last.cy)
    assert mode.shown_page.selected == [1]
    ui.press("S", "Return")
    assert [block.text.split()[-1] for block in mode.shown_page.blocks] == ["today.", "and", "still."]
