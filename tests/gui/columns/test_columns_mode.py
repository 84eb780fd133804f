import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from column_pages import BODIES, STAFF, collapsed, spaced, tabbed, true_splits
from drawing import CHARACTER, typeset
from projects import add_page
from scanward.formats.ocr_files.plain import text_to_page
from scanward.workflows.columns import training as column_training
from scanward.workflows.columns.files import Output
from scanward.workflows.columns.pages import page_columns

GUTTER = 24 * CHARACTER


@pytest.fixture(autouse=True)
def few_starter_letters(monkeypatch):
    """Real training, on less."""
    monkeypatch.setattr(column_training, "ENOUGH_OF_A_KIND", 2)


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
    ui.drag(GUTTER, 10, GUTTER + 8, 280)
    assert page_columns(project, key).splits[1:] == true_splits()[1:]
    assert page_columns(project, key).finished
    ui.press("Ctrl+Z")
    assert not page_columns(project, key).split_page.two_columns
    ui.press("T")
    assert page_columns(project, key).splits[1:] == true_splits()[1:]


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


def test_finished_pages_retrain_the_model_and_show_its_score(ui, project):
    pages = typeset(spaced(0)), typeset(spaced(0), left=5), text_to_page(collapsed(1))
    mode, _, second, text = opened(ui, project, *pages)
    ui.press("Return")
    shown = mode.marks.columns.splits
    assert ui.context.key == text
    ui.settle()
    assert mode.marks.columns.splits == shown != true_splits(1)
    ui.press("Ctrl+Right")
    assert ui.context.key == second
    ui.press("Return")
    ui.settle()
    assert mode.marks.columns.splits == true_splits(1)
    assert "cross-validated" in mode.panel.score.text()
    (_, shipped), (_, learned) = mode.panel.curve.curve.points
    assert learned > shipped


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
