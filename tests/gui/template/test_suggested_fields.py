from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drawing import typeset
from projects import add_page
from scanward.odl.parser import parse
from scanward.odl.resolve import field_paths
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.templates import authoring, views
from scanward.workflows.templates.drawing import suggesting
from scanward.workflows.templates.page_groups import PageLooks

HEART = """\
HEART REPORT                      {day}/03/2024
Ward: East      Speed: 25 mm/s

Pulse   : {pulse} bpm
QT/QTc  : {qt}/{qtc} ms
Weight  : {weight} kg

Findings:
  {finding}

Keep with the notes"""
HEARTS = (
    {"day": 14, "pulse": 72, "qt": 380, "qtc": 440, "weight": "81", "finding": "Sinus rhythm"},
    {"day": 15, "pulse": 95, "qt": 402, "qtc": 431, "weight": "64.5", "finding": "Atrial flutter"},
    {"day": 21, "pulse": 58, "qt": 391, "qtc": 418, "weight": "77.2", "finding": "Left bundle branch block"},
)
# It has most of the other's words, in other places.
VISIT = "Notes of the ward       HEART REPORT\n\n     Findings: none\n          Weight: {} kg    Pulse: 70 bpm\nKeep"


def page_of(text, left=40):
    return replace(typeset(text, left, 30), width=720, height=420, plain=True)


def texts(project, keys, field):
    return [value.text for key in keys for value in views.values_on(project, key) if value.field == field]


@pytest.fixture
def hearts(project):
    keys = []
    for number, values in enumerate(HEARTS):
        keys.append(add_page(project, f"heart{number}.png", page_of(HEART.format(**values), 40 + 20 * number)))
        add_page(project, f"visit{number}.png", page_of(VISIT.format(60 + number)))
    add_page(project, "letter.png", page_of("Dear colleague,\n\nShe went home today.\n\nYours sincerely"))
    list(Pipeline(project, workers.call_here).extract_due())
    return keys


def test_pages_without_a_template_are_grouped_by_their_look(project, hearts):
    names = {document.id: document.name[:5] for document in project.documents.all()}
    groups = [[names[key.document] for key in group.keys] for group in PageLooks(project).groups()]
    assert sorted(groups) == [["heart"] * 3, ["visit"] * 3]


def test_a_page_is_found_through_another_that_is_like_both(project):
    words = ["Pulse", "Weight", "Height", "Ward", "Bed", "Diet", "Drugs", "Signs", "Plan", "Nurse", "Shift", "Notes"]

    def showing(start):
        return page_of("\n".join(word if start <= at < start + 6 else "1" for at, word in enumerate(words)))

    own, far, between = (add_page(project, f"{start}.png", showing(start)) for start in (0, 4, 2))
    assert PageLooks(project).pages_like(own, 5) == [between, far]


def test_only_what_varies_is_suggested_and_not_twice(project, hearts):
    suggested = suggesting.suggested_fields(project, None, hearts[0])
    assert list(suggested.keys) == hearts
    kinds = {field.name: field.kind for field in suggested.fields}
    assert kinds == {"date": "date", "pulse": "int", "qt": "int", "qtc": "int", "weight": "float", "findings": "text"}
    assert suggesting.names_problem(suggested, ["qt", "qt"]) == "there is a field named qt already"
    name = suggesting.add_suggested(project, suggested, {"pulse": "rate", "qtc": "qtc"}).name
    list(Pipeline(project, workers.call_here).extract_due())
    assert texts(project, hearts, "qtc") == ["440", "431", "418"]
    again = suggesting.suggested_fields(project, authoring.draft_of(project, name), hearts[1])
    assert [field.name for field in again.fields] == ["date", "weight", "findings"]
    suggesting.add_suggested(project, again, {"weight": "weight"})
    assert field_paths(parse(project.templates.text(name))) == ("rate", "qtc", "weight")


def test_from_the_offer_to_a_template_in_one_step(ui, project, hearts):
    ui.open(project)
    offer = ui.window.workspace.offer
    assert offer.isVisible()
    assert offer.label.text() == "3 pages like this have no template."
    QTest.mouseClick(offer.accept, Qt.MouseButton.LeftButton)
    ui.settle()
    suggestions = ui.window.workspace.mode.panel.suggestions
    assert suggestions.isVisible()
    assert not offer.isVisible()
    boxes = {row.name: row.field.box for row in suggestions.rows_on_scan}
    ui.press("Space", "Down", "F2")
    ui.type("heart rate")
    ui.press("Return")
    ui.click(boxes["weight"].cx, boxes["weight"].cy)
    assert suggestions.add.text() == "Add 4 fields"
    QTest.mouseClick(suggestions.add, Qt.MouseButton.LeftButton)
    ui.settle()
    assert not suggestions.isVisible()
    assert field_paths(parse(project.templates.text("heart_report"))) == ("heart rate", "qt", "qtc", "findings[]")
    assert texts(project, hearts, "heart rate") == ["72", "95", "58"]
    project.decisions.undo()
    assert project.templates.names() == []


def test_enter_walks_through_the_fields_that_need_a_name(ui, project):
    for number in range(3):
        text = f"WARD SHEET\nKeep with the notes\n\nValue : 7{number}\nPulse : 8{number}\nNumber : 9{number}"
        add_page(project, f"{number}.png", page_of(text))
    ui.open(project)
    suggestions = ui.mode("Template").panel.suggestions
    ui.press("Ctrl+Shift+L")
    ui.settle()
    assert suggestions.naming_hint.text().startswith("2 fields still need a name")
    for name in ("weight", "oxygen"):
        ui.type(name)
        ui.press("Return")
    assert suggestions.naming_hint.text() == "Every ticked field has a name."
    suggestions.template_name.setFocus()
    ui.press("Ctrl+A", "Backspace")
    assert not suggestions.add.isEnabled()
    ui.type("ward")
    QTest.mouseClick(suggestions.add, Qt.MouseButton.LeftButton)
    assert field_paths(parse(project.templates.text("ward"))) == ("weight", "pulse", "oxygen")
