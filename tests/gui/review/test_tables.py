from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from cut_tables import PANEL, add_panel, place, rows
from drawing import CHARACTER, LINE
from scanward.extraction.values import Status
from scanward_gui import theme

LEFT = Qt.MouseButton.LeftButton


def faint(value):
    return replace(value, status=Status.REVIEW, reason="the print is faint") if value.text == "4.2" else value


@pytest.fixture
def key(project):
    return add_panel(project, change=faint)


@pytest.fixture
def mode(ui, project, key):
    ui.open(project)
    opened = ui.mode("Review")
    ui.settle()
    return opened


def shown(view):
    model = view.model()
    return [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]


def click_cell(ui, view, text):
    row, column = next((row, cells.index(text)) for row, cells in enumerate(shown(view)) if text in cells)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, column)).center())
    ui.pump()


def test_a_table_and_its_ink_follow_each_other_and_a_cell_is_typed_in(ui, project, key, mode):
    view = mode.rows.view
    headings = shown(view).index(["Test", "Result", "Unit"])
    assert [line[0] for line in shown(view)][headings + 1 :][:5] == ["Salts", "Sodium", "Potassium", "", "Blood"]
    assert mode.rows.summary.text() == "Results: 7 rows, 2 in doubt"
    assert (mode.card.title.text(), view.currentIndex().data()) == ("Potassium: result", "4.2")
    assert view.currentIndex().data(Qt.ItemDataRole.DecorationRole)
    ui.click(23 * CHARACTER, 9.5 * LINE)
    assert view.currentIndex().data() == "13.1"
    click_cell(ui, view, "141")
    assert mode.marks.current == place(2, 22, 25)
    ui.type("147")
    ui.press("Return", "Down")
    assert (rows(project, key)[0], mode.card.title.text()) == ("Sodium|147|mmol/L", "Potassium: result")


def test_no_number_is_cut_short_in_a_narrow_panel(ui, mode):
    ui.window.workspace.setSizes([200, 900, 266])
    ui.pump()
    view = mode.rows.view
    assert all(view.columnWidth(column) >= view.fontMetrics().horizontalAdvance(line[column]) + 6
               for line in shown(view) for column in (1, 2))  # fmt: skip


def test_rows_are_put_right_by_keyboard(ui, project, key, mode):
    ui.press("Return")
    assert mode.card.title.text() == "Row 3: whole row"
    ui.press("Return")
    click_cell(ui, mode.rows.view, "Mean")
    ui.press("Alt+Right", "Alt+Right", "Return")
    click_cell(ui, mode.rows.view, "Red cell")
    ui.press("Ctrl+Shift+J", "Return")
    click_cell(ui, mode.rows.view, "Urea Creatinine")
    ui.press("Ctrl+Shift+S", "Return", "Down", "Return", "Return", "Ctrl+Shift+N")
    for text in ("Urate", "0.3", "mmol/L"):
        ui.type(text)
        ui.press("Return")
    click_cell(ui, mode.rows.view, "Sodium")
    ui.press("Ctrl+D")
    assert rows(project, key) == [
        "Potassium|4.2|mmol/L",
        "Mean Cell Volume|88|fL",
        "Red cell width|13.1|%",
        "Urea|5.5|mmol/L",
        "Creatinine|80|umol/L",
        "Urate|0.3|mmol/L",
    ]
    ui.press("Ctrl+Z")
    assert mode.rows.view.currentIndex().data() == "Sodium"


def test_an_edge_is_dragged_and_a_line_pointed_at_on_the_scan(ui, project, key, mode):
    before, edge = rows(project, key), mode.row_actions.run.edges[0]
    ui.drag(30, 4.2 * LINE, 400, 4.9 * LINE)
    ui.click(edge, 4.5 * LINE)
    assert rows(project, key) == before
    ui.drag(edge, 4.5 * LINE, 20 * CHARACTER, 4.5 * LINE)
    assert rows(project, key)[3] == "Mean Cell Volume?|88?|fL"
    ui.press("Ctrl+Shift+A")
    ui.click(30, 4.5 * LINE)
    assert mode.card.title.text() == "Chloride: whole row"
    assert not mode.row_actions.adding.isChecked()
    ui.press("Ctrl+G")
    ui.settle()
    ui.press("Return")
    assert rows(project, key)[2:5] == ["Chloride|101|mmol/L", "|?|", "Mean Cell Volume|88|fL"]


def test_a_stray_line_is_filled_from_the_scan(ui, project):
    key = add_panel(project, PANEL.replace("-Chloride", "?Chloride"))
    ui.open(project)
    mode = ui.mode("Review")
    QTest.mouseClick(mode.card.remedy, LEFT)
    ui.press("Return")
    assert rows(project, key)[2:4] == ["Chloride|101|mmol/L", "|?|"]


def test_the_table_of_all_records_sums_a_table_up(ui, mode):
    ui.press("Ctrl+T")
    ui.settle()
    assert shown(mode.table.view) == [["panel.png", "panel", "7 rows, 2 in doubt"]]
    assert mode.table.model.headerData(2, Qt.Orientation.Horizontal) == "results"


def test_template_mode_shows_the_rows_of_the_page_in_view(ui, project, key):
    other = add_panel(project, PANEL[: PANEL.index("-Chloride")], "short.png")
    ui.open(project)
    mode = ui.mode("Template")
    ui.settle()
    assert shown(mode.grid.table) == [["7 rows, 2 in doubt"], ["2 rows"]]
    click_cell(ui, mode.grid.table, "2 rows")
    assert (ui.context.key, shown(mode.grid.rows)[1:]) == (
        other,
        [["Sodium", "141", "mmol/L"], ["Potassium", "4.2", "mmol/L"]],
    )
    click_cell(ui, mode.grid.rows, "4.2")
    assert mode.session.entry.path == "results[].result"


def red_pixels(picture):
    image, red = picture.toImage(), theme.colour("error", on_paper=True)
    colours = (image.pixelColor(x, y) for y in range(image.height()) for x in range(0, image.width(), 3))
    return sum(abs(each.red() - red.red()) + abs(each.green() - red.green()) < 40 for each in colours)


def test_the_ink_behind_a_doubt_is_ringed_on_the_card_and_on_the_scan(ui, project):
    mark = place(3, 26, 27)
    add_panel(project, change=lambda value: replace(faint(value), mark=mark) if value.text == "4.2" else value)
    ui.open(project)
    mode = ui.mode("Review")
    ui.settle()
    ring = ui.context.canvas.to_widget(mark.padded(8, 8)).toRect()
    assert red_pixels(mode.card.crop.grab())
    assert red_pixels(ui.context.canvas.viewport().grab(ring))
    click_cell(ui, mode.rows.view, "141")
    ui.settle()
    assert not red_pixels(mode.card.crop.grab())
    assert not red_pixels(ui.context.canvas.viewport().grab(ring))
