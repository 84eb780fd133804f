"""`scanward columns`: recover two columns from lines in which they are mixed."""

from __future__ import annotations

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn
from scanward.errors import ScanwardError

if TYPE_CHECKING:
    from scanward.columns.scores import Outcomes
    from scanward.columns.splits import SplitPage
    from scanward.workflows.columns.training import Experiment


class SchemeName(StrEnum):
    """The choices of `--scheme`."""

    COLID = "colid"
    COLSEP = "colsep"


class ColumnsFormat(StrEnum):
    """The formats in which `scanward columns` writes its result."""

    TABS = "tabs"
    TEXT = "text"
    LEFT = "left"
    RIGHT = "right"
    BRAT = "brat"
    CONLL = "conll"


Model = Annotated[
    Path | None,
    typer.Option("--model", metavar="DIR", help="A trained model's folder. By default, the shipped model is used."),
]
To = Annotated[
    ColumnsFormat,
    typer.Option(
        "--to",
        help="tabs puts a TAB before each line's right column. text gives one column after the other; "
        "left and right give one alone. brat and conll are for annotation tools.",
    ),
]
Folder = Annotated[
    Path | None,
    typer.Option("--out", metavar="FOLDER", help="Save a file for each document here, instead of printing."),
]
FromSpaces = Annotated[
    bool,
    typer.Option(
        "--from-spaces", help="In text without TABs, take wide runs of spaces as the gap between the columns."
    ),
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Separate two columns that were read as one.", no_args_is_help=True, rich_markup_mode=None)
    for command in (train, apply, evaluate, convert):
        group.command()(command)
    app.add_typer(group, name="columns")


def train(
    files: Files,
    model: Annotated[Path, typer.Option("--model", metavar="DIR", help="The folder to save the model in.")],
    scheme: Annotated[
        SchemeName,
        typer.Option(help="What the model learns: each word's column (colid), or where the columns part (colsep)."),
    ] = SchemeName.COLID,
    from_spaces: FromSpaces = False,
) -> None:
    """Train a column model on labelled pages.

    It learns from text with a TAB before each line's right column, from brat files,
    or from pages whose words have boxes.
    """
    from scanward.columns.splits import Scheme
    from scanward.formats.models.column_model import FILE_NAME, write_column_model
    from scanward.workflows.columns.files import label_files, label_guard
    from scanward.workflows.columns.training import train_model

    paths, failures = label_files(files), Failures()
    label_guard(paths).check(model / FILE_NAME)
    split_pages = [split_page for document in _documents(paths, failures, from_spaces) for split_page in document]
    two = sum(split_page.two_columns for split_page in split_pages)
    if not two:
        raise ScanwardError("no page has two columns; put a TAB before the right column's words, or use --from-spaces")
    write_column_model(train_model(split_pages, model, Scheme(scheme)), model)
    warn(f"pages learned from: {len(split_pages)}, of which {two} with two columns")
    failures.finish()


def apply(
    files: Files,
    model: Model = None,
    out: Folder = None,
    to: To = ColumnsFormat.TABS,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Put a TAB where each line's right column starts."""
    from scanward.workflows.columns.files import (
        Output,
        OutputFolder,
        applied_suffixes,
        apply_to_file,
        label_files,
        label_guard,
    )
    from scanward.workflows.columns.training import load_model
    from scanward.workflows.documents import read_document, read_password

    _check_folder(to, out)
    loaded, paths, failures = load_model(model), label_files(files), Failures()
    read = partial(read_document, reader_name=reader, language=language, password=read_password(password_file))
    folder = OutputFolder(out, label_guard(paths, model, password_file)) if out else None
    write = folder.write if folder else _print
    for path in progress(paths, "Columns"):
        with failures.caught():
            if folder:
                folder.check(path.name, applied_suffixes(path, Output(to)))
            write(path.name, apply_to_file(path, loaded, Output(to), read))
    if out and to is ColumnsFormat.TABS:
        warn("the TABs are guesses, and text cannot mark them so. Check them before you train on these files")
    failures.finish()


def convert(files: Files, to: To, out: Folder = None, from_spaces: FromSpaces = False) -> None:
    """Write existing column labels in another format."""
    from scanward.workflows.columns.files import (
        Output,
        OutputFolder,
        converted,
        label_files,
        label_guard,
        result_suffixes,
    )

    _check_folder(to, out)
    paths, failures = label_files(files), Failures()
    folder = OutputFolder(out, label_guard(paths)) if out else None
    write = folder.write if folder else _print
    for path in progress(paths, "Converting"):
        with failures.caught():
            if folder:
                folder.check(path.name, result_suffixes(Output(to)))
            write(path.name, converted(path, Output(to), from_spaces=from_spaces))
    failures.finish()


def evaluate(
    files: Files,
    model: Model = None,
    experiments: Annotated[
        bool, typer.Option("--experiments", help="Train COLID and COLSEP on 60% of the files, and test on the rest.")
    ] = False,
    out: Out = None,
) -> None:
    """Measure a column model on labelled files.

    It reports precision, recall and F for each word's column, and for the places where the columns part.
    """
    from tempfile import TemporaryDirectory

    from scanward.workflows.columns import training
    from scanward.workflows.columns.files import label_files, label_guard

    if experiments and model:
        raise typer.BadParameter("leave this out with --experiments, which trains its own models", param_hint="--model")
    paths, failures = label_files(files), Failures()
    label_guard(paths, model).check(out)
    documents = _documents(paths, failures, from_spaces=False)
    if not documents:
        raise ScanwardError("these files hold no labelled page. Give text with TABs, or brat files")
    if experiments:
        with TemporaryDirectory() as folder:
            results = training.experiments(documents, Path(folder))
    else:
        loaded = training.load_model(model)
        split_pages = [split_page for document in documents for split_page in document]
        tested = {"ALL": split_pages, "2COL": [split_page for split_page in split_pages if split_page.two_columns]}
        results = [
            training.Experiment(loaded.scheme.name, name, training.evaluate(loaded, pages))
            for name, pages in tested.items()
            if pages
        ]
    emit(_table(results), out)
    failures.finish()


def _documents(paths: list[Path], failures: Failures, from_spaces: bool) -> list[list[SplitPage]]:
    from scanward.workflows.columns.files import read_split_pages

    documents = []
    for path in progress(paths, "Reading"):
        with failures.caught():
            pages = read_split_pages(path, from_spaces=from_spaces)
            documents.append([page for page in pages if any(page.lines)])
    return [document for document in documents if document]


def _check_folder(to: ColumnsFormat, out: Path | None) -> None:
    if to is ColumnsFormat.BRAT and out is None:
        raise typer.BadParameter("brat is a pair of files, so it needs a folder", param_hint="--out")


def _print(_name: str, files: dict[str, str]) -> None:
    for text in files.values():
        emit(text if text.endswith("\n") or not text else text + "\n", None)


def _table(results: list[Experiment]) -> str:
    def row(start: str, category: str, tally: Outcomes) -> str:
        counts = f"{tally.true_positives:8}{tally.false_positives:8}{tally.false_negatives:8}"
        return f"{start}{category:14}{counts}{tally.precision:7.3f}{tally.recall:7.3f}{tally.f:7.3f}\n"

    rows = [f"{'model':12}{'test':6}{'pages':>5}  {'category':14}{'TP':>8}{'FP':>8}{'FN':>8}{'P':>7}{'R':>7}{'F':>7}\n"]
    for result in results:
        scores, start = result.scores, f"{result.model:12}{result.test_set:6}{result.scores.pages:5}  "
        rows += [row(start, "Left column", scores.left), row(start, "Right column", scores.right)]
        rows += [row(start, "Overall", scores.overall), row(start, "Separator", scores.separator)]
    return "".join(rows)
