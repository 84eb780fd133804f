"""`scanward template`."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, warn


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Check, tidy or learn a template.", no_args_is_help=True, rich_markup_mode=None)
    group.command()(check)
    group.command("print")(canonical)
    group.command()(learn)
    app.add_typer(group, name="template")


def check(
    templates: Annotated[list[Path], typer.Argument(metavar="T.odl...", help="Files, or folders of them.")],
) -> None:
    """Report the mistakes in templates, with line and column."""
    from scanward.workflows.templates.files import field_paths, load_template, template_files

    failures = Failures()
    for path in templates:
        with failures.caught():
            for file in template_files(path):
                with failures.caught():
                    template = load_template(file)
                    count = len(field_paths(template))
                    print(f"{file}: {template.name} is valid, with {count} field{'s' * (count != 1)}")
    failures.finish()


def canonical(template: Annotated[Path, typer.Argument(metavar="T.odl")], out: Out = None) -> None:
    """Write a template in its canonical form, comments included. With lab-results, a copy of the built-in one."""
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.templates.files import load_template, print_template

    # The template is not listed as an input: tidying it in place loses nothing.
    OverwriteGuard().check(out)
    emit(print_template(load_template(template)), out)


def learn(
    files: Files,
    values: Annotated[Path, typer.Option("--values", help="A table with the columns file, field and value.")],
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Write a template from a few filled-in forms, a file each, and their values, typed as printed."""
    from scanward.extraction.learning.inference import name_for
    from scanward.workflows.documents import expand, read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.pipeline.file_run import ReadOptions
    from scanward.workflows.templates.files import print_template
    from scanward.workflows.templates.learning import learn_from_files

    paths = expand(files)
    OverwriteGuard(paths, [values, password_file]).check(out)
    options = ReadOptions(reader, language, read_password(password_file))
    learned = learn_from_files(name_for(out.stem if out else "", (), "form"), paths, values, options)
    emit(print_template(learned.template), out)
    for note in learned.notes:
        warn(note)
    warn(learned.verdict)
