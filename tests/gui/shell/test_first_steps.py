"""What a new user is told: the next step after a drop, the demo's tour, and where a project is kept."""

import errno
import os
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from scanward.errors import ProjectError
from scanward.project import Project
from scanward.workflows.projects.importing import add_file
from scanward.workflows.projects.lifecycle import demo_folder, move_project
from scanward_gui.mode_name import ModeName

TEMPLATE = 'source struct ecg { { "Heart rate"; int(40, 150) heart_rate; "bpm"; }; };'


def click(ui, button):
    assert button.isVisible()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    ui.settle()


def drop(ui, path, text):
    path.write_text(text)
    ui.drop([path])
    ui.settle()
    return ui.window.workspace


def choose(ui, path):
    dialog = ui.dialog()
    dialog.setDirectory(str(path.parent))
    dialog.focusWidget().setText(path.name)
    dialog.accept()
    ui.settle()


def test_a_drop_is_followed_by_what_to_do_next(ui, tmp_path):
    space = drop(ui, tmp_path / "a.txt", "Heart rate 72 bpm")
    assert "drag a box" in space.next_step.label.text()
    click(ui, space.next_step.accept)
    assert (space.mode_name, space.next_step.isVisible()) == ("Template", False)
    drop(ui, tmp_path / "ecg.odl", TEMPLATE)
    drop(ui, tmp_path / "b.txt", "Heart rate 73 bpm")
    assert "none is in doubt" in space.next_step.label.text()
    drop(ui, tmp_path / "c.txt", "Heart rate 172 bpm")
    assert "1 question for you" in space.next_step.label.text()
    click(ui, space.next_step.dismiss)
    assert not space.next_step.isVisible()


def test_the_tour_goes_on_as_its_steps_are_done(ui, tmp_path):
    (tmp_path / "a.txt").write_text("Heart rate 172 bpm\n\nSpeed 25 mm/s")
    demo = Project.create(demo_folder())
    add_file(demo, tmp_path / "a.txt")
    demo.templates.save("ecg", TEMPLATE, "Add template")
    ui.open(demo)
    space, tour = ui.window.workspace, ui.window.workspace.tour
    click(ui, tour.accept)
    assert (space.mode_name, tour.label.text()[:6]) == ("Review", "Step 2")
    ui.type("72")
    ui.press("Return")
    ui.settle()
    click(ui, tour.accept)
    assert (space.mode_name, tour.label.text()[:6]) == ("Template", "Step 3")
    first, _, last = (word.box for word in ui.context.page.words[-3:])
    ui.drag(first.x0, first.y0, last.x1, last.y1)
    ui.settle()
    click(ui, tour.accept)
    assert ui.dialog().windowTitle() == "Export"
    assert not tour.isVisible()


def test_a_closed_tour_stays_away_until_it_is_asked_for(ui, project):
    ui.open(project)
    assert not ui.window.workspace.tour.isVisible()
    ui.open(Project.create(demo_folder()))
    click(ui, ui.window.workspace.tour.dismiss)
    ui.window.close_project()
    ui.open(Project.open(demo_folder()))
    assert not ui.window.workspace.tour.isVisible()
    ui.window.menus.tour.trigger()
    assert ui.window.workspace.tour.isVisible()


def test_an_error_does_not_follow_into_another_mode(ui, tmp_path):
    drop(ui, tmp_path / "a.txt", "Heart rate 72 bpm")
    ui.context.notify("That did not work.", error=True)
    assert ui.window.workspace.toast.isVisible()
    ui.window.workspace.show_mode(ModeName.COLUMNS)
    assert not ui.window.workspace.toast.isVisible()


def test_a_dropped_project_says_where_it_is_and_can_be_moved(ui, tmp_path, data_folder):
    drop(ui, tmp_path / "a.txt", "Heart rate 72 bpm")
    first = ui.context.project.folder
    click(ui, ui.window.status.entries["place"])
    assert str(first) in ui.dialog().text()
    ui.answer("Move…")
    choose(ui, first / "inside")
    assert "inside a project" in ui.dialog().text()
    ui.answer("OK")
    ui.window.menus.move.trigger()
    choose(ui, target := tmp_path / "Ward 4")
    assert (ui.context.project.folder, ui.context.page.text) == (target, "Heart rate 72 bpm")
    assert (first.exists(), ui.window.preferences.recent) == (False, [target])
    ui.context.notify("Later news.")
    assert ui.window.workspace.toast.label.text() == "Later news."
    ui.window.menus.open.trigger()
    assert Path(ui.dialog().directory().path()) == tmp_path


def test_merging_starts_beside_the_project(ui, project):
    ui.open(project)
    next(action for action in ui.mode("Review").menu.actions() if action.iconText() == "Merge a copy").trigger()
    assert Path(ui.dialog().directory().path()) == project.folder.parent


@pytest.mark.parametrize("disk_is_full", [False, True])
def test_a_move_to_another_drive_is_whole_or_not_at_all(tmp_path, monkeypatch, disk_is_full):
    (tmp_path / "a.txt").write_text("one")
    (drive := tmp_path / "drive").mkdir()
    with Project.create(here := tmp_path / "here") as project:
        add_file(project, tmp_path / "a.txt")
        with pytest.raises(ProjectError, match="open in another window"):
            move_project(here, drive / "there")

    def rename(path, target):
        if path == here:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        path.replace(target)

    def fill_up(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patched:
        patched.setattr(Path, "rename", rename)
        if disk_is_full:
            patched.setattr(os, "fsync", fill_up)
            with pytest.raises(ProjectError, match="full"):
                move_project(here, drive / "there")
        else:
            move_project(here, drive / "there")
    (kept,) = [*drive.iterdir(), *tmp_path.glob("here")]
    assert (kept == here) == disk_is_full
    with Project.open(kept) as project:
        assert [document.name for document in project.documents.all()] == ["a.txt"]
    assert [path.read_text() for path in kept.glob("originals/*/*")] == ["one"]
