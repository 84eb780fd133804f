"""On POSIX systems, a process that closes any of a project's files loses its locks on that file."""

import subprocess
import sys
from contextlib import suppress

import pytest

from drawing import typeset
from projects import add_page
from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.project import Change
from scanward.workflows.columns.exchange import import_labels
from scanward.workflows.projects import importing
from scanward.workflows.projects.inbox import Inbox
from scanward.workflows.text.sources import TextRole, add_sources

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps locks by handle")

TRY_LOCKS = """
import fcntl, sys
for name in sys.argv[1:]:
    try:
        with open(name, "r+b") as file:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        continue
    print(name)
"""
LOCKED = ("project.lock", "project.sqlite", "project.sqlite-shm")


def unlocked(project):
    """The files that another process could lock."""
    command = [sys.executable, "-c", TRY_LOCKS, *LOCKED]
    return subprocess.run(command, cwd=project.folder, capture_output=True, text=True, check=True).stdout.split()


def add(project, paths):
    for path in importing.files_to_add(project, paths):
        importing.try_to_add(project, path)


def add_a_link(project, place):
    (place / "scans").mkdir()
    (place / "scans" / "a.png").symlink_to(project.folder / "project.sqlite")
    add(project, [place / "scans"])


WAYS = {
    "the folder round it": lambda project, place: add(project, [place]),
    "its own folder": lambda project, _: add(project, [project.folder]),
    "its files by name": lambda project, _: add(project, project.folder.iterdir()),
    "a link": add_a_link,
    "watching": lambda _, place: Inbox(place).ready(),
    "labels": lambda project, place: import_labels(project, [place, project.folder]),
    "a word list": lambda project, _: add_sources(project, TextRole.WORDS, [project.folder / "project.lock"]),
    "clean text": lambda project, _: add_sources(project, TextRole.CLEAN, [project.folder / "project.lock"]),
    "an export": lambda project, _: write_atomically(project.folder / "project.sqlite", "text"),
}


@pytest.mark.parametrize("way", WAYS)
def test_no_input_or_output_costs_the_project_its_locks(project, tmp_path, way):
    add_page(project, "a.png", typeset("HR 15o"))
    (tmp_path / "note.txt").write_text("Pulse 72")
    assert unlocked(project) == []
    with suppress(FileError):
        WAYS[way](project, tmp_path)
    assert unlocked(project) == []


def test_a_second_command_is_refused_even_after_a_library_has_looked_into_the_files(project):
    key = add_page(project, "a.png", typeset("HR 15o"))
    for name in LOCKED:
        (project.folder / name).read_bytes()

    def command(*words):
        return subprocess.run([sys.executable, "-m", "scanward", "project", *words], capture_output=True, text=True)

    assert sys.platform != "linux" or "project.sqlite-shm" not in unlocked(project)
    assert "another window" in command("run", project.folder).stderr
    before = project.decisions.last_number()
    assert command("export", project.folder).returncode == 0
    project.decisions.record("Accept", [Change("mark", key, "hr", "15o", "150")])
    assert f"log entries  {before + 1}" in command("status", project.folder).stdout
