"""From one box round a grid to a total score, and the card that takes a number key."""

from PIL import Image
from PySide6.QtTest import QTest

from pen_forms import BLACK, Form, Hand
from scanward.project import PageKey
from scanward.workflows.projects.importing import add_file
from scanward_gui.modes.review.card.card import Card
from windows import LEFT


def add_page(project, path, form, *marks):
    """Each mark is a question's number and an option's."""
    hand = Hand(form, len(marks), BLACK)
    for question, at in marks:
        hand.mark(list(form.questions[question].options.values())[at])
    Image.fromarray(hand.done()).save(path)
    key = PageKey(add_file(project, path).document.id, 0)
    project.pages.store_reading(key, form.page)
    return key


def texts(project, key):
    return {value.field: value.text for value in project.records.on_page(key)[0].values}


def test_a_questionnaire_is_drawn_scored_and_reviewed(ui, project, tmp_path):
    form = Form(540).grid(3).line("Aids (tick all that apply):", ("Stick", "Glasses"))
    first = add_page(project, tmp_path / "1.png", form, (0, 1), (1, 2), (2, 3), (3, 1))
    second = add_page(project, tmp_path / "2.png", form, (0, 0), (1, 1), (1, 3), (2, 0), (2, 1))
    ui.open(project)
    ui.context.go_to(first)
    mode = ui.mode("Template")
    ui.settle()
    ui.drag(*form.drags[0].corners)
    ui.settle()
    mode.panel.form.inputs["scores"].setFocus()
    ui.type("0 1 2")
    ui.press("Return")
    assert "Give 4 scores" in mode.panel.form.problem.text()
    ui.type(" 5")
    ui.press("Return")
    ui.drag(*form.drags[1].corners)
    ui.settle()
    next(each for each in mode.menu.actions() if each.text() == "Add up the scores").trigger()
    ui.wait_until(lambda: not project.proposals.due() and project.questions.count() == 2)
    ui.settle()
    assert texts(project, first) == {"q1": "Rarely", "q2": "Often", "q3": "Always", "aids": "Glasses", "total": "8"}

    card = ui.mode("Review").panel.findChild(Card)
    ui.wait_until(lambda: card.crop.crop)
    assert (card.entry.text(), card.crop.marked, len(card.crop.crop.options)) == ("Rarely+Always", (1, 3), 4)
    ui.press("4")
    ui.wait_until(lambda: card.entry.text() == "Never+Rarely" and card.crop.crop)
    chips = card.choices.list
    QTest.mouseClick(chips.viewport(), LEFT, pos=chips.visualItemRect(chips.item(1)).center())
    ui.settle()
    assert texts(project, second) == {"q1": "Never", "q2": "Always", "q3": "Rarely", "aids": "", "total": "6"}
    assert not project.records.lessons.all()
    ui.press("Ctrl+Z")
    ui.settle()
    assert project.questions.count() == 1
