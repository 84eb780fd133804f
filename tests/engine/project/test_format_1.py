"""A project as the first release stored it. `format_1` has its store, of made-up pages, and two exports."""

import csv
import gzip
import io
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from reports import confusions, extract
from scanward.errors import ProjectError
from scanward.formats.exports.values_csv import long_csv
from scanward.project import Project, migrations
from scanward.project.storage.backups import backups_in
from scanward.workflows.export.project_rows import value_rows

STORED = Path(__file__).with_name("format_1")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "project.sqlite").write_bytes(gzip.decompress((STORED / "project.sqlite.gz").read_bytes()))
    return tmp_path / "old"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_as_it_was(text, name="values.csv", *, extracted_again=False):
    """A page that is extracted again gets its confidences from the present model."""
    before = rows((STORED / name).read_text(encoding="utf-8"))
    for row in before if extracted_again else ():
        del row["confidence"]
    assert [{column: row[column] for column in before[0]} for row in rows(text)] == before


def version(path):
    with closing(sqlite3.connect(path)) as store:
        return store.execute("PRAGMA user_version").fetchone()[0]


def test_values_questions_and_lessons_are_there_before_any_page_is_extracted_again(folder):
    with Project.open(folder) as project:
        assert_as_it_was(long_csv(value_rows(project)))
        assert {(one.field, one.seen) for one in project.questions.in_order()} == {
            ("pulse", "170"),
            ("interval", "14S"),
            ("interval", "15o"),
        }
        assert confusions(project, "visit").decisions("S", "5") == 1
        assert len(project.proposals.due()) == 4
    assert (version(folder / "project.sqlite"), version(backups_in(folder)[0])) == (2, 1)


def test_decisions_outlive_extraction_and_can_still_be_undone(folder):
    with Project.open(folder) as project:
        extract(project)
        assert_as_it_was(long_csv(value_rows(project)), extracted_again=True)
        project.reviewer = "reviewer"
        project.decisions.undo()
        assert value_rows(project)[0].value.status == "ok"


def test_redcap_records_keep_their_ids_and_variables(folder, scanward, tmp_path):
    assert scanward("project", "export", folder, "--to", "redcap", "--out", tmp_path / "now.csv").code == 0
    assert_as_it_was((tmp_path / "now.csv").read_text(encoding="utf-8"), "redcap.csv")


def test_a_read_only_project_is_migrated_in_memory(folder, scanward):
    stored = (folder / "project.sqlite").read_bytes()
    with Project.open(folder, read_only=True) as project:
        assert_as_it_was(long_csv(value_rows(project)))
        assert len(extract(project)) == 4
        assert_as_it_was(long_csv(value_rows(project)), extracted_again=True)
    assert "to review    3" in scanward("project", "status", folder).out
    assert (folder / "project.sqlite").read_bytes() == stored


def test_a_copy_in_the_old_format_can_be_merged(folder, project, scanward):
    with Project.open(folder, read_only=True) as old:
        for document in old.documents.all():
            copy = old.documents.original(document.id)
            copy.parent.mkdir(parents=True)
            copy.write_text("Its reading is in the store.")
    project.close()
    assert scanward("project", "merge", project.folder, folder).code == 0
    assert_as_it_was(scanward("project", "export", project.folder).out, extracted_again=True)


def test_a_migration_that_fails_leaves_the_old_format(folder, monkeypatch):
    def fail(*_):
        raise ProjectError(folder, "the disk has gone")

    with monkeypatch.context() as patch:
        patch.setattr(migrations, "write_proposal", fail)
        with pytest.raises(ProjectError, match="has gone"):
            Project.open(folder)
    assert version(folder / "project.sqlite") == 1
    with Project.open(folder) as project:
        assert_as_it_was(long_csv(value_rows(project)))
