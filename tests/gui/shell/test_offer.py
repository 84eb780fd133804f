import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drawing import typeset
from projects import add_page
from scanward.workflows.templates.offer import LaboratoryOffer, looks_like_laboratory_report

REPORT = """\
Patient ID: A1234

Test         Result   Unit      Range       Method
Sodium       141      mmol/L    135 - 145   ISE
Potassium    4.1      mmol/L    3.5 - 5.1   ISE
Urea         5.2      mmol/L    2.5 - 7.8   Urease
"""
OTHERS = (
    "Dear colleague,\n\nHer sodium was 141 mmol/L, and she went home.\n\nYours sincerely",
    "Parameter   Value   Unit\nRate        72      bpm\nPR          160     ms\nQRS         90      ms",
    "Description   Qty   Value\nMilk 1 L      2     2.40\nBread         1     1.10\nEggs 6-12     1     3.00",
)


@pytest.mark.parametrize("text", OTHERS)
def test_other_pages_do_not_look_like_laboratory_reports(text):
    assert not looks_like_laboratory_report(typeset(text))


def test_one_click_reads_the_results_of_reports(ui, project):
    add_page(project, "letter.png", typeset(OTHERS[0]))
    ui.open(project)
    workspace = ui.window.workspace
    assert not workspace.offer.isVisible()
    add_page(project, "report.png", typeset(REPORT))
    ui.settle()
    assert workspace.offer.isVisible()
    QTest.mouseClick(workspace.offer.accept, Qt.MouseButton.LeftButton)
    ui.settle()
    assert workspace.mode_name == "Review"
    assert not workspace.offer.isVisible()
    assert list(project.listings.column("results[2].result").values()) == ["4.1"]


def test_a_dismissed_offer_stays_away(ui, project):
    add_page(project, "report.png", typeset(REPORT))
    ui.open(project)
    QTest.mouseClick(ui.window.workspace.offer.dismiss, Qt.MouseButton.LeftButton)
    add_page(project, "later.png", typeset(REPORT.replace("141", "139")))
    ui.settle()
    assert not ui.window.workspace.offer.isVisible()
    assert LaboratoryOffer(project).report_found() is None
