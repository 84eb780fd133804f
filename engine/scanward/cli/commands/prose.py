"""`scanward prose`: find sentences and names, and train the models for that."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn
from scanward.errors import FileError


class ProseFormat(StrEnum):
    """The formats in which `scanward prose` writes its result."""

    JSON = "json"
    XML = "xml"


def train(
    texts: Annotated[
        list[Path],
        typer.Argument(
            metavar="TEXT", help="Text files with one sentence on each line, and a blank line between paragraphs."
        ),
    ],
    model: Annotated[Path, typer.Option("--model", metavar="DIR", help="The folder to write the model to.")],
    language: Language = "en",
) -> None:
    """Learn where sentences end in your kind of text."""
    from scanward.formats.text import read_text
    from scanward.workflows.documents import expand
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.prose import training as prose_training

    paths, failures, read = expand(texts), Failures(), {}
    if not paths:
        raise FileError(texts[0], "holds no text")
    OverwriteGuard(paths).check(model / prose_training.FILE)
    for path in paths:
        with failures.caught():
            read[path] = read_text(path)
    if read:
        warn(f"learned from {prose_training.train(read, language, model)} stops")
    failures.finish()


def apply(
    files: Files,
    language: Annotated[
        str | None,
        typer.Option(
            "--lang",
            metavar="CODE",
            help="The documents' language: en, fr, nl or a Tesseract code. By default it is guessed.",
        ),
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A trained model's folder. By default, the shipped model is used."),
    ] = None,
    to: Annotated[
        ProseFormat, typer.Option("--to", help="json gives a line for each file; xml marks up each word.")
    ] = ProseFormat.JSON,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    password_file: PasswordFile = None,
) -> None:
    """Find sentences and names."""
    from scanward.formats.file_names import readable_name
    from scanward.workflows.documents import documents_in, read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.prose.files import WRITERS, read_prose
    from scanward.workflows.prose.training import FILE, SHIPPED, language_code, load_model, shipped_model

    chosen = load_model(model) if model else shipped_model(language) if language else None
    if language and chosen and language_code(language) != chosen.language.code:
        warn(f"the model was trained on {chosen.language.code}, not on {language}")
    if language and not model and language_code(language) not in SHIPPED:
        warn(f"no model ships for {language}, so its abbreviations are unknown; `scanward prose train` makes one")
    paths, password, failures, documents = documents_in(files), read_password(password_file), Failures(), []
    OverwriteGuard(paths, [password_file, model and model / FILE]).check(out)
    for path in progress(paths, "Finding sentences"):
        with failures.caught():
            prose = read_prose(path, chosen, reader.value, language or "en", password)
            documents.append((readable_name(path), prose))
    if documents:
        emit(WRITERS[to.value](documents), out)
    failures.finish()


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Find sentences and names in running text.", no_args_is_help=True, rich_markup_mode=None)
    for command in (train, apply):
        group.command()(command)
    app.add_typer(group, name="prose")
