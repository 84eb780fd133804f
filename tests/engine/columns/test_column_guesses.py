"""A guess must never come back as a person's label."""

import pytest

from column_pages import BODIES, spaced, tabbed, true_splits
from scanward.columns.splits import all_left
from scanward.errors import FileError
from scanward.formats.notices import collected_notices
from scanward.project import PageKey, Project
from scanward.workflows.columns.exchange import export_columns, import_labels
from scanward.workflows.columns.files import Output, read_split_pages
from scanward.workflows.columns.pages import label_page, page_columns
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file

FINISHED, BEGUN, UNTOUCHED = range(3)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as created:
        yield created


@pytest.fixture
def keys(project, tmp_path):
    """One document with a finished page, a begun one, and an untouched one of one column."""
    (tmp_path / "a.txt").write_text("\f".join([spaced(0), spaced(1), BODIES[0]]))
    document = add_file(project, tmp_path / "a.txt").document.id
    keys = [PageKey(document, index) for index in range(3)]
    for key in keys:
        read_now(project, key)
    for index in (FINISHED, BEGUN):
        columns = page_columns(project, keys[index])
        label_page(project, keys[index], columns, columns.splits, "Label", finish=index == FINISHED)
    return keys


@pytest.fixture
def brat(project, keys, tmp_path):
    assert list(export_columns(project, Output.BRAT, tmp_path / "brat")) == ["a.txt"]
    return tmp_path / "brat" / "a.ann"


def finished(project, keys):
    return [page_columns(project, key).finished for key in keys]


def delete_spans(path, word):
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(line for line in lines if word not in line))


def test_text_with_tabs_holds_finished_pages_only(project, keys, tmp_path):
    list(export_columns(project, Output.TABS, tmp_path / "tabs"))
    assert (tmp_path / "tabs" / "a.txt").read_text().split() == tabbed(0).split()
    assert import_labels(project, [tmp_path / "tabs"]) == (1, [])
    assert finished(project, keys) == [True, False, False]


def test_brat_that_comes_back_untouched_finishes_nothing(project, keys, brat):
    with collected_notices() as notices:
        assert import_labels(project, [brat]) == (1, [])
    assert finished(project, keys) == [True, False, False]
    assert page_columns(project, keys[UNTOUCHED]).decision is None
    assert "2 pages marked Unchecked" in notices[0]
    assert "Unchecked" in (brat.parent / "annotation.conf").read_text()


def test_deleting_the_mark_finishes_a_page(project, keys, brat):
    delete_spans(brat, "Unchecked")
    assert import_labels(project, [brat]) == (3, [])
    assert finished(project, keys) == [True, True, True]


def test_changes_under_the_mark_are_kept_as_work_begun(project, keys, brat):
    delete_spans(brat, "\tThis")
    import_labels(project, [brat])
    columns = page_columns(project, keys[BEGUN])
    assert (columns.splits[1], columns.finished) == (len(columns.rows.lines[1]), False)


def test_a_marked_page_never_replaces_one_finished_since(project, keys, brat):
    columns = page_columns(project, keys[BEGUN])
    label_page(project, keys[BEGUN], columns, all_left(columns.rows.lines), "Label", finish=True)
    delete_spans(brat, "\tThis")
    import_labels(project, [brat])
    assert not page_columns(project, keys[BEGUN]).split_page.two_columns


def test_commands_leave_marked_pages_out_and_say_so(scanward, brat, tmp_path, caplog):
    assert [sheet.splits[:-1] for sheet in read_split_pages(brat)] == [true_splits(0)]
    assert "pages learned from: 1," in scanward("columns", "train", brat.parent, "--model", tmp_path / "model").err
    assert "2 pages marked Unchecked: left out" in caplog.text
    assert scanward("columns", "convert", brat, "--to", "tabs").out == tabbed(0)
    assert scanward("columns", "convert", brat, "--to", "conll").out.count("-DOCSTART-") == 1
    assert scanward("columns", "convert", brat, "--to", "text").out.count("\f") == 2
    assert scanward("columns", "convert", brat, "--to", "brat", "--out", tmp_path / "again").code == 0
    assert len(read_split_pages(tmp_path / "again" / "a.ann")) == 1


@pytest.mark.parametrize("text", [spaced(0), BODIES[0]], ids=["two columns", "one column"])
def test_what_apply_writes_is_marked_or_warned_of(scanward, tmp_path, text):
    (letter := tmp_path / "a.txt").write_text(text)
    assert scanward("columns", "apply", letter, "--to", "brat", "--out", tmp_path / "brat").code == 0
    assert scanward("columns", "evaluate", tmp_path / "brat").code == 1
    assert "no checked page" in scanward("columns", "convert", tmp_path / "brat", "--to", "tabs").err
    assert scanward("columns", "apply", letter, "--to", "conll").out.startswith("-DOCSTART-\tUnchecked\t")
    assert "guesses" in scanward("columns", "apply", letter, "--out", tmp_path / "tabs").err


def test_labels_are_not_exported_among_the_projects_own_files(project, keys):
    with pytest.raises(FileError, match="belongs to the project"):
        list(export_columns(project, Output.TABS, project.folder / "originals"))
