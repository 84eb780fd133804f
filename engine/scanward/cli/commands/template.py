"""`scanward template`: check, tidy or learn a template."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, warn


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Check, tidy or learn a template.", no_args_is_help=True, rich_markup_mode=None)
    group.command()(check)
    group.command("print")(print_tidily)
    group.command()(learn)
    app.add_typer(group, name="template")


def check(
    templates: Annotated[
        list[Path], typer.Argument(metavar="TEMPLATE", help="Templates (.odl files), or folders of them.")
    ],
) -> None:
    """Report the mistakes in templates, with line and column."""
    from scanward.formats.exports.value_rows import counted
    from scanward.workflows.templates.files import field_paths, load_template, template_files

    failures = Failures()
    for path in templates:
        with failures.caught():
            for file in template_files(path):
                with failures.caught():
                    template = load_template(file)
                    print(f"{file}: {template.name} is valid, with {counted(len(field_paths(template)), 'field')}")
    failures.finish()


def print_tidily(
    template: Annotated[Path, typer.Argument(metavar="TEMPLATE", help="A template (an .odl file), or lab-results.")],
    out: Out = None,
) -> None:
    """Write a template out tidily, with its comments.

    With lab-results, this gives you a copy of the built-in template to edit.
    """
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.templates.files import load_template, print_template

    # The template is not listed as an input: tidying it in place loses nothing.
    OverwriteGuard().check(out)
    emit(print_template(load_template(template)), out)


def learn(
    files: Files,
    values: Annotated[
        Path,
        typer.Option(
            "--values",
            metavar="CSV",
            help="Their values, typed as printed, in a table with the columns file, field and value.",
        ),
    ],
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Make a template from a few filled-in forms.

    Give each form as a file of its own.
    """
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
