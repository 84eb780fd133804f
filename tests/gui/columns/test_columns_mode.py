from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from column_pages import BODIES, STAFF, collapsed, spaced, tabbed, true_splits
from drawing import CHARACTER, typeset
from projects import add_page
from scanward.formats.ocr_files.plain import text_to_page
from scanward.project import PageKey
from scanward.workflows.columns.files import Output
from scanward.workflows.columns.pages import has_own_model, page_columns
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward_gui.canvas.typesetting import TYPE_SIZE

GUTTER = 24 * CHARACTER


def opened(ui, project, *pages):
    keys = [add_page(project, f"{number}.png", page) for number, page in enumerate(pages)]
    ui.open(project)
    mode = ui.mode("Columns")
    ui.settle()
    return mode, *keys


def click_word(ui, text):
    box = next(word.box for word in ui.context.page.words if word.text == text)
    ui.click(box.cx, box.cy)


def choose(ui, path):
    dialog = ui.dialog()
    assert isinstance(dialog, QFileDialog)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    ui.settle()
    ui.focus()


def test_one_key_accepts_a_page_and_the_least_certain_comes_next(ui, project):
    mode, first, _clear, doubtful = opened(
        ui, project, typeset(spaced(0)), typeset(spaced(1)), text_to_page(collapsed())
    )
    assert mode.panel.left.text.toPlainText().split("\n") == STAFF
    assert mode.panel.right.text.toPlainText().split() == BODIES[0].split()
    ui.press("Return")
    assert page_columns(project, first).finished
    assert ui.context.key == doubtful
    assert mode.panel.progress.text() == "1 finished · 2 to do"
    ui.press("Ctrl+Z")
    ui.settle()
    assert (ui.context.key, page_columns(project, first).finished) == (first, False)
    assert mode.panel.progress.text() == "0 finished · 3 to do"


def test_one_drag_labels_a_scan_in_one_step(ui, project):
    _, key = opened(ui, project, typeset(spaced().replace("  ", " :", 1)))
    ui.press("O")
    assert not page_columns(project, key).split_page.two_columns
    ui.drag(GUTTER, -5, GUTTER + 8, ui.context.page.height + 5)
    assert page_columns(project, key).splits[1:] == true_splits()[1:]
    assert not page_columns(project, key).finished
    ui.press("Ctrl+Z")
    assert not page_columns(project, key).split_page.two_columns
    assert not page_columns(project, key).finished
    ui.press("T")
    assert page_columns(project, key).splits[1:] == true_splits()[1:]


def test_a_rule_changes_only_the_lines_that_it_crosses_and_the_desk_takes_no_clicks(ui, project):
    mode, key = opened(ui, project, typeset(spaced()))
    rows, width = mode.marks.row_boxes, ui.context.page.width
    for x in (-8, width + 8):
        ui.click(x, rows[1].cy)
        ui.drag(x, rows[0].y0, x, rows[8].y1)
    assert not project.decisions.decided_pages("column")
    ui.drag(1, rows[2].y0, 1, rows[4].y1)
    ui.settle()
    assert page_columns(project, key).splits == (*true_splits()[:2], 0, 0, 0, *true_splits()[5:])
    assert (page_columns(project, key).finished, has_own_model(project)) == (False, False)


def test_an_edit_opens_a_finished_page_again_and_a_double_click_finishes_one_page(ui, project):
    mode, first, second = opened(ui, project, typeset(spaced(0)), typeset(spaced(1)))
    button = mode.panel.finish
    QTest.mouseDClick(ui.window.windowHandle(), Qt.MouseButton.LeftButton, pos=button.mapTo(ui.window, QPoint(9, 9)))
    ui.settle()
    assert [page_columns(project, key).finished for key in (first, second)] == [True, False]
    trained = []
    ui.window.workspace.services.columns.trained.connect(trained.append)
    ui.context.go_to(first)
    click_word(ui, "physician")
    ui.settle()
    assert (page_columns(project, first).finished, trained) == (False, [])
    assert mode.panel.progress.text() == "0 finished · 2 to do"


def test_long_lines_of_text_are_wrapped_in_readable_type_and_can_be_clicked(ui, project, tmp_path):
    words = " ".join(BODIES[0].split() * 2)
    (tmp_path / "long.txt").write_text(f"{collapsed()}{words[:200]} last word\n", encoding="utf-8")
    key = PageKey(add_file(project, tmp_path / "long.txt").document.id, 0)
    read_now(project, key)
    [mode] = opened(ui, project)
    canvas, boxes = ui.context.canvas, mode.marks.rows.boxes[-1]
    assert canvas.scale * TYPE_SIZE >= 12
    assert canvas.horizontalScrollBar().maximum() == 0
    assert boxes[-1].y0 > boxes[0].y1
    ui.click(boxes[-2].cx, boxes[-2].cy)
    assert page_columns(project, key).splits[-1] == len(boxes) - 2
    doubts = sorted(mode.marks.doubtful)
    ui.press("D")
    assert mode.row == doubts[0]
    ui.mode("Template")
    assert canvas.page_width == ui.context.page.width


def test_clicks_and_keys_label_single_lines(ui, project):
    mode, key = opened(ui, project, typeset(spaced()))
    click_word(ui, "physician")
    assert page_columns(project, key).splits[1] == 1
    ui.press("Right", "Right", "Down", "L", "R")
    assert page_columns(project, key).splits[:5] == (3, 3, 15, 0, 3)
    ui.press("Shift+R")
    ui.click(ui.context.page.width - 5, 15)
    assert page_columns(project, key).splits == (6, 3, 15, *[0] * 7)
    assert not page_columns(project, key).finished
    assert mode.panel.state.text() == "Edited, not yet finished"


def test_a_word_can_be_clicked_in_the_lines_beside_the_scan(ui, project):
    mode, key = opened(ui, project, typeset(spaced()))
    lines = mode.panel.lines
    mode.panel.tabs.setCurrentWidget(lines)
    ui.pump()
    cursor = lines.document().find("Avocet")
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    QTest.mouseClick(lines.viewport(), Qt.MouseButton.LeftButton, pos=lines.cursorRect(cursor).center())
    assert page_columns(project, key).splits[0] == 5


def test_a_finished_page_trains_the_model_and_the_clicks_fall(ui, project):
    mode, first, second = opened(ui, project, text_to_page(collapsed(0)), text_to_page(collapsed(1)))
    assert mode.panel.model.text().startswith("In use: the shipped model.")
    wrong = [row for row, split in enumerate(mode.marks.columns.splits) if split != true_splits()[row]]
    for row in wrong:
        mode.panel.lines.clicked.emit(row, true_splits()[row])
    ui.press("Return")
    shown = mode.marks.columns.splits
    ui.settle()
    assert ui.context.key == second
    assert mode.marks.columns.splits == shown != true_splits(1)
    assert mode.panel.model.text().startswith("In use: your own model.")
    ui.context.go_to(first)
    ui.press("Return")
    assert mode.marks.columns.splits == true_splits(1)
    ui.press("Return")
    assert mode.panel.efforts.counts == (len(wrong), 0)


def test_labels_come_in_and_a_column_goes_out(ui, project, tmp_path):
    mode, key = opened(ui, project, text_to_page(collapsed()))
    (tmp_path / "labels.txt").write_text(tabbed(), encoding="utf-8")
    mode.exchange.importing.trigger()
    choose(ui, tmp_path / "labels.txt")
    assert mode.marks.columns.splits == page_columns(project, key).splits == true_splits()
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "0.txt").write_text("mine", encoding="utf-8")
    mode.exchange.exports[Output.RIGHT].trigger()
    choose(ui, tmp_path / "out")
    assert (tmp_path / "out" / "0 (2).txt").read_text(encoding="utf-8") == BODIES[0] + "\n"
    assert (tmp_path / "out" / "0.txt").read_text(encoding="utf-8") == "mine"


def test_keys_do_nothing_without_words(ui, project):
    mode, _ = opened(ui, project, text_to_page("\n"))
    ui.press("Return", "L", "O", "T", "Left", "D", "Ctrl+Right")
    assert mode.panel.empty.isVisible()
    assert not project.decisions.decided_pages("column")


def test_exports_and_imports_say_what_became_of_unfinished_pages(ui, project, tmp_path):
    mode, _, unfinished = opened(ui, project, typeset(spaced(0)), typeset(spaced(1)))
    said = []
    ui.context.notified.connect(lambda text, _: said.append(text))
    ui.press("Return")
    for output, fate in ((Output.TABS, "left out"), (Output.BRAT, "marked Unchecked")):
        (tmp_path / output).mkdir()
        mode.exchange.exports[output].trigger()
        choose(ui, tmp_path / output)
        assert said[-1].endswith(f"1 unfinished page {fate}.")
    assert [path.name for path in (tmp_path / "tabs").iterdir()] == ["0.txt"]
    mode.exchange.importing.trigger()
    choose(ui, tmp_path / "brat" / "1.ann")
    assert "1 page marked Unchecked" in ui.dialog().text()
    assert not page_columns(project, unfinished).finished


def test_the_list_of_documents_shows_the_work_of_the_mode(ui, project):
    _, *keys = opened(ui, project, *(typeset(spaced(0), left=left) for left in (0, 5, 10)))

    def notes():
        listed = ui.context.documents
        return [[badge.text for badge in listed.badges(listed.all[key.document])] for key in keys]

    ui.press("Return")
    ui.context.go_to(keys[1])
    ui.press("L")
    assert notes() == [["finished"], ["begun"], ["to label"]]
    ui.mode("Structure")
    ui.settle()
    ui.press("Down", "1")
    assert notes() == [["to label"], ["labelled"], ["to label"]]
    ui.mode("Read")
    assert not {"finished", "labelled", "to label"} & {text for row in notes() for text in row}
