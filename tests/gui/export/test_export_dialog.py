import csv

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt

from drawing import typeset
from projects import add_page
from reports import extract


@pytest.fixture
def dialog(ui, project):
    for name, rate in (("a.png", 72), ("b.png", 168)):
        add_page(project, name, typeset(f"Heart rate {rate} bpm"))
    project.templates.save("ecg", 'source struct ecg { "Heart rate"; int(60, 100) rate; "bpm"; }')
    extract(project)
    ui.open(project)
    ui.press("Ctrl+E")
    ui.settle()
    return ui.dialog()


def export_to(ui, qtbot, dialog, place):
    dialog.place.selectAll()
    qtbot.keyClicks(dialog.place, str(place))
    qtbot.keyClick(dialog.place, Qt.Key.Key_Return)
    ui.settle()


def test_it_says_what_is_unreviewed_before_and_after(ui, qtbot, dialog, tmp_path):
    assert "still unreviewed" in dialog.state.text()
    export_to(ui, qtbot, dialog, tmp_path / "values")
    assert dialog.outcome.text().startswith("Exported 2 values in 2 records:")
    assert [cell.value for cell in load_workbook(tmp_path / "values.xlsx")["ecg"]["F"]] == ["rate", 72, 168]
    qtbot.keyClick(dialog.formats, Qt.Key.Key_Down)
    assert dialog.place.text() == str(tmp_path / "values.csv")


def test_a_file_is_replaced_only_when_asked(ui, qtbot, dialog, tmp_path):
    (out := tmp_path / "values.csv").write_text("earlier")
    dialog.formats.choose("csv")
    export_to(ui, qtbot, dialog, out)
    ui.answer("Cancel")
    assert out.read_text() == "earlier"
    export_to(ui, qtbot, dialog, out)
    ui.answer("Replace")
    ui.settle()
    assert list(csv.DictReader(out.read_text().splitlines()))[1]["status"] == "review"


def test_a_failure_is_shown_and_can_be_put_right(ui, qtbot, dialog, tmp_path):
    export_to(ui, qtbot, dialog, tmp_path / "absent" / "values.xlsx")
    assert "cannot be written" in dialog.outcome.text()
    dialog.formats.choose("pdf")
    export_to(ui, qtbot, dialog, tmp_path / "pages")
    assert sorted(path.name for path in (tmp_path / "pages").iterdir()) == ["a.pdf", "b.pdf"]


def test_redcap_advice_is_shown_whole_before_and_after(ui, qtbot, dialog, tmp_path):
    assert not dialog.advice.isVisible()
    dialog.formats.choose("redcap")
    assert dialog.advice.isVisible()
    export_to(ui, qtbot, dialog, tmp_path / "records")
    assert "Overwrite data with blank values?" in dialog.advice.text()
    for label in (dialog.description, dialog.advice, dialog.outcome):
        assert label.height() >= label.heightForWidth(label.width())
    assert dialog.height() < ui.window.height()


def test_repeating_instruments_are_offered_for_redcap_and_remembered(ui, qtbot, project, tmp_path):
    add_page(project, "a.png", typeset("Rate 72\nRate 80"))
    project.templates.save("ecg", 'source struct ecg { { "Rate"; int rate; }[] beats; }')
    ui.open(project)
    ui.press("Ctrl+E")
    dialog = ui.dialog()
    assert not dialog.repeating.isVisible()
    dialog.formats.choose("redcap")
    assert (dialog.repeating.isVisible(), dialog.repeating.isChecked()) == (True, False)
    qtbot.keyClick(dialog.repeating, Qt.Key.Key_Space)
    export_to(ui, qtbot, dialog, tmp_path / "records")
    lines = csv.DictReader((tmp_path / "records.csv").read_text("utf-8").splitlines())
    assert [(line["redcap_repeat_instance"], line["ecg_beats_rate"]) for line in lines] == [
        ("", ""),
        ("1", "72"),
        ("2", "80"),
    ]
    assert "enable “Repeating instruments”" in dialog.advice.text()
    assert dialog.advice.height() >= dialog.advice.heightForWidth(dialog.advice.width())
    dialog.reject()
    ui.focus()
    ui.press("Ctrl+E")
    assert ui.dialog().repeating.isChecked()
