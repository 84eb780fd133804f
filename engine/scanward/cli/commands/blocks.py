"""`scanward blocks`: train, apply and assess models that label blocks."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn
from scanward.errors import FileError

if TYPE_CHECKING:
    from scanward.labels.labeller import LabelledPage
    from scanward.workflows.labels.files import BlockPage


class MethodName(StrEnum):
    """The choices of `--method`."""

    POINTS = "points"
    COMBINED = "combined"
    TREES = "trees"
    TREE = "tree"
    ENSEMBLE = "ensemble"


Labels = Annotated[
    Path,
    typer.Option("--labels", metavar="CSV", help="The true labels, in a table with the columns file, block and label."),
]
Folder = Annotated[Path, typer.Option("--model", metavar="DIR", help="The model's folder.")]
MethodChoice = Annotated[
    MethodName | None,
    typer.Option(
        "--method",
        metavar="METHOD",
        help="How a label is chosen: points (the default: small trees whose rules give points), "
        "combined (the ensemble with the trees), trees (one for each label), tree (a single one) or ensemble (alone).",
    ),
]
MergeLevel = Annotated[
    float, typer.Option(min=0, max=1, metavar="P", help="In a tree, two values of a feature merge above this p-value.")
]
SplitLevel = Annotated[
    float, typer.Option(min=0, max=1, metavar="P", help="In a tree, a node splits below this p-value.")
]
Bonferroni = Annotated[bool, typer.Option(help="Adjust p-values for the ways in which values could merge.")]


def train(
    files: Files,
    labels: Labels,
    model: Folder,
    merge_level: MergeLevel = 0.001,
    split_level: SplitLevel = 0.01,
    bonferroni: Bonferroni = True,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Learn block labels from labelled pages."""
    from scanward.formats.exports.value_rows import counted
    from scanward.labels.splits import Levels
    from scanward.workflows.documents import documents_in
    from scanward.workflows.labels.files import model_files, train_into, without_model
    from scanward.workflows.overwriting import OverwriteGuard

    paths, failures = without_model(documents_in(files), model), Failures()
    OverwriteGuard(paths, [labels, password_file]).check(*model_files(model))
    pages = _labelled(_read(paths, reader, language, password_file, failures), labels)
    trained = train_into(model, pages, Levels(merge_level, split_level, bonferroni))
    blocks = sum(label is not None for page in pages for label in page.labels)
    learned = f"{counted(len(trained.labels), 'label')} from {counted(blocks, 'block')}"
    warn(f"learned {learned}; the rules are in {model}: trees.txt, rules.csv")
    failures.finish()


def apply(
    files: Files,
    model: Folder,
    method: MethodChoice = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add each block's text, and the rule behind its label.")
    ] = False,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Label each block of text, and list the labels as CSV."""
    from scanward.formats.exports.values_csv import csv_text
    from scanward.formats.models.label_model import read_edited_labeller
    from scanward.workflows.documents import documents_in
    from scanward.workflows.labels.files import COLUMNS, EXPLAINED_COLUMNS, label_rows, method_of, model_files
    from scanward.workflows.overwriting import OverwriteGuard

    labeller, paths, failures = read_edited_labeller(model), documents_in(files), Failures()
    OverwriteGuard(paths, [*model_files(model), password_file]).check(out)
    chosen = method_of(labeller, model, method)
    rows = label_rows(labeller, _read(paths, reader, language, password_file, failures), chosen, explain)
    emit(csv_text([EXPLAINED_COLUMNS if explain else COLUMNS, *rows]), out)
    failures.finish()


def evaluate(
    files: Files,
    labels: Labels,
    model: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Test this model. Without it, models are trained and cross-validated."),
    ] = None,
    folds: Annotated[
        int, typer.Option(min=2, metavar="N", help="Into how many parts cross-validation divides the documents.")
    ] = 5,
    method: MethodChoice = None,
    merge_level: MergeLevel = 0.001,
    split_level: SplitLevel = 0.01,
    bonferroni: Bonferroni = True,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Measure how well blocks are labelled.

    It reports the error of each method, and precision and recall for each label.
    """
    from scanward.formats.exports.value_rows import counted
    from scanward.formats.models.label_model import read_edited_labeller
    from scanward.labels.assessment import Assessment, cross_validate
    from scanward.labels.labeller import Method
    from scanward.labels.splits import Levels
    from scanward.workflows.documents import documents_in
    from scanward.workflows.labels.files import method_of, model_files
    from scanward.workflows.overwriting import OverwriteGuard

    labeller, paths, failures = read_edited_labeller(model) if model else None, documents_in(files), Failures()
    OverwriteGuard(paths, [labels, password_file, *(model_files(model) if model else [])]).check(out)
    chosen = method_of(labeller, model, method) if labeller and model else Method(method or Method.POINTS)
    pages = _labelled(_read(paths, reader, language, password_file, failures), labels)
    documents = len({page.document for page in pages})
    if labeller:
        assessment, how = Assessment(), f"labelled by {model}"
        assessment.add(labeller, pages)
    elif documents == 1:
        raise FileError(
            labels, "labels only one document, and cross-validation needs two. Label another, or give --model"
        )
    else:
        assessment = cross_validate(pages, folds, Levels(merge_level, split_level, bonferroni))
        how = f"cross-validated in {min(folds, documents)} folds"
    tested = f"{counted(assessment.blocks, 'block')} of {counted(documents, 'document')}"
    emit(f"{tested}, {how}\n\n{assessment.text(chosen)}\n", out)
    failures.finish()


def _read(
    paths: list[Path], reader: ReaderName, language: str, password_file: Path | None, failures: Failures
) -> "list[BlockPage]":
    from scanward.workflows.documents import read_password
    from scanward.workflows.labels.files import read_blocks

    password, pages = read_password(password_file), []
    for path in progress(paths, "Reading blocks"):
        with failures.caught():
            pages += read_blocks(path, reader.value, language, password)
    if not pages:
        failures.finish()
    return pages


def _labelled(pages: "Sequence[BlockPage]", labels: Path) -> "list[LabelledPage]":
    from scanward.workflows.labels.files import with_labels

    labelled, strays = with_labels(pages, labels)
    if strays:
        warn(f"{labels}: {strays} of its rows name a block that their file lacks, and are left out")
    return labelled


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Label blocks of text, such as letterhead or findings.", no_args_is_help=True, rich_markup_mode=None
    )
    for command in (train, apply, evaluate):
        group.command()(command)
    app.add_typer(group, name="blocks")
