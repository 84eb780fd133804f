"""Full disks, shared drives, and what Windows does otherwise. Its errors are simulated."""

import errno
import os
import shutil
import sqlite3
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from drawing import drawn, typeset
from projects import add_page, in_child
from reports import TEMPLATE, decide, fill, report
from scanward.errors import FileError, ProjectError
from scanward.formats.opening import open_source
from scanward.project import Change, Project
from scanward.project.log.merge import merge
from scanward.project.storage import backups, database, folder
from scanward.workflows.export.projects import export_project
from scanward.workflows.export.structure import export_structure
from scanward.workflows.learners import Learners
from scanward.workflows.projects import importing
from scanward.workflows.review.merging import copy_for_review

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork or resource limits")


@posix
@pytest.mark.parametrize("state", ["closed", "open", "killed"])
def test_a_project_on_a_full_disk_is_exported_up_to_date(project, tmp_path, state):
    import resource

    (key,) = fill(project, report(interval="15o"))
    decide(project, key, "interval", "150")
    project.close()

    def edit_the_template():
        opened = Project.open(project.folder)
        opened.templates.save("report", TEMPLATE.replace("pulse;", "rate;"))
        os._exit(0) if state == "killed" else opened.close()

    def export():
        opened = Project.open(project.folder) if state == "open" else None
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))  # Room for these exports, and for no page of a store.
        with opened or Project.open(project.folder) as opened:
            export_project(opened, "csv", tmp_path / "values.csv")
            export_project(opened, "text", tmp_path / "texts")
            export_structure(opened, Learners.of(opened), [key.document], "text", tmp_path / "structure.txt")
            with pytest.raises(ProjectError, match="full"):
                decide(opened, key, "interval", "151")

    assert (in_child(edit_the_template), in_child(export)) == (0, 0)
    assert "rate,72,72,ok" in (tmp_path / "values.csv").read_text()
    assert "interval,150,150,corrected" in (tmp_path / "values.csv").read_text()
    assert "Resting report" in (tmp_path / "texts" / "report-1.txt").read_text()
    assert "Resting report" in (tmp_path / "structure.txt").read_text()
    assert not list(project.folder.glob(".*"))


@pytest.mark.parametrize("shared", [True, False])
def test_decisions_are_taken_while_a_backup_is_made_and_are_in_it(tmp_path, monkeypatch, shared):
    monkeypatch.setattr(folder, "is_shared_drive", lambda _: shared)
    monkeypatch.setattr(database, "PAGES_AT_ONCE", 4, raising=False)
    with Project.create(tmp_path / "shared") as project:
        key, taken = add_page(project, "a.png", typeset("HR 15o")), []
        project.database.execute("PRAGMA busy_timeout = 0")

        def decide_from_the_window():
            taken.append(project.decisions.record("Accept", [Change("mark", key, str(len(taken)), "15o", "150")]))

        def between_steps():
            if len(taken) < 3:
                thread = threading.Thread(target=decide_from_the_window)
                thread.start()
                thread.join()

        backup = project.backups.make(check=between_steps)
    with closing(sqlite3.connect(backup)) as copy:
        assert copy.execute("SELECT count(*) FROM standing WHERE kind = 'mark'").fetchone() == (3,)
        assert copy.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_a_change_of_settings_alone_is_backed_up(project):
    add_page(project, "a.png", typeset("HR 15o"))
    assert project.backups.make_on_leaving()
    assert not project.backups.make_on_leaving()
    project.settings["language"] = "fr"
    assert project.backups.make_on_leaving()


def test_a_share_that_only_its_access_list_protects_opens_read_only(project, monkeypatch):
    add_page(project, "a.png", typeset("HR 15o"))
    project.close()
    real_open, real_connect = Path.open, sqlite3.connect

    def open_to_read(path, mode="r", *rest, **options):
        if "r" not in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(path, mode, *rest, **options)

    def connect_to_read(address, *rest, **options):
        return real_connect(address if "mode=ro" in address else "file:/no/such/folder/a?mode=rw", *rest, **options)

    monkeypatch.setattr(os, "access", lambda *_, **__: True)
    monkeypatch.setattr(Path, "open", open_to_read)
    monkeypatch.setattr(sqlite3, "connect", connect_to_read)
    with Project.open(project.folder) as opened:
        assert (opened.read_only, len(opened.documents.all())) == (True, 1)


@pytest.fixture
def held(monkeypatch):
    """By a file's name, how many more times Windows refuses to delete it."""
    refusals, real_unlink = {}, os.unlink

    def unlink(path, **options):
        if refusals.get(name := Path(path).name):
            refusals[name] -= 1
            error = PermissionError(errno.EACCES, "The process cannot access the file", path)
            error.winerror = 32
            raise error
        real_unlink(path, **options)

    monkeypatch.setattr(os, "unlink", unlink)
    monkeypatch.setattr(folder, "PAUSE_SECONDS", 0, raising=False)
    return refusals


def test_deleting_waits_for_a_worker_to_let_go(project, held):
    key = add_page(project, "a.png", typeset("HR 15o"))
    held["a.png"] = 3
    project.delete_documents([key.document])
    assert not list((project.folder / "originals").iterdir())


def test_a_file_that_stays_open_is_named_and_holds_up_nothing_else(project, held):
    keys = [add_page(project, name, typeset("HR 15o")) for name in ("a.png", "b.png", "c.png")]
    earlier = project.backups.make()
    held["b.png"] = 10_000
    with pytest.raises(FileError, match=r"b\.png: another program has it open"):
        project.delete_documents(key.document for key in keys)
    assert [path.name for path in project.folder.glob("originals/*/*")] == ["b.png"]
    assert not earlier.exists()
    project.close()
    with Project.open(project.folder) as opened:
        assert not opened.read_only
    held.clear()
    Project.open(project.folder).close()
    assert not list((project.folder / "originals").iterdir())


def test_a_backup_that_stays_open_goes_at_the_next_opening(project, held):
    key = add_page(project, "a.png", typeset("HR 15o"))
    earlier = project.backups.make()
    held[earlier.name] = 10_000
    with pytest.raises(FileError, match="another program has it open"):
        project.delete_documents([key.document])
    project.close()
    held.clear()
    Project.open(project.folder).close()
    assert earlier not in backups.backups_in(project.folder)


@pytest.fixture
def short_paths(project, monkeypatch):
    """Windows's limit, within the project."""
    real_open = Path.open

    def open_short(path, *rest, **options):
        if path.is_relative_to(project.folder) and len(str(path)) >= 260:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", str(path))
        return real_open(path, *rest, **options)

    monkeypatch.setattr(Path, "open", open_short)


LONG = "Cardiology outpatients, " * 10


def test_a_long_name_is_kept_and_its_copy_fits(project, tmp_path, short_paths):
    (tmp_path / f"{LONG}.txt").write_text("Pulse 72")
    document = importing.try_to_add(project, tmp_path / f"{LONG}.txt").document
    assert document.name == f"{LONG}.txt"
    assert project.documents.original(document.id).read_text() == "Pulse 72"


def test_an_ocr_file_with_a_long_name_keeps_its_image_through_a_copy_and_a_merge(project, tmp_path, short_paths):
    image = drawn("Pulse")
    image.save(tmp_path / f"{LONG}.png")
    word = "<span class='ocrx_word' title='bbox 40 40 100 70'>Pulse</span>"
    page = f"<div class='ocr_page' title='image \"{LONG}.png\"; bbox 0 0 {image.width} {image.height}'>{word}</div>"
    (tmp_path / f"{LONG}.hocr").write_text(f"<html><body>{page}</body></html>")
    document = importing.add_file(project, tmp_path / f"{LONG}.hocr").document.id
    copy_for_review(project, tmp_path / "copy")
    with Project.open(tmp_path / "copy") as copy, Project.create(tmp_path / "third") as third:
        merge(third, copy)
        for each in (project, copy, third):
            with open_source(each.documents.original(document)) as source:
                assert source.image(0) is not None


def test_a_name_that_cannot_be_made_to_fit_costs_its_own_file_only(project, tmp_path, monkeypatch):
    real_open = Path.open

    def refuse_one(path, mode="r", *rest, **options):
        if path.name == "a.txt" and "w" in mode:
            raise OSError(errno.ENAMETOOLONG, "File name too long")
        return real_open(path, mode, *rest, **options)

    for name in ("a.txt", "b.txt"):
        (tmp_path / name).write_text(name)
    monkeypatch.setattr(Path, "open", refuse_one)
    refused, added = (importing.try_to_add(project, tmp_path / name) for name in ("a.txt", "b.txt"))
    assert ("too long" in refused.cause, added.new) == (True, True)


def test_a_copy_that_an_earlier_release_made_under_a_long_name_is_found(project, tmp_path):
    (tmp_path / f"{LONG[:120]}.txt").write_text("Pulse 72")
    document = importing.add_file(project, tmp_path / f"{LONG[:120]}.txt").document
    copy = project.documents.original(document.id)
    shutil.move(copy, copy.with_name(document.name))
    assert project.documents.original(document.id).read_text() == "Pulse 72"
