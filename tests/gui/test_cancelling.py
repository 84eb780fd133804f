"""Cancel on work that is all or nothing."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from reports import fill, report
from scanward.project import Project
from scanward.project.documents import Documents
from scanward.project.storage.backups import Backups


@pytest.fixture
def cancel_during(ui, monkeypatch):
    """Starts something, and clicks Cancel while its work is held just after a call of the given method."""

    def run(owner, name, start):
        real, reached, resume = getattr(owner, name), threading.Event(), threading.Event()

        def held(*arguments, **options):
            result = real(*arguments, **options)
            reached.set()
            resume.wait()
            return result

        monkeypatch.setattr(owner, name, held)
        try:
            start()
            shown = ui.window.status.progress[0]
            ui.wait_until(lambda: reached.is_set() and shown.job)
            QTest.mouseClick(shown.cancel, Qt.MouseButton.LeftButton)
        finally:
            resume.set()
        ui.settle()

    return run


@pytest.fixture
def opened(ui, project):
    fill(project, report(), report(pulse="80"))
    ui.open(project)
    ui.mode("Review")
    ui.settle()


def delete(ui):
    ui.window.menus.delete.trigger()
    ui.answer("Delete")


def from_the_menu(ui, text, folder):
    actions = ui.window.workspace.mode.menu.actions()
    next(action for action in actions if action.text().replace("&", "") == text).trigger()
    ui.dialog().findChild(QLineEdit).setText(str(folder))
    ui.dialog().accept()


def counts(project):
    return len(project.documents.all()), len(list((project.folder / "originals").iterdir()))


def test_a_cancelled_deletion_deletes_nothing(ui, project, opened, cancel_during):
    cancel_during(Documents, "erase", lambda: delete(ui))
    assert (counts(project), ui.messages[-1]) == ((2, 2), "Cancelled. Nothing was deleted.")


def test_a_deletion_that_is_committed_is_reported_whatever_is_clicked(ui, project, opened, cancel_during):
    cancel_during(Backups, "start_afresh", lambda: delete(ui))
    assert (counts(project), ui.messages[-1]) == ((1, 1), "Deleted report-1.png.")


def test_a_cancelled_merge_takes_nothing_in(ui, project, opened, cancel_during, tmp_path):
    with Project.create(tmp_path / "other") as other:
        fill(other, report(), report(), report())
    logged = project.decisions.last_number()
    cancel_during(Documents, "add", lambda: from_the_menu(ui, "Merge a copy…", tmp_path / "other"))
    assert (counts(project), project.decisions.last_number()) == ((2, 2), logged)


def test_a_cancelled_copy_leaves_no_folder(ui, opened, cancel_during, tmp_path):
    cancel_during(Documents, "add", lambda: from_the_menu(ui, "Copy for a second reviewer…", tmp_path / "copy"))
    assert not (tmp_path / "copy").exists()
