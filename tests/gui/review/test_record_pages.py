"""Putting a record's pages right in the window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from batches import LETTER, add, first, overflow, second

LEFT = Qt.MouseButton.LeftButton


def pages(project):
    lines = (line for line in project.listings.lines() if line.template)
    return [[key.page + 1 for key in project.records.sections_of(line.id)] for line in lines]


def review(ui, project):
    ui.open(project)
    mode = ui.mode("Review")
    ui.settle()
    return mode


def choose(ui, menu, text):
    menu.popup(ui.window.pos())
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    ui.settle()


def test_a_missing_page_is_added_from_its_card(ui, project):
    add(project, first(101), name="a.txt")
    add(project, LETTER, second(101), name="b.txt")
    mode = review(ui, project)
    assert (mode.card.title.text(), mode.card.entry.isVisible()) == ("A page is missing", False)
    QTest.mouseClick(mode.card.remedy, LEFT)
    listed = ui.dialog().pages
    ui.settle()
    assert [listed.topLevelItem(row).text(0) for row in range(2)] == ["b.txt, page 2", "b.txt, page 1"]
    QTest.mouseClick(listed.viewport(), LEFT, pos=listed.visualItemRect(listed.topLevelItem(0)).center())
    ui.answer("Add to the record")
    ui.settle()
    assert (pages(project), mode.question) == ([[1, 2]], None)
    assert mode.record_box.pages_button.text() == "101 · 2024-11-14 · page 1 and 1 from elsewhere"


def test_one_enter_does_not_give_up_a_missing_page(ui, project):
    add(project, first(101))
    mode = review(ui, project)
    ui.press("Return")
    assert (project.questions.count(), "marked unreadable" in mode.card.objection.text()) == (1, True)
    ui.press("Return")
    assert (project.questions.count(), mode.question) == (0, None)


def test_pages_are_moved_split_joined_and_dismissed_from_the_panel_and_each_is_undone(ui, project):
    keys = add(project, first(101), second(101), overflow(101, "Apixaban 10"), overflow(101, "Digoxin 2"))
    box = review(ui, project).record_box
    ui.context.go_to(keys[3])
    assert box.template_button.text() == "clinic: the rest of page 2's list"
    choose(ui, box.pages_menu, "Move this page earlier")
    choose(ui, box.pages_menu, "Start a new record at this page")
    assert pages(project) == [[1, 2], [4, 3]]
    choose(ui, box.pages_menu, "Join with what comes before")
    assert pages(project) == [[1, 2, 4, 3]]
    ui.context.go_to(keys[3])
    choose(ui, box.template_menu, "Not a form")
    assert (pages(project), box.template_button.text()) == ([[1, 2, 3]], "Not a form")
    ui.focus()
    for _ in range(4):
        ui.press("Ctrl+Z")
    assert pages(project) == [[1, 2, 3, 4]]


def test_the_table_has_a_row_for_each_record_and_a_cell_leads_to_its_page(ui, project):
    keys = add(project, first(101), second(101, 12), first(202), second(202, 14))
    mode = review(ui, project)
    ui.press("Ctrl+T")
    ui.settle()
    view, model = mode.table.view, mode.table.model
    assert [model.text(row, 0) for row in range(model.rowCount())] == ["batch.txt, pages 1–2", "batch.txt, pages 3–4"]
    cell = model.index(1, 2 + model.table.fields.index("septum"))
    view.scrollTo(cell)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(cell).center())
    assert (ui.context.key, mode.card.entry.text()) == (keys[3], "14")
