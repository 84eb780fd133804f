"""A project's list of test names: its files, its commands, and its life in the log."""

import csv
import io

import pytest

from laboratories import NORTH, SOUTH, TEMPLATE, fill_laboratories
from scanward.errors import FileError
from scanward.extraction.naming.name_list import CommonName
from scanward.extraction.naming.printed import PrintedName
from scanward.project import Project
from scanward.workflows.export.name_files import names_csv, read_names
from scanward.workflows.export.names import confirm_name, import_names, printed_names, remove_name
from scanward.workflows.review.audit import audit_csv
from scanward.workflows.review.merging import copy_for_review, merge_copy

HEADER = "printed_name,printed_unit,common_name,loinc,ucum\n"
HB, HAEMOGLOBIN = PrintedName("Hb", "g/dL"), CommonName("Haemoglobin", "718-7", "g/dL")
LIST = HEADER + "HB,g/dL,Haemoglobin,718-7,g/dL\nHaemoglobin,g/dL,Haemoglobin,718-7,g/dL\n"
STRAY = PrintedName("Quenneville", "g/L")


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "names.csv").write_text(text, "utf-8", newline="")
        return tmp_path / "names.csv"

    return save


def rows(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def stored_bytes(project):
    project.close()
    return b"".join(path.read_bytes() for path in project.folder.rglob("*.sqlite*")).lower()


def test_a_list_is_safe_in_excel_and_comes_back_whole(saved):
    names = {
        PrintedName("=cmd()", "10^9/L", "urine"): CommonName("-Lymphocytes, é", "731-0", "10*9/L"),
        HB: HAEMOGLOBIN,
    }
    text = names_csv(names)
    assert [row["printed_name"] for row in rows(text)] == ["'=cmd()", "Hb"]
    assert rows(text)[1]["loinc"] == '="718-7"'
    assert read_names(saved(text)) == names


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (LIST + "Hct,%,Haematocrit,4544-2,%\n", "names.csv: line 4: “4544-2” is not a LOINC code"),
        (LIST + "\nhb,g/dl,Haptoglobin,,\n", "line 5: “hb .g/dl.” is named otherwise on line 2"),
        (LIST + "Glucose,mg/dL,Glucose,,mmol/L\n", "line 4: .* never converted"),
        (LIST + "Glucose,mg/dL,,2345-7,\n", "line 4: the common name is empty"),
        ("printed_name,common_name\nHb,Haemoglobin\n", "has no column named printed_unit"),
        (HEADER, "names no test"),
    ],
)
def test_a_file_with_a_mistake_changes_nothing(project, saved, text, fault):
    with pytest.raises(FileError, match=fault):
        import_names(project, saved(text), {})
    assert project.names.all() == {}


def test_a_project_exports_what_is_printed_and_uses_what_is_imported(project, saved, scanward):
    fill_laboratories(project)
    project.close()
    listed = scanward("project", "names", "export", project.folder, "--all").out
    assert [(row["common_name"], row["suggestion"]) for row in rows(listed) if row["printed_name"] == "Hb"] == [
        ("", "Haemoglobin")
    ]
    before = scanward("project", "export", project.folder, "--to", "results-csv")
    assert {row["common_name"] for row in rows(before.out)} == {""}
    assert "no common name, exported as printed: 6 of 6" in before.err
    assert "with a common name: 2 of 6" in scanward("project", "names", "import", project.folder, saved(LIST)).err
    after = rows(scanward("project", "export", project.folder, "--to", "results-wide-csv").out)
    assert [row["Haemoglobin [g/dL]"] for row in after] == ["13.5", "12.9"]
    assert [row["Glucose [mmol/L]"] for row in after] == ["", "5.1"]


def test_extract_takes_a_list(tmp_path, saved, scanward):
    (template := tmp_path / "report.odl").write_text(TEMPLATE)
    lines = ("    ".join(line.split()) for line in (*NORTH[1:], SOUTH[0]))
    (page := tmp_path / "a.txt").write_text("\n".join(("Patient 1", "Collected 2024-02-21", *lines)))
    command = "extract", template, page, "--names", saved(LIST)
    assert [row["loinc"] for row in rows(scanward(*command, "--to", "results-csv").out)] == ["", "", "718-7"]
    assert scanward(*command).code == 2
    assert "is an input" in scanward(*command, "--to", "fhir", "--out", saved(LIST)).err


def test_changes_are_undone_one_by_one(project, saved):
    import_names(project, saved(LIST), {})
    remove_name(project, HB)
    assert HB not in project.names.all()
    project.decisions.undo()
    assert project.names.all()[HB] == HAEMOGLOBIN
    project.decisions.undo()
    assert project.names.all() == {}


def test_a_merge_takes_new_names_and_keeps_ours_where_both_decided(project, tmp_path):
    fill_laboratories(project)
    copy_for_review(project, tmp_path / "copy")
    glucose = PrintedName("Glucose", "mg/dL")
    with Project.open(tmp_path / "copy") as copy:
        confirm_name(copy, HB, CommonName("Haptoglobin"))
        confirm_name(copy, glucose, CommonName("Glucose"))
    confirm_name(project, HB, HAEMOGLOBIN)
    assert merge_copy(project, tmp_path / "copy").others == 1
    assert project.names.all() == {HB: HAEMOGLOBIN, glucose: CommonName("Glucose")}


def test_a_name_is_erased_with_the_last_document_that_prints_it(project, saved, tmp_path):
    *_, key = fill_laboratories(project, ("Quenneville 7 g/L 1-9", SOUTH[0]))
    import_names(project, saved(HEADER + "Ferritin,ug/L,Ferritin,,\n"), printed_names(project))
    confirm_name(project, HB, HAEMOGLOBIN)
    copy_for_review(project, tmp_path / "copy")
    confirm_name(project, STRAY, CommonName("Quenneville"))
    with Project.open(tmp_path / "copy") as copy:
        confirm_name(copy, STRAY, CommonName("Quenneville"))
    project.delete_documents([key.document])
    assert project.decisions.undo_label() == "Name a test"
    merge_copy(project, tmp_path / "copy")
    assert set(project.names.all()) == {HB, PrintedName("Ferritin", "ug/L")}
    assert "Quenneville" not in audit_csv(project)
    assert b"quenneville" not in stored_bytes(project)
