import csv
import json

import pytest
from lxml import etree
from openpyxl import load_workbook
from PIL import Image

from drawing import typeset
from projects import add_page
from reports import extract
from scanward.errors import FileError
from scanward.project import Project
from scanward.workflows.documents import read_document
from scanward.workflows.export.projects import GROUPS, export_project
from scanward.workflows.export.structure import export_structure
from scanward.workflows.learners import Learners
from scanward.workflows.projects.importing import add_file
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.value_answers import question_at
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward.workflows.words import replace_words


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        for name, rate in (("a.png", 153), ("b.png", 168)):
            add_page(project, name, typeset(f"Heart rate {rate} bpm\nSinus rhytm"))
        project.templates.save("ecg", 'source struct ecg { "Heart rate"; int(60, 100) rate; "bpm"; }')
        Image.new("L", (9, 9)).save(tmp_path / "waiting.png")
        add_file(project, tmp_path / "waiting.png")
        yield project


def test_values_carry_decisions_and_every_page_has_a_row(project, tmp_path):
    extract(project)
    question = question_at(project, project.pages.keys()[0], "rate")
    record_answers(project, [Answer(question, Verdict.ACCEPT, "93")])
    exported = export_project(project, "csv", tmp_path / "out.csv")
    rows = list(csv.DictReader(exported.files[0].read_text().splitlines()))
    assert [(row["value"], row["status"]) for row in rows] == [("93", "corrected"), ("168", "review"), ("", "review")]
    assert "not been read" in rows[2]["reason"]
    assert "1 still unreviewed, 1 checked by a person" in exported.summary


@pytest.mark.parametrize("name", ["xlsx", "text"])
def test_a_project_that_is_open_elsewhere_can_be_exported(project, tmp_path, name):
    with Project.open(project.folder, read_only=True) as second:
        assert export_project(second, name, tmp_path / "out").summary.startswith("Exported 2 ")


def test_chosen_documents_only(project, tmp_path):
    export_project(project, "wide-csv", tmp_path / "out.csv", [project.pages.keys()[1].document])
    assert [row["file"] for row in csv.DictReader((tmp_path / "out.csv").read_text().splitlines())] == ["b.png"]


@pytest.mark.parametrize("name", GROUPS["Pages"])
def test_pages_carry_word_edits_and_replace_nothing(project, tmp_path, name):
    key = project.pages.keys()[0]
    replace_words(project, key, project.pages.page(key).words[-1:], "rhythm")
    first, second = (export_project(project, name, tmp_path / "out") for _ in range(2))
    (page,) = read_document(first.files[0])
    assert page.text.split() == ["Heart", "rate", "153", "bpm", "Sinus", "rhythm"]
    assert first.left_out == ("waiting.png: page 1 has not been read yet",)
    assert len({*first.files, *second.files}) == 4


def test_structure_is_a_file_for_each_document(project, tmp_path):
    as_json, as_xml = (export_project(project, f"structure-{form}", tmp_path / "out") for form in ("json", "xml"))
    assert [path.name for path in as_json.files] == ["a.structure.json", "b.structure.json"]
    assert "153 bpm" in json.loads(as_json.files[0].read_text(encoding="utf-8"))["text"]
    assert etree.parse(as_xml.files[1]).findtext(".//num") == "168"
    assert as_xml.left_out == ("waiting.png: page 1 has not been read yet",)


def test_tables_are_one_workbook(project, tmp_path):
    rows = [("Test", "Result", "Unit"), ("Sodium", 139, "mmol/L"), ("Urea", 6, "mmol/L"), ("Albumin", 41, "g/L")]
    add_page(project, "lab.png", typeset("\n".join(f"{a:16}{b!s:14}{c}" for a, b, c in rows)))
    exported = export_project(project, "tables", tmp_path / "tables.xlsx")
    (sheet,) = load_workbook(tmp_path / "tables.xlsx")
    assert list(sheet.values)[-len(rows) :] == rows
    assert "1 unread page left out" in exported.summary


def test_the_projects_own_files_are_out_of_reach(project):
    with pytest.raises(FileError, match="inside the project"):
        export_project(project, "csv", project.folder / "out.csv")


def test_an_export_spares_a_scan_that_is_numbered_like_a_page_file(project, tmp_path):
    key = add_page(project, "scan-0001.png", typeset("Sinus rhythm"))
    (original := tmp_path / "scan-0001.pdf").write_text("the original")
    exported = export_project(project, "pdf", tmp_path, [key.document])
    assert [path.name for path in exported.files] == ["scan-0001_2.pdf"]
    assert original.read_text() == "the original"


def test_a_page_of_which_only_the_values_were_read_is_not_exported_as_whole(project, tmp_path):
    key = project.pages.keys()[0]
    project.pages.store_reading(key, typeset("153"), partial=True)
    documents = [document.id for document in project.documents.all()]
    assert export_structure(project, Learners.of(project), documents, "text", tmp_path / "all.txt") == 2
    project.pages.store_failure(key, "the reader crashed")
    assert export_project(project, "text", tmp_path / "out", [key.document]).left_out == ("a.png: the reader crashed",)
