from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from drawing import typeset
from projects import add_page
from scanward.extraction.built_in import built_in
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import settings_at, with_settings
from scanward.workflows.templates.outline import outline

BUILT_IN = built_in("lab-results")
REPORT = """\
Patient ID: A1234

Test         Result   Unit      Range       Method
Sodium       141      mmol/L    135 - 145   ISE
Potassium    4.1      mmol/L    3.5 - 5.1   ISE
Urea         5.2      mmol/L    2.5 - 7.8   Urease
"""


class Editor:
    """Template mode, with the built-in template in hand."""

    def __init__(self, ui, project, plain=False):
        add_page(project, "report.png", replace(typeset(REPORT), plain=plain))
        ui.open(project)
        self.ui, self.mode = ui, ui.mode("Template")
        self.session, self.inputs = self.mode.session, self.mode.panel.form.inputs
        self.command("Add the built-in")

    def command(self, text):
        next(each for each in self.mode.menu.actions() if each.text().replace("&", "").startswith(text)).trigger()
        self.ui.pump()

    def select(self, path):
        self.session.select(next(entry.address for entry in self.session.entries if entry.path == path))

    def append(self, setting, text):
        self.inputs[setting].setFocus()
        self.ui.press("Ctrl+End")
        self.ui.type(text)
        self.ui.press("Return")

    @property
    def columns(self):
        return {item.name: item for item in edits.members(edits.members(self.session.draft.template.root)[-1])}


@pytest.fixture
def editor(ui, project):
    return Editor(ui, project)


def test_looking_at_each_entry_changes_nothing(editor, project):
    before = project.templates.all()
    for entry in editor.session.entries:
        editor.session.select(entry.address)
        editor.session.about_to_act.emit()
    assert project.templates.all() == before
    editor.select("date")
    assert "Collected on" in editor.inputs["label"].text()


def test_word_lists_are_edited_and_all_else_is_kept(editor, ui):
    editor.select("results[].unit")
    assert not editor.inputs["label"].isVisible()
    editor.append("headings", " | Enhet")
    assert editor.columns["unit"].headings[-2:] == ("单位", "Enhet")
    editor.select("results[]")
    editor.append("endings", " | Signed")
    table = edits.members(editor.session.draft.template.root)[-1]
    assert table.endings[-1] == "Signed"
    assert edits.members(table)[-1] == edits.members(edits.members(BUILT_IN.root)[-1])[-1]
    ui.press("Ctrl+Z", "Ctrl+Z")
    assert editor.session.draft.template == BUILT_IN


def test_a_column_is_added_and_deleted(editor, ui):
    editor.command("Add a column")
    ui.dialog().findChild(QLineEdit).setText("Method")
    ui.answer("OK")
    assert editor.columns["method"].headings == ("Method",)
    assert "Method" not in editor.columns[""].headings
    editor.command("Delete field")
    passed_over = [entry.settings.headings for entry in editor.session.entries if not entry.path]
    assert "method" not in editor.columns
    assert passed_over[0] == ("Method",)


def test_a_new_spelling_of_a_label_joins_its_group():
    address = next(entry.address for entry in outline(BUILT_IN) if entry.path == "date")
    old = settings_at(BUILT_IN, address)
    edited = with_settings(BUILT_IN, address, replace(old, label=(*old.label[1:], "Issued")))
    collected, reported = edits.members(edits.item_at(edited, (*address[:-1], 0)))
    assert edits.members(collected)[0].shape.text == "Collected"
    assert edits.members(reported)[-1].shape.text == "Issued"


def test_a_table_with_rows_is_not_shown_as_empty_for_want_of_a_section_title(ui, project):
    grid = Editor(ui, project, plain=True).mode.grid
    ui.wait_until(lambda: any(row.settled for row in grid.model.rows))
    cell = grid.model.index(0, grid.model.paths.index("results[]"))
    assert cell.data(Qt.ItemDataRole.AccessibleTextRole) == "3 rows, trusted"
