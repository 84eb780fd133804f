from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from drawing import CHARACTER, LINE, drawn, printed, typeset
from projects import add_page
from reports import page_values
from scanward.odl.parser import parse
from scanward.odl.resolve import field_paths
from scanward.page import Box
from scanward.project import Project
from scanward.workflows.templates import typed_examples
from scanward_gui.modes.template.states import DOUBTED, MISSING, TRUSTED

REPORT = """
HEART REPORT

Pulse   : {pulse} bpm
QT/QTc  : {qt}/440 ms
Rhythm  : {rhythm}

Remarks : none
"""
LETTER = "Dear colleague,\n\nWeight : 81 kg                            .\n\nYours sincerely"
READY = """# For the ward.
page 684 x 240;

source struct heart {
    # Counted over a minute.
    { "Pulse" at <60, 94, 120, 116>; int pulse unit "bpm"; "bpm"; } in <50, 88, 330, 120>;
    { "QT/QTc" at <60, 124, 132, 146>; int qt; "/"; int qtc; "ms"; } in <50, 120, 330, 150>;
    { "Rhythm" at <60, 154, 132, 176>; text rhythm; } in <50, 150, 330, 182>;
};
"""


def report(pulse, qt, rhythm, left):
    return replace(typeset(REPORT.format(pulse=pulse, qt=qt, rhythm=rhythm), left, LINE), width=684)


class Author:
    def __init__(self, ui, project, template):
        self.ui, self.project = ui, project
        reports = ((72, 380, "sinus", 60), (168, 402, "paced", 90), ("", 391, "sinus", 60))
        pages = [report(*values) for values in reports]
        self.keys = [add_page(project, f"{n}.png", page, printed(page)) for n, page in enumerate(pages, 1)]
        self.letter = add_page(project, "letter.png", typeset(LETTER, 60, LINE))
        if template:
            project.templates.save("heart", template, undoable=False)
        ui.open(project)
        ui.context.go_to(self.keys[0])
        self.mode = ui.mode("Template")
        self.panel, self.session = self.mode.panel, self.mode.session
        ui.settle()

    @property
    def text(self):
        self.ui.settle()
        return self.project.templates.text(self.session.name)

    def box_lines(self, first, last):
        self.ui.drag(50, (first + 1) * LINE, 60 + 24 * CHARACTER, (last + 2) * LINE)
        self.ui.settle()

    def pick(self, path):
        row = self.panel.fields.findItems(path, Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive)[0]
        self.click(self.panel.fields.viewport(), self.panel.fields.visualItemRect(row).center())

    def click(self, widget, *place):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, *place)
        self.ui.settle()

    def enter(self, setting, text, key="Return"):
        self.panel.form.inputs[setting].setFocus()
        self.ui.press("Ctrl+A", "Backspace")
        self.ui.type(text)
        self.ui.press(*filter(None, [key]))

    def command(self, text):
        next(each for each in self.mode.menu.actions() if each.text().replace("&", "").startswith(text)).trigger()
        self.ui.pump()

    def reply(self, text):
        self.ui.dialog().findChild(QLineEdit).setText(text)
        self.ui.answer("OK")

    def choose_file(self, path):
        dialog = self.ui.dialog()
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.ui.settle()

    def column(self, path, role=Qt.ItemDataRole.DisplayRole):
        self.ui.settle()
        self.ui.wait_until(lambda: "waiting" not in self.mode.grid.summary.text())
        model = self.mode.grid.model
        return [model.index(row, model.paths.index(path)).data(role) for row in range(model.rowCount())]


@pytest.fixture
def beginner(ui, project):
    return Author(ui, project, "")


@pytest.fixture
def author(ui, project):
    return Author(ui, project, READY)


def test_boxes_become_typed_fields_and_fill_the_grid(beginner, ui):
    beginner.box_lines(2, 2)
    settings = beginner.session.entry.settings
    assert (settings.name, settings.kind, settings.label, settings.unit) == ("pulse", "int", ("Pulse",), "bpm")
    beginner.box_lines(2, 4)
    assert field_paths(parse(beginner.text)) == ("pulse", "qt", "qtc", "rhythm")
    assert beginner.column("pulse") == ["72", "168", "", "matches no template"]
    assert beginner.column("qt")[:3] == ["380", "402", "391"]
    beginner.box_lines(3, 3)
    assert "a field already" in ui.messages[-1]
    ui.press("Ctrl+Z")
    assert field_paths(parse(beginner.text)) == ("pulse",)
    ui.press("Ctrl+Z")
    assert (beginner.project.templates.names(), beginner.panel.empty.isVisible()) == ([], True)
    ui.press("Ctrl+Y")
    assert beginner.column("pulse")[0] == "72"


def test_the_form_edits_one_step_at_a_time_and_keeps_comments(author, ui):
    ui.click(190, 105)
    ui.press("F2")
    ui.type("heart rate")
    ui.press("Return")
    author.enter("high", "150")
    assert '# Counted over a minute.\n    { "Pulse" at <60, 94, 120, 116>; int(_, 150) `heart rate`' in author.text
    assert author.panel.odl.editor.toPlainText() == author.text
    states = author.column("heart rate", Qt.ItemDataRole.AccessibleTextRole)
    assert states[:3] == [f"72, {TRUSTED.words}", f"168, {DOUBTED.words}", f", {MISSING.words}"]
    ui.press("Ctrl+Z")
    assert "int `heart rate`" in author.text
    assert author.panel.form.inputs["high"].text() == ""
    for flag in ("optional", "always_review"):
        author.panel.form.inputs[flag].setFocus()
        ui.press("Space")
    assert '"bpm" optional review;' in author.text


def test_a_refused_entry_is_explained_and_not_saved(author, ui):
    author.pick("qt")
    for setting, text, words in (("name", "qtc", "two fields named qtc"), ("low", "<b>", "not a number")):
        author.enter(setting, text)
        assert words in author.panel.form.problem.text()
        ui.press("Escape")
    assert (author.text, author.panel.form.inputs["name"].text()) == (READY, "qt")


def test_typing_is_saved_for_its_own_field_when_another_is_clicked(author):
    author.pick("qt")
    author.enter("unit", "ms", key="")
    author.pick("qtc")
    assert 'int qt unit "ms"; "/"; int qtc;' in author.text
    assert author.session.entry.path == "qtc"


def test_choices_start_from_the_values_seen(author, ui):
    author.pick("rhythm")
    author.panel.form.inputs["kind"].setFocus()
    ui.press("Down")
    assert '{ "sinus" | "paced" } rhythm' in author.text


def test_zones_follow_the_print_and_move_by_handles(author, ui):
    ui.context.go_to(author.keys[1])
    ui.settle()
    zone = author.session.placement.zones[0,]
    assert zone.corners == pytest.approx((80, 88, 360, 120), abs=3)
    ui.click(340, zone.cy)
    ui.drag(zone.x1, zone.cy, zone.x1 + 100, zone.cy)
    ui.settle()
    ui.drag(zone.cx, zone.cy, zone.cx - 20, zone.cy)
    sides = parse(author.text).root.shape.items[0].zone
    assert (sides.x0.amount, sides.y0.amount, sides.x1.amount) == pytest.approx((30, 88, 410), abs=4)
    ui.press("Right")
    assert parse(author.text).root.shape.items[0].zone.x0.amount == sides.x0.amount + 4
    ui.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert author.text == READY


def test_deleting_a_field_a_zone_and_the_rule_on_it(author, ui):
    author.command("Add a rule")
    author.reply("qtc >= qx")
    assert ui.dialog().findChild(QLineEdit).text() == "qtc >= qx"
    author.reply("qtc >= qt")
    assert "check qtc >= qt;" in author.text
    ui.focus()
    ui.click(190, 105)
    ui.press("Delete")
    assert field_paths(parse(author.text)) == ("qt", "qtc", "rhythm")
    ui.click(310, 135)
    ui.press("Shift+Delete")
    assert field_paths(parse(author.text)) == ("rhythm",)
    assert ui.messages[-1] == "Deleted qt, qtc, qtc >= qt."


def test_typed_odl_reaches_the_form_and_a_mistake_is_marked_and_kept(author, ui, project):
    editor = author.panel.odl.editor
    ui.press("F7")
    assert editor.find("int pulse")
    ui.type("int(40, 90)  beats")
    ui.wait_until(lambda: "int(40, 90)  beats" in project.templates.text("heart"))
    sound = author.text
    assert author.column("beats")[0] == "72"
    assert editor.find("text")
    ui.type("txet")
    ui.mode("Read")
    assert author.text == sound
    ui.mode("Template")
    assert "Line 8, column 40: txet is not a type. Did you mean text?" in author.panel.odl.problem.text()
    assert editor.extraSelections()[0].cursor.selectedText() == "txet"
    author.box_lines(6, 6)
    assert "has a mistake" in ui.messages[-1]
    author.click(author.panel.odl.discard)
    assert editor.toPlainText() == sound
    ui.press("Ctrl+Z")
    assert editor.toPlainText() == READY


def test_a_cell_leads_to_its_page_and_field(author, ui):
    author.column("pulse")
    grid = author.mode.grid
    author.click(grid.table.viewport(), grid.table.visualRect(grid.model.index(1, 1)).center())
    assert (ui.context.key, author.session.entry.path) == (author.keys[1], "qt")
    grid.only_trouble.click()
    author.ui.settle()
    assert list(map(grid.model.title, grid.model.rows)) == ["3.png", "letter.png"]


def test_a_box_on_another_kind_of_page_starts_another_template(author, ui, project):
    ui.context.go_to(author.letter)
    ui.settle()
    assert "does not fit" in author.panel.note.text()
    assert author.session.placement.zones
    with_overlay = ui.context.canvas.viewport().grab().toImage()
    ui.context.canvas.bare = True
    assert ui.context.canvas.viewport().grab().toImage() == with_overlay
    ui.context.canvas.bare = False
    author.box_lines(2, 2)
    ui.answer("Start a new template")
    assert author.column("weight") == ["81", "uses heart", "uses heart", "uses heart"]
    assert project.templates.text("heart") == READY
    ui.context.go_to(author.keys[0])
    ui.settle()
    assert author.panel.picker.currentText() == "heart"


def test_templates_are_renamed_exported_imported_and_deleted(author, ui, project, tmp_path):
    author.command("Rename template")
    author.reply("ward")
    ui.settle()
    assert page_values(project, author.keys[0]).template == "ward"
    author.command("Export")
    author.choose_file(tmp_path / "out.odl")
    assert (tmp_path / "out.odl").read_text("utf-8") == READY.replace("heart", "ward")
    author.command("Import")
    author.choose_file(tmp_path / "out.odl")
    author.command("New")
    author.reply("WARD")
    author.reply("lab")
    assert project.templates.names() == ["lab", "ward", "ward_2"]
    author.command("Add a field by")
    author.reply("Remarks :")
    assert field_paths(parse(author.text)) == ("remarks",)
    author.command("Delete template")
    ui.focus()
    ui.press("Ctrl+Z")
    assert author.panel.picker.currentText() == "lab"
    (tmp_path / "bad.odl").write_text("source struct x { itn a; };")
    author.command("Import")
    author.choose_file(tmp_path / "bad.odl")
    assert "bad.odl: line 1, column 19" in ui.messages[-1]


def test_a_template_broken_by_hand_opens_at_its_mistake(ui, project):
    broken = Author(ui, project, "source struct heart { itn a; };")
    assert broken.panel.odl.isVisible()
    assert "Did you mean int?" in broken.panel.odl.problem.text()


def test_learning_from_typed_drawn_and_loaded_examples(beginner, ui, tmp_path):
    beginner.command("Learn")
    examples = beginner.mode.examples
    assert not beginner.panel.empty.isVisible()
    ui.type("rate")
    ui.press("Tab")
    ui.type("72")
    ui.press("Tab")
    assert ui.context.key == beginner.keys[1]
    examples.table.setCurrentCell(1, 2)
    ui.drag(*Box(205, 152, 280, 178).corners)
    ui.type("rhythm")
    ui.press("Return")
    (tmp_path / "values.csv").write_text("file,field,value\n2.png,rate,168\n1.png,rhythm,sinus\n9.png,rhythm,x")
    examples.load([tmp_path / "values.csv"])
    assert "9.png" in ui.messages[-1]
    beginner.click(examples.learn)
    assert beginner.column("rate")[:3] == ["72", "168", ""]
    assert beginner.column("rhythm")[:3] == ["sinus", "paced", "sinus"]


def test_typed_examples_outlive_closing_until_cleared(beginner, ui, project):
    beginner.command("Learn")
    for text in ("rate", "72", "168"):
        ui.type(text)
        ui.press("Tab")
    ui.window.close_project()
    ui.open(Project.open(project.folder))
    beginner.mode = mode = ui.mode("Template")
    beginner.command("Learn")
    assert [mode.examples.table.item(0, column).text() for column in range(4)] == ["rate", "72", "168", ""]
    beginner.click(mode.examples.afresh)
    ui.answer("Clear")
    assert typed_examples.load(ui.context.project) == typed_examples.TypedExamples([], {})


def test_a_page_that_cannot_be_read_does_not_keep_the_grid_waiting(author, ui, tmp_path):
    drawn("Pulse : 72 bpm").save(path := tmp_path / "cut.png")
    path.write_bytes(path.read_bytes()[:-400])
    ui.drop([path])
    ui.wait_until(lambda: "1 unreadable" in author.mode.grid.summary.text() and ui.context.jobs.idle, seconds=60)
    author.mode.grid.refresh()
    assert "waiting" not in author.mode.grid.summary.text()


def test_measuring_lists_the_misses_and_leads_to_them(author, ui, tmp_path):
    (tmp_path / "truth.csv").write_text("file,pulse,qt\n1.png,72,380\n2.png,163,402")
    author.command("Measure")
    author.choose_file(tmp_path / "truth.csv")
    dialog = ui.dialog()
    assert "Of 4 values, 3 (75.0%) are right, 0 (0.0%) go to review, and 1 (25.0%)" in dialog.summary.text()
    dialog.misses.setCurrentItem(dialog.misses.topLevelItem(0))
    assert (ui.context.key, author.session.entry.path) == (author.keys[1], "pulse")
