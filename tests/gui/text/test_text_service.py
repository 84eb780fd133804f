import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLineEdit

from case_notes import notes
from drawing import typeset
from projects import add_page
from scanward.correction.language import Counts
from scanward.correction.model import CorrectorModel
from scanward.workflows.text.files import save_model
from scanward.workflows.text.pages import corrected_page
from scanward_gui.services.text import ADVICE

PAGE = typeset(
    "The biopsv showed chronic inflammation. Her symp-\ntoms improved. There was swelling of the nght ankle."
)


@pytest.fixture
def key(ui, project, tmp_path):
    """A page on screen, with clean text added through the menu."""
    key = add_page(project, "letter.png", PAGE)
    ui.open(project)
    (tmp_path / "clean.txt").write_text(notes(), encoding="utf-8")
    next(action for action in ui.window.findChildren(QAction) if action.text() == "Add &clean text…").trigger()
    ui.dialog().findChild(QLineEdit).setText(str(tmp_path / "clean.txt"))
    ui.dialog().accept()
    ui.settle()
    ui.focus()
    return key


def test_corrections_and_the_grade_are_shown(ui, project, key):
    read = ui.mode("Read")
    assert read.panel.text.toPlainText().startswith("The biopsy showed chronic inflammation. Her symptoms\n")
    ui.click(PAGE.words[1].box.cx, PAGE.words[1].box.cy)
    assert "read as “biopsv”" in read.panel.detail.text()
    assert "good" in [badge.text for badge in ui.context.documents.badges(project.documents.get(key.document))]
    assert ui.messages[-1] == "The text corrector is trained. It corrects 2 words, shown in blue."


def test_editing_half_of_a_joined_word_keeps_the_other_half(ui, project, key):
    ui.mode("Read")
    ui.double_click(PAGE.words[6].box.cx, PAGE.words[6].box.cy)
    ui.type("simp-")
    ui.press("Return")
    ui.settle()
    assert "Her simp-\ntoms improved." in project.pages.page(key).text
    ui.press("Ctrl+Z")
    ui.settle()
    assert project.pages.page(key).text == PAGE.text
    assert "Her symptoms\nimproved." in corrected_page(project, key).text


def test_a_card_is_accepted_with_enter_and_comes_back_with_undo(ui, project, key):
    ui.mode("Review")
    ui.settle()
    ui.press("Return")
    ui.settle()
    assert project.pages.page(key).text.endswith("right ankle.")
    ui.press("Ctrl+Z")
    ui.settle()
    assert ui.context.project.questions.next().seen == "nght"


def test_search_finds_and_marks_a_corrected_word(ui, key):
    ui.mode("Read")
    ui.context.documents.search("biopsy")
    ui.settle()
    assert ui.context.documents.hits == {key.document: [0]}
    assert ui.mode("Read").tool.marked.matching("biopsy") == [1]


def test_clean_text_is_advised_until_there_is_some(ui, project, tmp_path):
    for number in range(3):
        add_page(project, f"{number}.png", typeset(notes(6, seed=number % 2) + f" Seen on day {number}."))
    ui.open(project)
    advice = next(button for button in ui.window.findChildren(QAbstractButton) if button.text() == ADVICE)
    (tmp_path / "clean.txt").write_text(notes(), encoding="utf-8")
    advice.click()
    ui.dialog().findChild(QLineEdit).setText(str(tmp_path / "clean.txt"))
    ui.dialog().accept()
    ui.settle()
    assert not advice.isVisible()


def test_the_denoiser_stays_unticked_when_it_cannot_be_trained(ui, project):
    add_page(project, "letter.png", PAGE)
    ui.open(project)
    action = next(action for action in ui.window.findChildren(QAction) if "LSTM" in action.text())
    action.setVisible(True)
    action.trigger()
    ui.settle()
    assert "Add some first" in ui.messages[-1]
    assert not action.isChecked()


def test_a_corrector_is_imported_in_the_models_dialog_and_taken_back_with_undo(ui, project, tmp_path):
    key = add_page(project, "letter.png", PAGE)
    save_model(CorrectorModel(Counts.of([notes()])), tmp_path / "ours")
    ui.open(project)
    next(action for action in ui.window.findChildren(QAction) if "Models" in action.text().replace("&", "")).trigger()
    ui.settle()
    dialog = ui.dialog()
    dialog.import_.click()
    chooser = dialog.findChild(QFileDialog)
    chooser.findChild(QLineEdit).setText(str(tmp_path / "ours"))
    chooser.accept()
    ui.settle()
    assert dialog.names.currentItem().text() == "Text corrector"
    assert dialog.lessons.item(0).text().startswith("The imported model “ours”")
    assert corrected_page(project, key).text.startswith("The biopsy")
    dialog.reject()
    ui.focus()
    ui.press("Ctrl+Z")
    ui.settle()
    assert corrected_page(project, key).text.startswith("The biopsv")
