"""Column labels in files, without a project."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from scanward.columns.model import ColumnModel
from scanward.columns.prelabel import from_geometry, prelabel
from scanward.columns.recovered import recover_columns
from scanward.columns.rows import Rows, rows_of
from scanward.columns.splits import SplitPage, Splits, all_left
from scanward.errors import FileError
from scanward.formats.annotations import column_labels
from scanward.formats.annotations.brat import read_brat
from scanward.formats.atomic import make_folder
from scanward.formats.exports.value_rows import counted
from scanward.formats.kinds import HEAD_BYTES, Kind, kind_of
from scanward.formats.models.column_model import FILE_NAME
from scanward.formats.notices import notice
from scanward.formats.ocr_files.plain import text_to_page
from scanward.formats.source import Content
from scanward.formats.text import read_text
from scanward.page import Page
from scanward.workflows.documents import expand, read_document
from scanward.workflows.overwriting import OverwriteGuard

Reading = Callable[[Path], Iterable[Page]]


class Output(StrEnum):
    """The formats in which column labels or recovered text are written."""

    TABS = "tabs"
    TEXT = "text"
    LEFT = "left"
    RIGHT = "right"
    BRAT = "brat"
    CONLL = "conll"


FINISHED_ONLY = (Output.TABS, Output.CONLL)
"""Labels leave in these only once a person has finished the page. brat can mark a page, and the rest are not labels."""


@dataclass(frozen=True, slots=True)
class Labelled:
    """A page on its way to a file. It is `unchecked` while any of its splits is a guess."""

    rows: Rows
    splits: Splits
    unchecked: bool


@dataclass(frozen=True, slots=True)
class ColumnFilePage:
    """A page as a file labels it. An `unchecked` one is `edited` if a person has changed some of the guesses."""

    split_page: SplitPage
    unchecked: bool = False
    edited: bool = False


def label_files(paths: Iterable[Path]) -> list[Path]:
    """Folders as their files, with each brat pair named once, by its text."""
    files = expand(paths)
    texts = (path.with_suffix(".txt") if path.suffix.lower() == ".ann" else path for path in files)
    return list(dict.fromkeys(text if text.exists() else path for path, text in zip(files, texts, strict=True)))


def label_guard(paths: Sequence[Path], model: Path | None = None, password_file: Path | None = None) -> OverwriteGuard:
    """For a command that reads `label_files`, where a text stands for the .ann file beside it too."""
    annotations = [path.with_suffix(".ann") for path in paths if path.suffix.lower() == ".txt"]
    model_files = [model, model / FILE_NAME] if model else []  # A model is given by its file or by its folder.
    return OverwriteGuard(paths, [*annotations, *model_files, password_file])


def is_text(path: Path) -> bool:
    return kind_of(Content(path).head(HEAD_BYTES)) is Kind.TEXT


def has_labels(path: Path) -> bool:
    return path.with_suffix(".ann").is_file() or (is_text(path) and "\t" in read_text(path))


def read_split_pages(path: Path, *, from_spaces: bool = False) -> list[SplitPage]:
    """The pages of a file that may be learned from or scored against."""
    return [page.split_page for page in _without_unchecked(path, read_pages(path, from_spaces=from_spaces))]


def read_pages(path: Path, *, from_spaces: bool = False) -> list[ColumnFilePage]:
    """All of a file's pages, labelled by brat, by TABs, or by the gutter where their words have places."""
    if path.suffix.lower() in (".txt", ".ann") and path.with_suffix(".ann").is_file():
        return _brat_pages(path.with_suffix(".ann"))
    if is_text(path) and not (from_spaces and not has_labels(path)):
        return [ColumnFilePage(split_page) for split_page in column_labels.from_tabbed(read_text(path))]
    pages = []
    for rows in map(rows_of, read_document(path)):
        proposal = from_geometry(rows)
        pages.append(ColumnFilePage(SplitPage(rows.lines, proposal.splits if proposal else all_left(rows.lines))))
    return pages


def _brat_pages(path: Path) -> list[ColumnFilePage]:
    document = read_brat(path)
    if len(column_labels.span_types(document)) > 1 and not column_labels.brat_types(document):
        raise FileError(path, f"has several types of span, and no {column_labels.BRAT_LABEL}")
    marked, annotations = column_labels.unchecked_pages(document), read_text(path)
    return [
        ColumnFilePage(split_page, unchecked=True, edited=column_labels.fingerprint(split_page) not in annotations)
        if index in marked
        else ColumnFilePage(split_page)
        for index, split_page in enumerate(column_labels.from_brat(document))
    ]


def _without_unchecked(path: Path, pages: Sequence[ColumnFilePage]) -> list[ColumnFilePage]:
    if count := sum(page.unchecked for page in pages):
        note_unchecked(path, count, "left out")
    return [page for page in pages if not page.unchecked]


def note_unchecked(path: Path, count: int, outcome: str) -> None:
    """Tells the user what became of a file's marked pages, and how to make them count."""
    pages = f"{counted(count, 'page')} marked {column_labels.UNCHECKED}"
    notice(path, f"{pages}: {outcome}. Delete that mark in brat once a page is checked")


def result_suffixes(output: Output) -> tuple[str, ...]:
    """Those of the files that `rendered` gives."""
    return {Output.BRAT: (".txt", ".ann"), Output.CONLL: (".conll",)}.get(output, (".txt",))


def applied_suffixes(path: Path, output: Output) -> tuple[str, ...]:
    """Those of the files that `apply_to_file` gives. Text that gets TABs keeps its name."""
    return (path.suffix,) if output is Output.TABS and is_text(path) else result_suffixes(output)


def apply_to_file(path: Path, model: ColumnModel, output: Output, read: Reading = read_document) -> dict[str, str]:
    """The result's files, by suffix. A text file keeps its lines and its spacing."""

    def guessed(page: Page) -> Labelled:
        rows = rows_of(page)
        return Labelled(rows, prelabel(rows, lambda: model).splits, unchecked=True)

    if not is_text(path):
        return rendered([guessed(page) for page in read(path)], output)
    texts = read_text(path).split("\f")
    # A TAB might be one space wide once expanded.
    pages = [guessed(text_to_page(text.replace("\t", "   \t"))) for text in texts]
    if output is not Output.TABS:
        return rendered(pages, output)
    tabbed = ("\n".join(_tabbed(text, page.splits)) for text, page in zip(texts, pages, strict=True))
    return {path.suffix: "\f".join(tabbed)}


def _tabbed(text: str, splits: Splits) -> Iterator[str]:
    for number, line in enumerate(text.split("\n")):
        yield column_labels.with_tab(line, splits[number] if number < len(splits) else 0)


def rendered(pages: Sequence[Labelled], output: Output) -> dict[str, str]:
    """One document's files, by suffix. A form feed parts its pages."""
    split_pages = [SplitPage((*page.rows.lines, ()), (*page.splits, 0)) for page in pages]
    unchecked = {index for index, page in enumerate(pages) if page.unchecked}
    if output is Output.TABS:
        return {".txt": column_labels.to_tabbed(split_pages)}
    if output is Output.CONLL:
        return {".conll": column_labels.to_conll(split_pages, unchecked)}
    if output is Output.BRAT:
        return dict(zip(result_suffixes(output), column_labels.to_brat(split_pages, unchecked), strict=True))
    texts = []
    for recovered in (recover_columns(page.rows, page.splits) for page in pages):
        # Either column of a one-column page is all of it: whoever drops the staff list must not lose page two.
        if recovered.two_columns and output is not Output.TEXT:
            recovered = recovered.left if output is Output.LEFT else recovered.right
        texts.append(recovered.text + "\n")
    return {".txt": "\f".join(texts)}


def converted(path: Path, output: Output, *, from_spaces: bool = False) -> dict[str, str]:
    """Labels that a file already has, in another format."""
    pages = read_pages(path, from_spaces=from_spaces)
    if output in FINISHED_ONLY:
        pages = _without_unchecked(path, pages)
    if not pages:
        raise FileError(path, "has no checked page, so nothing was written")
    labelled = []
    for page in pages:
        rows = rows_of(text_to_page("\n".join(" ".join(line) for line in page.split_page.lines)))
        labelled.append(Labelled(rows, page.split_page.splits[: len(rows.lines)], page.unchecked))
    return rendered(labelled, output)


class OutputFolder:
    """Writes each document under its own name, numbered if that is taken in this run."""

    def __init__(self, folder: Path, guard: OverwriteGuard, *, keep_existing: bool = False) -> None:
        guard.check(folder)
        make_folder(folder)
        try:
            self._taken = {path.name.casefold() for path in folder.iterdir()} if keep_existing else set()
        except OSError as error:
            raise FileError(folder, f"cannot be read: {error.strerror}") from error
        self._folder, self._guard = folder, guard

    def check(self, name: str, suffixes: Collection[str]) -> None:
        """Refuses now what `write` would refuse after the work."""
        self._guard.check(*self._targets(name, suffixes))

    def write(self, name: str, files: dict[str, str]) -> None:
        targets = dict(zip(self._targets(name, files), files.values(), strict=True))
        configuration = self._folder / "annotation.conf"
        if ".ann" in files and not configuration.exists():
            targets[configuration] = column_labels.BRAT_CONFIGURATION
        self._guard.write(targets)
        self._taken |= {target.name.casefold() for target in targets}

    def _targets(self, name: str, suffixes: Collection[str]) -> list[Path]:
        given = Path(name).stem
        stem, number = given, 1
        while any(f"{stem}{suffix}".casefold() in self._taken for suffix in suffixes):
            number += 1
            stem = f"{given} ({number})"
        return [self._folder / f"{stem}{suffix}" for suffix in suffixes]
