import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from pdfs import pdf, text
from reports import TEMPLATE, decide, extract, fill, page_values, report, value
from scanward.project import PageKey
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file

LEFT = Qt.MouseButton.LeftButton
SHORT = 'source struct short { "Resting report"; "Pulse"; int pulse; };'
SPOILT = TEMPLATE.replace('"Resting report";', '"Resting report"; "Exercise tolerance"; "Supervising doctor";')


@pytest.fixture
def keys(ui, project):
    """After an edit, by which the page with no decision has fallen to another template."""
    project.templates.save("short", SHORT)
    keys = fill(project, report(interval="15o"), report())
    decide(project, keys[0], "interval", "150")
    ui.open(project)
    project.templates.save("report", SPOILT)
    ui.settle()
    return keys


def badges(ui, key):
    return [badge.text for badge in ui.context.documents.badges(ui.context.documents.all[key.document])][:2]


@pytest.mark.parametrize(
    ("button", "template"), [("Accept the change", "short"), ("Go back to the earlier template", "report")]
)
def test_a_page_that_changed_template_is_not_done_until_a_person_has_answered(ui, project, keys, button, template):
    ui.mode("Review")
    assert [badges(ui, key) for key in keys] == [["no questions", "report"], ["short", "changed"]]
    entry = ui.window.status.entries["template changes"]
    assert entry.text() == "1 page changed template"
    QTest.mouseClick(entry, LEFT)
    row = ui.dialog().pages.topLevelItem(0)
    assert [row.text(column) for column in range(3)] == ["report-2.png", "report", "short"]
    ui.answer(button)
    ui.settle()
    assert (badges(ui, keys[1]), entry.isVisible()) == (["no questions", template], False)


def test_review_says_why_a_page_keeps_its_template_and_offers_another(ui, project, keys):
    chooser = ui.mode("Review").record_box
    ui.context.go_to(keys[0])
    assert "“short” fits the page better. The page keeps “report”" in chooser.note.text()
    chooser.template_menu.popup(chooser.template_button.pos())
    wanted = next(action for action in chooser.template_menu.actions() if action.text() == "short")
    QTest.mouseClick(chooser.template_menu, LEFT, pos=chooser.template_menu.actionGeometry(wanted).center())
    ui.settle()
    assert (chooser.template_button.text(), chooser.note.isVisible()) == ("short", False)
    ui.focus()
    ui.press("Ctrl+Z")
    ui.settle()
    assert page_values(project, keys[0]).template == "report"


def test_entering_a_password_has_the_ink_checked(ui, project, tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf(text("Resting report") + text("Pulse", y=220), password="sesame"))
    key = PageKey(add_file(project, tmp_path / "a.pdf", "sesame").document.id, 0)
    read_now(project, key)
    project.passwords.clear()
    project.templates.save("short", SHORT.replace("pulse;", "pulse optional;"))
    extract(project)
    ui.open(project)
    assert "needs its password" in value(project, key, "pulse").reason
    QTest.mouseClick(ui.window.workspace.notice_button, LEFT)
    ui.dialog().findChild(QLineEdit).setText("sesame")
    ui.answer("OK")
    ui.settle()
    assert value(project, key, "pulse").status == "ok"
