"""A project's column labels to and from files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from scanward.columns.splits import SplitPage, Splits
from scanward.errors import FileError, ProjectError
from scanward.project import Change, PageKey, Project
from scanward.workflows.columns.files import (
    FINISHED_ONLY,
    Labelled,
    Output,
    OutputFolder,
    has_labels,
    is_text,
    label_files,
    note_unchecked,
    read_pages,
    rendered,
)
from scanward.workflows.columns.pages import PageColumns, finished_decisions, label_change, page_columns
from scanward.workflows.columns.training import Tick
from scanward.workflows.overwriting import OverwriteGuard
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file


def export_columns(project: Project, output: Output, folder: Path) -> Iterator[str]:
    """Writes a file for each document, and yields its name.

    A page that is not finished goes out with its pre-label, marked so in brat, or is left out: see `FINISHED_ONLY`.
    """
    target = OutputFolder(folder, OverwriteGuard(), keep_existing=True)
    for document in project.documents.all():
        pages = [page_columns(project, key) for key in project.pages.keys(document.id, only_read=True)]
        kept = [Labelled(page.rows, page.splits, unchecked=not page.finished) for page in pages if page]
        if output in FINISHED_ONLY:
            kept = [page for page in kept if not page.unchecked]
        if kept:
            target.write(document.name, rendered(kept, output))
            yield document.name


def count_unfinished(project: Project) -> int:
    """How many pages with words nobody has finished."""
    finished = {decision.key for decision in finished_decisions(project)}
    return sum(key not in finished for key, text in project.pages.texts() if text.strip())


def import_labels(project: Project, paths: Iterable[Path], tick: Tick = lambda: None) -> tuple[int, list[FileError]]:
    """Labels pages from brat or TAB text in one step; gives the number of pages, and the files that failed.

    A page of the project with the same lines gets the labels, so a scan can go to brat and back. Other texts are added.
    A page marked as unchecked is never finished by this, and there is a notice of it.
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
    pages = read_pages(path)
    for index, page in enumerate(pages):
        if not any(page.split_page.lines) or (page.unchecked and not page.edited):
            continue
        for key, columns in _same_pages(project, path, index, page.split_page, by_words):
            # Half-checked labels are kept as work begun, but must not replace what a person has finished.
            if not (page.unchecked and columns.finished):
                yield label_change(key, columns, _splits_on(columns, page.split_page), finish=not page.unchecked)
    if count := sum(page.unchecked for page in pages):
        note_unchecked(path, count, "not finished by this import")


def _same_pages(
    project: Project, path: Path, index: int, split_page: SplitPage, by_words: dict[str, list[PageKey]]
) -> list[tuple[PageKey, PageColumns]]:
    """The project's pages that have the lines of `split_page`. If there is none, the file is added."""
    similar = by_words.get(_bag([token for line in split_page.lines for token in line]), [])
    if found := [(key, columns) for key in similar if (columns := _if_same_lines(project, key, split_page))]:
        return found
    key = PageKey(add_file(project, path).document.id, index)
    if project.pages.page(key) is None:
        read_now(project, key)
    if (columns := _if_same_lines(project, key, split_page)) is None:
        raise FileError(path, f"page {index + 1} no longer has the same words in the project")
    return [(key, columns)]


def _if_same_lines(project: Project, key: PageKey, split_page: SplitPage) -> PageColumns | None:
    columns = page_columns(project, key)
    if columns is None or list(filter(None, columns.rows.lines)) != list(filter(None, split_page.lines)):
        return None
    return columns


def _splits_on(columns: PageColumns, split_page: SplitPage) -> Splits:
    """The splits of `split_page`, on a page whose blank lines may lie elsewhere."""
    given = (split for line, split in zip(split_page.lines, split_page.splits, strict=True) if line)
    return tuple(next(given) if line else 0 for line in columns.rows.lines)


def _bag(tokens: Sequence[str]) -> str:
    return " ".join(sorted(tokens))
