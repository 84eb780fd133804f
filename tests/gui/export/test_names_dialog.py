import csv

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from laboratories import fill_laboratories
from scanward.extraction.naming.name_list import CommonName
from scanward.extraction.naming.printed import PrintedName

HB, FULL = PrintedName("Hb", "g/dL"), PrintedName("Haemoglobin", "g/dL")


def activated(ui):
    dialog = ui.dialog()
    ui.settle()
    dialog.activateWindow()
    ui.wait_until(dialog.isActiveWindow)
    return dialog


@pytest.fixture
def dialog(ui, project):
    fill_laboratories(project)
    ui.open(project)
    next(action for action in ui.window.menus.tools.actions() if action.text() == "T&est names…").trigger()
    return activated(ui)


def test_names_are_confirmed_and_undone_by_keyboard(ui, project, dialog):
    ui.press("Down", "Down")
    assert dialog.editor.title.text() == "Haemoglobin, in g/dL"
    ui.press("Tab")
    ui.type("718-7")
    ui.press("Return")
    common = CommonName("Haemoglobin", "718-7")
    assert (dialog.editor.title.text(), dialog.editor.common) == ("Hb, in g/dl", common)
    QApplication.sendEvent(
        dialog.editor.name, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "", True)
    )
    assert project.names.all() == {FULL: common}
    ui.press("Return")
    assert project.names.all() == {FULL: common, HB: common}
    ui.press("Ctrl+Z")
    assert (project.names.all(), dialog.editor.title.text()) == ({FULL: common}, "Hb, in g/dl")
    ui.press("Ctrl+Z", "Ctrl+Z")
    assert project.names.all() == {}
    assert project.decisions.undo_label() is not None  # The template's step is left alone.


def test_another_unit_is_refused_and_the_typing_stays(ui, project, dialog):
    ui.press("Tab", "Tab")
    ui.type("mmol/L")
    ui.press("Return")
    assert "never converted" in dialog.message.text()
    assert (project.names.all(), dialog.editor.ucum.text()) == ({}, "mmol/L")


def test_a_list_goes_out_and_comes_in(ui, project, dialog, tmp_path):
    ui.press("Return")
    dialog.export_to(file := tmp_path / "names.csv")
    ui.press("Ctrl+Z")
    dialog.import_from(file)
    assert project.names.all() == {PrintedName("Glucose", "mg/dL"): CommonName("Glucose")}
    dialog.import_from(tmp_path / "absent.csv")
    assert "absent.csv" in dialog.message.text()


def test_the_export_dialog_leads_to_the_names_and_uses_them(ui, project, tmp_path):
    fill_laboratories(project)
    ui.open(project)
    ui.press("Ctrl+E")
    export = activated(ui)
    assert not export.names.isVisible()
    export.formats.choose("results-csv")
    ui.answer("Test names…")
    names = activated(ui)
    names.search.setText("hb")
    ui.press("Return")
    names.reject()
    export.place.setText(str(tmp_path / "results.csv"))
    ui.answer("Export")
    ui.settle()
    lines = csv.DictReader((tmp_path / "results.csv").read_text("utf-8").splitlines())
    assert [(line["printed_name"], line["common_name"]) for line in lines if line["common_name"]] == [
        ("Hb", "Haemoglobin")
    ]
