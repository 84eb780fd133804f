"""`scanward correct`: train a text corrector, and correct and grade documents with it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, output_folder, progress, progress_bar, warn
from scanward.formats.atomic import make_folder

if TYPE_CHECKING:
    from scanward.correction.changes import TextChange
    from scanward.workflows.text.text_files import TextFile

CHANGE_COLUMNS = ("file", "line", "column", "seen", "proposal", "status", "confidence", "reason")

ModelFolder = Annotated[Path, typer.Option("--model", metavar="DIR", help="The corrector's folder.")]


class NoiseName(StrEnum):
    """The choices of `--denoiser`."""

    RANDOM = "random"
    CONFUSIONS = "confusions"


def train(
    model: ModelFolder,
    clean: Annotated[
        list[Path] | None,
        typer.Argument(metavar="TEXT", help="Clean text: typed letters or reports of the same kind as your scans."),
    ] = None,
    language: Language = "en",
    words: Annotated[
        list[Path] | None, typer.Option("--words", metavar="PATH", help="A word list, with one word on each line.")
    ] = None,
    noisy: Annotated[
        list[Path] | None,
        typer.Option(
            "--noisy",
            metavar="PATH",
            help="Uncorrected documents. They show which characters are misread, "
            "and the best of them serve as clean text.",
        ),
    ] = None,
    denoiser: Annotated[
        NoiseName | None,
        typer.Option(
            "--denoiser",
            help="Also train the LSTM denoiser, on text with random errors or with the confusions that were found.",
        ),
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(
            "--steps", min=1, metavar="N", help="The denoiser's training steps. By default, as many as the text needs."
        ),
    ] = None,
    reader: ReaderChoice = ReaderName.AUTO,
    password_file: PasswordFile = None,
) -> None:
    """Train a corrector on your own text."""
    from scanward.correction.lstm.noise import Noise
    from scanward.formats.text import read_word_list
    from scanward.workflows.documents import documents_in, expand
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.text import files as text_correction
    from scanward.workflows.text.denoiser import require_trainer
    from scanward.workflows.text.denoiser import train as train_denoiser

    if not clean and not noisy:
        raise typer.BadParameter("give clean text, or uncorrected documents with --noisy")
    if denoiser:
        require_trainer()
    clean_paths, noisy_paths, word_lists = documents_in(clean or []), documents_in(noisy or []), expand(words or [])
    guard = OverwriteGuard([*clean_paths, *noisy_paths], [*word_lists, password_file])
    guard.check(*text_correction.model_files(model))
    failures, listed = Failures(), []
    for path in word_lists:
        with failures.caught():
            listed += read_word_list(path)
    clean_texts, noisy_texts = (
        [file.text for file in _texts(paths, language, reader, password_file, failures).values()]
        for paths in (clean_paths, noisy_paths)
    )
    trained, served = text_correction.train_model(clean_texts, listed, noisy_texts, language)
    checkpoint = model / text_correction.CHECKPOINT_FILE
    if denoiser:
        warn("the denoiser takes up to half an hour; after a stop, the same command goes on where it was")
        with progress_bar("Training the denoiser") as report:
            noise = Noise(denoiser.value)
            content = train_denoiser(served, trained.confusions, noise, steps, checkpoint, progress=report)
        trained = replace(trained, denoiser=content)
    text_correction.save_model(trained, model)
    if denoiser:
        checkpoint.unlink()
    warn(f"learned from {trained.counts.word_count():,} words of text and {len(trained.listed):,} listed words")
    failures.finish()


def apply(
    files: Files,
    model: ModelFolder,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="PATH", help="Save all text in this file, or each document by itself in this folder."
        ),
    ] = None,
    proposals: Annotated[
        Path | None, typer.Option("--proposals", metavar="CSV", help="List the changes that were left to a person.")
    ] = None,
    changes: Annotated[
        Path | None, typer.Option("--changes", metavar="CSV", help="List every change, made or only proposed.")
    ] = None,
    reader: ReaderChoice = ReaderName.AUTO,
    password_file: PasswordFile = None,
) -> None:
    """Write the text with its sure corrections.

    The lines stay as they are. Less sure corrections are not made; --proposals lists them.
    """
    from scanward.formats.exports.value_rows import unique
    from scanward.formats.exports.values_csv import csv_text
    from scanward.workflows.documents import documents_in, read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.text.files import corrected, load_corrector, model_files

    corrector, paths, failures = load_corrector(model), documents_in(files), Failures()
    guard = OverwriteGuard(paths, [*model_files(model), password_file])
    guard.check(out, changes, proposals)
    several = len(files) > 1 or files[0].is_dir()
    folder, stems = output_folder(out, several), set[str]()
    targets: dict[Path, Path] = {}
    if folder:
        for path in paths:
            target = folder / f"{unique(path.stem, stems)}.txt"
            with failures.caught():
                guard.check(target, changes, proposals)
                targets[path] = target
        paths = list(targets)
    texts = _texts(paths, corrector.model.language, reader, password_file, failures)
    corrector.study(file.read_text for file in texts.values())
    password = read_password(password_file)
    rows, together = list[list[str]](), list[str]()
    for path, file in progress(texts.items(), "Correcting"):
        result, found = corrected(corrector, file, path, password)
        rows += _rows(path, file.text, found)
        if folder:
            with failures.caught():
                make_folder(folder)
                emit(result, targets[path])
        elif result:
            together.append(result + "\n" if several and not result.endswith("\n") else result)
    if texts and not folder:
        emit("".join(together), out)
    proposed = [row for row in rows if row[CHANGE_COLUMNS.index("status")] == "proposed"]
    for table, listed in ((changes, rows), (proposals, proposed)):
        if table:
            emit(csv_text([CHANGE_COLUMNS, *listed]), table)
    failures.finish()


def grade(
    files: Files,
    model: Annotated[
        Path | None,
        typer.Option(
            "--model",
            metavar="DIR",
            help="The corrector's folder. Without it, words that recur across the documents count as known.",
        ),
    ] = None,
    out: Out = None,
    language: Language = "en",
    reader: ReaderChoice = ReaderName.AUTO,
    password_file: PasswordFile = None,
) -> None:
    """Grade how well each document was read.

    The grade follows from its share of unknown words.
    """
    from scanward.correction.grades import grade_of
    from scanward.formats.exports.values_csv import csv_text
    from scanward.formats.file_names import readable_name
    from scanward.workflows.documents import documents_in
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.text.files import load_corrector, model_files, unknown_shares

    corrector, paths, failures = load_corrector(model) if model else None, documents_in(files), Failures()
    OverwriteGuard(paths, [password_file, *(model_files(model) if model else [])]).check(out)
    texts = _texts(paths, language, reader, password_file, failures)
    if len(texts) == 1 and not corrector:
        raise typer.BadParameter("one document alone cannot be graded; give --model, or more documents of its kind")
    rows = [
        [name, "", ""] if share is None else [name, grade_of(share).value, f"{share:.3f}"]
        for name, share in zip(map(readable_name, texts), unknown_shares(list(texts.values()), corrector), strict=True)
    ]
    emit(csv_text([["file", "grade", "unknown_share"], *rows]), out)
    failures.finish()


def _texts(
    paths: list[Path], language: str, reader: ReaderName, password_file: Path | None, failures: Failures
) -> dict[Path, TextFile]:
    from scanward.workflows.documents import read_password
    from scanward.workflows.text.text_files import read_text_file

    password, texts = read_password(password_file), {}
    for path in progress(paths, "Reading"):
        with failures.caught():
            texts[path] = read_text_file(path, language, reader.value, password)
    return texts


def _rows(path: Path, text: str, changes: list[TextChange]) -> Iterator[list[str]]:
    from scanward.formats.file_names import readable_name

    line_ends = [-1, *(at for at, character in enumerate(text) if character == "\n")]
    for change in changes:
        line = bisect_left(line_ends, change.start)
        place = [readable_name(path), str(line), str(change.start - line_ends[line - 1])]
        status = "applied" if change.sure else "proposed"
        yield [*place, " ".join(change.seen.split()), change.text, status, f"{change.confidence:.3f}", change.reason]


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Correct misread words in running text.", no_args_is_help=True)
    for command in (train, apply, grade):
        group.command()(command)
    app.add_typer(group, name="correct")
