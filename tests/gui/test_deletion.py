"""Deleting a document after work in every mode, checked against the bytes of every file."""

import gzip
import socket
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing, suppress

import pytest
from PySide6.QtCore import Qt

from letters import LABELS, letter
from projects import add_page
from reports import extract
from scanward.odl.parser import parse
from scanward.project import Project
from scanward.workflows import words
from scanward.workflows.columns import pages as columns
from scanward.workflows.labels.decisions import decide_labels
from scanward.workflows.learners import Learners
from scanward.workflows.model_list import list_models
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.prose.pages import page_prose, toggle_end, toggle_name
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.value_answers import question_at
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward.workflows.structure import pages as structure
from scanward.workflows.templates import authoring, typed_examples

SECRET = "Mrs Zyxwvutsky, record 7391482. Pulse 15o bpm. Zyxwvutsky went home."
CARELESS = '# From Zyxwvutsky.\nsource struct pulse { "7391482."; "Pulse"; int(60, 100) zyxwvutsky_pulse; "bpm"; };'
MENDED = 'source struct pulse { "Pulse"; int(60, 100) pulse; "bpm"; };'


@pytest.fixture(autouse=True)
def offline_with_a_clean_temp_folder(tmp_path, monkeypatch):
    """The window and the training of every model run here, so they are held to both."""
    temp, tried = tmp_path / "temp", []
    temp.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temp))
    for owner, name in ((socket.socket, "connect"), (socket.socket, "sendto"), (socket, "getaddrinfo")):
        monkeypatch.setattr(owner, name, lambda *arguments, **_: tried.append(arguments))
    yield
    assert (tried, list(temp.iterdir())) == ([], [])


def contents(path):
    """Also unpacked, since readings and some models are compressed."""
    yield path.name.encode() + path.read_bytes()
    with suppress(OSError):
        yield gzip.decompress(path.read_bytes())
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            yield from map(archive.read, archive.namelist())
    if path.suffix == ".sqlite":
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as store:
            yield from (zlib.decompress(content) for (content,) in store.execute("SELECT content FROM readings"))


def traces(folder):
    marks = [
        mark.encode(encoding) for mark in ("xwvuts", "7391482") for encoding in ("utf-8", "utf-16-le", "utf-32-le")
    ]
    files = filter(lambda path: path.is_file(), folder.rglob("*"))
    return {path.name for path in files for content in contents(path) if any(m in content.lower() for m in marks)}


def work_on(project, key):
    page = project.pages.page(key)
    words.replace_words(project, key, [word for word in page.words if word.text == "Zyxwvutsky"], "Zyxwvutski")
    extract(project)
    question = question_at(project, key, project.records.on_page(key)[0].standings[0].anchor.place)
    record_answers(project, [Answer(question, Verdict.ACCEPT, "150")])
    found = columns.page_columns(project, key)
    columns.label_page(project, key, found, found.splits, "Finish page", finish=True)
    blocks = structure.page_structure(project, key)
    decide_labels(project, key, blocks, dict.fromkeys(range(len(blocks.blocks)), LABELS[0]))
    prose = page_prose(project, ProseModels(project), key, blocks)
    start = prose.prose.text.index("Zyxwvutski")
    assert toggle_name(project, prose, start, start + len("Zyxwvutski"))
    assert toggle_end(project, prose, prose.prose.text.index(". Pulse"))
    typed_examples.save(project, typed_examples.TypedExamples(["name"], {key: ["Zyxwvutsky"]}))
    for model in list_models(project, Learners.of(project)):
        model.retrain()


def test_a_deleted_document_leaves_no_text_in_any_file(ui, project, tmp_path):
    key = add_page(project, "zyxwvutsky.png", letter(0, SECRET))
    other = add_page(project, "other.png", letter(1, "Pulse 72 bpm."))
    project.refused.note(tmp_path / "zyxwvutsky.png", "is cut short")
    project.templates.save("pulse", CARELESS)
    work_on(project, key)
    authoring.save_text(project, "pulse", CARELESS + "Zyxwvutsky {")
    project.backups.make()
    ui.open(project)
    assert len(traces(project.folder)) > 3

    ui.window.menus.delete.trigger()
    assert "no other document has: 7391482, zyxwvutsky." in ui.dialog().text()
    assert ui.dialog().textFormat() == Qt.TextFormat.PlainText
    ui.answer("Cancel")
    project.templates.save("pulse", MENDED)
    ui.settle()
    ui.window.menus.delete.trigger()
    assert "Templates stay" not in ui.dialog().text()
    ui.answer("Delete")
    ui.settle()
    assert traces(project.folder) == set()
    ui.window.close_project()
    assert traces(tmp_path) == set()

    with Project.open(project.folder) as reopened:
        assert reopened.pages.keys() == [other]
        earlier, present = (version.text for version in reopened.templates.versions("pulse"))
        assert (parse(earlier).name, present) == ("pulse", MENDED)
