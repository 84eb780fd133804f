import os
import shutil
from pathlib import Path

import pytest
from PIL import Image

from scanward.project import Project
from scanward.workflows.export import pages as page_export
from scanward.workflows.projects.importing import add_file
from scanward_resources import resource

HOCR = """<html><body><div class="ocr_page" title='image "scan.png"; bbox 0 0 200 100'>
<span class="ocr_line" title="bbox 10 10 90 30"><span class="ocrx_word" title="bbox 10 10 90 30">Pulse</span></span>
</div></body></html>"""
READERS = [
    "read in",
    "layout in",
    "extract templates in",
    "evaluate templates in --truth truth.csv",
    "template learn in --values truth.csv",
    "prose apply in",
    "blocks apply in --model blocks",
    "blocks evaluate in --labels labels.csv",
    "correct apply in --model corrector",
    "correct grade in",
    "columns evaluate in",
]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def refused(scanward, clinic):
    """Runs a command that must fail and change no file."""

    def run(command, cause="is an input"):
        before = contents(clinic)
        outcome = scanward(*command.split())
        assert contents(clinic) == before
        assert outcome.code == 1
        assert cause in outcome.err

    return run


@pytest.mark.parametrize("command", READERS)
def test_a_document_given_through_its_folder_is_not_replaced(refused, command):
    refused(f"{command} --out in/a.txt")


@pytest.mark.parametrize("command", READERS)
@pytest.mark.parametrize("size", [(200, 100), (100, 200)], ids=["paired", "of another shape"])
def test_the_image_of_an_ocr_file_is_not_replaced(refused, command, size):
    Path("page").mkdir()
    Path("page/scan.hocr").write_text(HOCR)
    Image.new("L", size, "white").save("scan.png")
    refused(f"{command.replace(' in', ' in page')} --out scan.png")


@pytest.mark.parametrize(
    "command",
    [
        "extract templates in --out templates/vitals.odl",
        "evaluate templates in --truth truth.csv --out templates/vitals.odl",
        "evaluate templates in --truth truth.csv --out truth.csv",
        "template learn in --values truth.csv --out truth.csv",
        "blocks evaluate in --labels labels.csv --out labels.csv",
        "blocks evaluate in --labels labels.csv --model blocks --out blocks/labels.json",
        "blocks apply in --model blocks --out blocks/rules.csv",
        "blocks train in --labels blocks/rules.csv --model blocks",
        "prose apply in --model prose --out prose/prose.json",
        "prose train sentences prose/prose.json --model prose",
        "correct grade in --model corrector --out corrector/corrector.json",
        "correct apply in --model corrector --changes corrector/corrector.json",
        "correct apply in --model corrector --out new.txt --proposals key.txt --password-file key.txt",
        "correct apply in --model corrector --out in",
        "correct train in --words corrector/corrector.json --model corrector",
        "read in --password-file key.txt --out key.txt",
    ],
)
def test_nothing_else_that_is_read_is_replaced(refused, command):
    refused(command)


def test_a_column_model_is_not_replaced(refused):
    shutil.copytree(resource("models", "columns"), "model")
    refused("columns evaluate in --model model --out model/columns.json")
    refused("columns train in model/columns.json --model model")


def test_neither_file_of_a_brat_pair_is_replaced(refused):
    Path("in/a.ann").write_text("T1\tSeparator 5 10\tround\n")
    refused("read in/a.ann --out in/a.txt")
    refused("columns evaluate in/a.txt --out in/a.ann")


def test_files_beside_the_result_are_checked_before_any_is_written(refused):
    shutil.copy("in/a.txt", "r-dictionary.csv")
    refused("extract templates r-dictionary.csv --to redcap --out r.csv")
    shutil.copy("in/a.txt", "in/p-0002.xml")
    refused("read in --to page --out in/p.xml")


def test_a_result_in_a_folder_does_not_replace_the_password_file(refused):
    shutil.copy("in/a.txt", "in/key.txt")
    for command in ("read", "columns apply", "correct apply --model corrector"):
        refused(f"{command} in/key.txt --password-file key.txt --out .")


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("command", ["extract templates in", "read in"])
def test_a_link_is_the_same_file(refused, clinic, command, link):
    link(clinic / "in/a.txt", "alias.csv")
    refused(f"{command} --out alias.csv")


@pytest.mark.parametrize("number_of", [lambda name: 0, hash], ids=["no file numbers", "a number for each spelling"])
def test_a_drive_that_ignores_case(refused, scanward, monkeypatch, number_of):
    real_stat = os.stat

    def stat(path, **options):
        if not str(path).lower().startswith("in/"):
            return real_stat(path, **options)
        status = real_stat(str(path).lower(), **options)
        fields = (status.st_mode, abs(number_of(str(path))), *status[2:])
        return os.stat_result(fields, {"st_mtime_ns": status.st_mtime_ns, "st_ctime_ns": status.st_ctime_ns})

    monkeypatch.setattr(os, "stat", stat)
    monkeypatch.setattr(os, "access", lambda *_, **__: True)
    refused("layout in --out in/A.TXT")
    assert scanward("layout", "in/a.txt", "--out", "in/b.txt").code == 0


def test_two_results_cannot_share_a_file(refused, scanward):
    refused("correct apply in --model corrector --out r.csv --changes r.csv", "two results")
    discarded = ("--out", os.devnull, "--changes", os.devnull)
    assert scanward("correct", "apply", "in/a.txt", "--model", "corrector", *discarded).code == 0


def test_a_refused_document_is_not_read_and_the_others_are_done(scanward, clinic, monkeypatch):
    Path("in/b.txt").rename("in/b.text")
    read, real = [], page_export.open_source
    monkeypatch.setattr(page_export, "open_source", lambda path, *rest: read.append(path.name) or real(path, *rest))
    assert scanward("read", "in", "--out", "in").code == 1
    assert read == ["b.text"]
    assert "62" in Path("in/b.txt").read_text()


@pytest.mark.parametrize(
    "command",
    [
        *(f"{command} --out study/project.sqlite" for command in READERS),
        "read in --out study/project.lock",
        "read in --out study/project.sqlite-wal",
        "read in --out study/originals",
        "read in --out shortcut/new.txt",
        "columns apply in --out study/originals/new",
        "template print templates/vitals.odl --out study/project.sqlite",
        "correct train in --model study/models/text",
        "correct apply in --model corrector --changes study/project.sqlite",
    ],
)
def test_a_projects_own_files_are_not_written(refused, clinic, command):
    with Project.create(clinic / "study") as project:
        original = project.documents.original(add_file(project, Path("in/a.txt")).document.id)
    Path("shortcut").symlink_to(original.parent)
    refused(command, "belongs to the project")


@pytest.mark.parametrize(
    "command",
    [
        "extract templates in --out in/values.csv",
        "extract templates in --to xlsx --out in/values.xlsx",
        "extract templates in --to redcap --out templates/records.csv",
        "blocks apply in --model blocks --out blocks/found.csv",
        "blocks train in --labels labels.csv --model in/model",
        "correct train in --model in/model",
        "template print templates/vitals.odl --out templates/vitals.odl",
    ],
)
def test_an_earlier_result_may_be_replaced(scanward, clinic, command):
    assert [scanward(*command.split()).code for _ in range(2)] == [0, 0]
