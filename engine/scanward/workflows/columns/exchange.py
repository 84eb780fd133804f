"""A project's column labels to and from files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from scanward.columns.sheet import Sheet, Splits
from scanward.errors import FileError, ProjectError
from scanward.project import Change, PageKey, Project
from scanward.workflows.columns.files import (
    Output,
    OutputFolder,
    has_labels,
    is_text,
    label_files,
    read_sheets,
    rendered,
)
from scanward.workflows.columns.pages import label_change, page_columns
from scanward.workflows.columns.training import Tick
from scanward.workflows.importing import add_file
from scanward.workflows.overwriting import OverwriteGuard
from scanward.workflows.reading import read_now


def export_columns(project: Project, output: Output, folder: Path) -> Iterator[str]:
    """Writes a file for each document, and yields its name.

    CoNLL is training data, so it holds finished pages only. The other formats take the pre-label where none is.
    """
    target = OutputFolder(folder, OverwriteGuard(), keep_existing=True)
    for document in project.documents.all():
        pages = [page_columns(project, key) for key in project.pages.keys(document.id, only_read=True)]
        kept = [(page.rows, page.splits) for page in pages if page and (page.finished or output is not Output.CONLL)]
        if kept:
            target.write(document.name, rendered(kept, output))
            yield document.name


def import_labels(project: Project, paths: Iterable[Path], tick: Tick = lambda: None) -> tuple[int, list[FileError]]:
    """Labels pages from brat or TAB text in one step; gives the number of pages, and the files that failed.

    A page of the project with the same lines gets the labels, so a scan can go to brat and back. Other texts are added.
    """
    by_words: dict[str, list[PageKey]] = {}
    for key, text in project.pages.texts():
        by_words.setdefault(_bag(text.split()), []).append(key)
    changes, failures = dict[PageKey | None, Change](), []
    for path in label_files(paths):
        tick()
        try:
            if not has_labels(path) and not is_text(path):
                raise FileError(path, "holds no column labels; choose brat files, or text with TABs")
            changes |= {change.key: change for change in _changes(project, path, by_words)}
        except ProjectError:
            raise
        except FileError as error:
            failures.append(error)
    if changes:
        project.decisions.record("Import column labels", list(changes.values()))
    return len(changes), failures


def _changes(project: Project, path: Path, by_words: dict[str, list[PageKey]]) -> Iterator[Change]:
    for index, sheet in enumerate(read_sheets(path)):
        if not any(sheet.lines):
            continue
        similar = by_words.get(_bag([token for line in sheet.lines for token in line]), [])
        found = [change for key in similar if (change := _change(project, key, sheet))]
        if not found:
            key = PageKey(add_file(project, path).document.id, index)
            if project.pages.page(key) is None:
                read_now(project, key)
            if (change := _change(project, key, sheet)) is None:
                raise FileError(path, f"page {index + 1} no longer has the same words in the project")
            found = [change]
        yield from found


def _change(project: Project, key: PageKey, sheet: Sheet) -> Change | None:
    columns = page_columns(project, key)
    if columns is None or list(filter(None, columns.rows.lines)) != list(filter(None, sheet.lines)):
        return None
    given = (split for line, split in zip(sheet.lines, sheet.splits, strict=True) if line)
    splits: Splits = tuple(next(given) if line else 0 for line in columns.rows.lines)
    return label_change(key, columns, splits, finish=True)


def _bag(tokens: Sequence[str]) -> str:
    return " ".join(sorted(tokens))
