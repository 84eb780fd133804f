from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextCursor
from PySide6.QtTest import QTest

from drawing import drawn, typeset
from projects import add_page
from scanward.page import Page
from scanward.project import PageKey
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward_gui.canvas.typesetting import TYPE_SIZE

PAGE = typeset("HR : 15o bpm\nQRS 8 2 ms\nSinusrhythm")
PAGE = replace(
    PAGE, words=tuple(replace(word, confidence=0.5) if word.text in ("15o", "ms") else word for word in PAGE.words)
)


@pytest.fixture
def read(ui, project):
    add_page(project, "a.png", PAGE)
    ui.open(project)
    return ui.mode("Read")


def middle(ui, text):
    box = next(word.box for word in ui.context.page.words if word.text == text)
    return box.cx, box.cy


def selected(ui, read):
    return [ui.context.page.words[index].text for index in read.tool.selection]


def in_text(read, position):
    cursor = QTextCursor(read.panel.text.document())
    cursor.setPosition(position)
    return read.panel.text.cursorRect(cursor).center()


def test_a_word_is_corrected_in_place_and_undone_and_redone(ui, read):
    ui.double_click(*middle(ui, "15o"))
    assert abs(read.editor.geometry().left() - ui.at(PAGE.words[2].box.x0, 0).x()) < 10
    ui.type("150")
    ui.press("Return")
    assert read.panel.text.toPlainText().startswith("HR : 150 bpm")
    assert "from “15o”" in read.panel.detail.text()
    for redo in ("Ctrl+Y", "Ctrl+Shift+Z"):
        ui.press("Ctrl+Z")
        assert ui.context.page == PAGE
        ui.press(redo)
        assert "150" in ui.context.page.text


def test_escape_drops_the_typing_and_looking_confirms_nothing(ui, read, project):
    ui.double_click(*middle(ui, "15o"))
    ui.type("999")
    ui.press("Esc")
    ui.double_click(*middle(ui, "15o"))
    ui.click(*middle(ui, "HR"))
    assert (project.decisions.history("word"), read.editor.isVisible()) == ([], False)


def test_typing_is_kept_on_its_own_page_when_the_page_turns(ui, read, project):
    first = ui.context.key
    second = add_page(project, "b.png", PAGE)
    ui.double_click(*middle(ui, "15o"))
    ui.type("150")
    ui.press("PgDown")
    assert (ui.context.key, ui.context.page) == (second, PAGE)
    assert "150" in project.pages.text(first)
    ui.press("Ctrl+Z")
    assert (ui.context.key, ui.context.page) == (first, PAGE)


def test_the_keyboard_alone_does_every_edit(ui, read):
    ui.press("N", "Return")
    ui.type("150")
    ui.press("Tab")
    assert read.editor.text() == "bpm"
    ui.press("Esc", "Left", "Left", "Del")
    ui.press("N", "Return", "Return")
    assert "confirmed by" in read.panel.detail.text()
    ui.press("Left", "Shift+Left", "J", "Down", "S", "Space", "Return")
    assert ui.context.page.text == "HR 150 bpm\nQRS 82 ms\nSinus rhythm"
    assert ui.window.menus.undo.text() == "&Undo: Split word"


def test_selecting_on_the_scan_or_in_the_text_selects_in_both(ui, read):
    ui.drag(40, 32, 90, 58)
    assert [extra.cursor.selectedText() for extra in read.panel.text.extraSelections()] == ["8 2"]
    viewport = read.panel.text.viewport()
    QTest.mouseClick(viewport, Qt.MouseButton.LeftButton, pos=in_text(read, 6))
    assert selected(ui, read) == ["15o"]
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=in_text(read, 10))
    QTest.mouseMove(viewport, in_text(read, 15))
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=in_text(read, 15))
    assert selected(ui, read) == ["bpm", "QRS"]
    ui.press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "bpm\nQRS"


def test_automatic_corrections_are_shown_and_half_of_a_join_is_edited_as_read(ui, read):
    ui.context.word_proposals = lambda key, page: {2: "150", 5: "82", 6: ""}
    ui.context.word_proposals_changed.emit()
    assert read.panel.text.toPlainText().startswith("HR : 150 bpm\nQRS 82 ms")
    for word, offered in (("15o", "150"), ("8", "8")):
        ui.double_click(*middle(ui, word))
        assert (read.editor.text(), f"read as “{word}”" in read.panel.detail.text()) == (offered, True)


def test_holding_b_shows_the_bare_scan(ui, read):
    def colour_in_doubtful_word():
        return ui.context.canvas.viewport().grab().toImage().pixelColor(ui.at(*middle(ui, "15o"))).name()

    QTest.keyPress(ui.context.canvas, Qt.Key.Key_B)
    assert colour_in_doubtful_word() == "#ffffff"
    QTest.keyRelease(ui.context.canvas, Qt.Key.Key_B)
    assert colour_in_doubtful_word() != "#ffffff"


def test_a_drawn_box_is_read_and_added_once_confirmed(ui, project):
    image = drawn("Pulse")
    add_page(project, "a.png", Page(image.width, image.height), image)
    ui.open(project)
    ui.drag(30, 30, image.width - 20, image.height - 30)
    ui.settle()
    assert ui.context.page.words == ()
    ui.press("Return")
    assert ui.context.page.text == "Pulse"


def test_reading_again_and_rotating_keep_a_correction(ui, project, tmp_path, tesseract):
    drawn("Heart rate 72 bpm\nSinus rhythm today").save(tmp_path / "a.png")
    ui.open(project)
    ui.drop([tmp_path / "a.png"])
    ui.settle()
    ui.double_click(*middle(ui, "72"))
    ui.type("73")
    ui.press("Return", "F5")
    dialog = ui.dialog()
    dialog.reader.setCurrentText("Tesseract")
    dialog.language.setCurrentText("English")
    ui.answer("Read")
    ui.settle()
    ui.focus()
    upright = ui.context.page
    assert (upright.reader, upright.lines[0].text) == ("tesseract", "Heart rate 73 bpm")
    ui.press("Ctrl+R")
    ui.settle()
    assert ui.context.image.shape[:2] == (ui.context.page.height, ui.context.page.width)
    assert (ui.context.page.pose.turns, "73" in ui.context.page.text) == (1, True)
    ui.press("Ctrl+Z")
    assert ui.context.page == upright


def test_the_text_keeps_a_tables_columns(ui, project):
    table = """\
Test                   Flag     Result     Unit
Mean cell volume                  88.5     fL
Electrolytes
K                      H           5.9     mmol/L
                                   141     mmol/L
"""
    add_page(project, "a.png", typeset(table))
    ui.open(project)
    read = ui.mode("Read")
    text = read.panel.text.toPlainText()
    left = {word: in_text(read, text.index(word)).x() for word in text.split()}
    assert left["Result"] == left["88.5"] == left["5.9"] == left["141"] < left["Unit"] == left["fL"] == left["mmol/L"]
    assert left["volume"] < left["Flag"] == left["H"] < left["Result"]
    QTest.mouseClick(read.panel.text.viewport(), Qt.MouseButton.LeftButton, pos=in_text(read, text.index("5.9") + 1))
    assert selected(ui, read) == ["5.9"]


def test_a_table_too_wide_for_the_panel_is_folded_until_the_panel_is_widened(ui, project):
    rows = [
        f"{name:<30}{result:<10}a remark of some length on {name}     end"
        for name, result in (("Mean cell volume", "88.5"), ("Potassium", "5.9"))
    ]
    add_page(project, "a.png", typeset("\n".join(rows)))
    ui.open(project)
    read = ui.mode("Read")
    view = read.panel.text
    text = view.toPlainText()
    assert all(in_text(read, position).x() < view.viewport().width() for position in range(len(text) + 1))
    assert in_text(read, text.index("88.5")).x() == in_text(read, text.index("5.9")).x()
    assert view.document().blockCount() > len(rows)
    ui.click(*middle(ui, "5.9"))
    ui.window.workspace.setSizes([200, 300, 860])
    ui.pump()
    assert view.document().blockCount() == len(rows)
    assert [extra.cursor.selectedText() for extra in view.extraSelections()] == ["5.9"]


def test_a_letter_wraps_in_its_own_column_beside_its_margin(ui, project):
    body = "was seen in the clinic today and has had no pain since the spring"
    add_page(project, "a.png", typeset(f"Dr Ames     She {body}\n            until now."))
    ui.open(project)
    read = ui.mode("Read")
    text = read.panel.text.toPlainText()
    margin, first, wrapped, last = (in_text(read, text.index(word)) for word in ("Ames", "She", "spring", "until"))
    assert margin.x() < first.x() == last.x() < wrapped.x()
    assert margin.y() == first.y() < wrapped.y() < last.y()


def test_a_result_that_a_file_gives_after_a_note_stands_beside_its_test(ui, project):
    page = typeset("Sodium       141\nserum")
    name, result, note = page.words
    add_page(project, "a.png", replace(page, words=(name, note, replace(result, line=2))))
    ui.open(project)
    read = ui.mode("Read")
    assert read.panel.text.toPlainText() == "Sodium\t141\nserum"
    QTest.mouseClick(read.panel.text.viewport(), Qt.MouseButton.LeftButton, pos=in_text(read, 8))
    assert selected(ui, read) == ["141"]


def test_a_word_of_a_very_long_line_is_corrected_where_it_is_drawn(ui, project, tmp_path):
    (tmp_path / "a.txt").write_text("the pulse is steady " * 15 + "at 7o")
    read_now(project, PageKey(add_file(project, tmp_path / "a.txt").document.id, 0))
    ui.open(project)
    read, canvas = ui.mode("Read"), ui.context.canvas
    box = read.tool.marked.box(-1)
    assert (canvas.scale * TYPE_SIZE >= 12, box.y0 > read.tool.marked.box(0).y1) == (True, True)
    ui.double_click(box.cx, box.cy)
    ui.type("70")
    ui.press("Return")
    assert ui.context.page.text.endswith("steady at 70")
    assert canvas.as_drawn(ui.context.page.words[-1].box).y1 == read.tool.marked.box(-1).y1
