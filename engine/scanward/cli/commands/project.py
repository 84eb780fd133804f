"""`scanward project`: a project without the window."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from time import sleep
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.cluster_options import Scheduler, TlsAuthority, TlsCertificate, TlsKey, chosen_cluster
from scanward.cli.commands import names as name_commands
from scanward.cli.commands.questions import answer, questions
from scanward.cli.estimate import estimated
from scanward.cli.export_options import RECORD_FORMATS_HELP, RepeatingInstruments, check_printable, check_repeating
from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, say, warn
from scanward.cli.projects import Folder, changing, extracted, opened_anyhow, unlock
from scanward.errors import FileError

if TYPE_CHECKING:
    from scanward.project import PageKey, Project
    from scanward.workflows.pipeline.cluster.run import Cluster

WATCH_SECONDS = 2.0

Pages = Callable[[], Iterator["PageKey"]]


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Work on a project without the window.", no_args_is_help=True)
    for command in (create, add, run, status, questions, answer, export, merge, restore):
        group.command()(command)
    group.command("import-model")(import_model)
    name_commands.register(group)
    app.add_typer(group, name="project")


def create(folder: Folder, reader: ReaderChoice = ReaderName.AUTO, language: Language = "en") -> None:
    """Make a project in a new or empty folder."""
    from scanward.project import Project
    from scanward.workflows.projects.lifecycle import set_reading

    with Project.create(folder) as project:
        set_reading(project, reader.value, language)
    say(f"Created {folder}")


def add(folder: Folder, files: Files, password_file: PasswordFile = None) -> None:
    """Copy documents and templates into the project.

    To add a template, name its .odl file, or lab-results for the built-in one. Then use `run` to read the documents.
    """
    from scanward.workflows.documents import read_password

    failures = Failures()
    with changing(folder) as project:
        _add(project, files, read_password(password_file), failures)
    failures.finish()


def run(
    folder: Folder,
    watch: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Then go on adding and reading each file that arrives in this folder, until Ctrl+C."
        ),
    ] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Try the pages that failed again.")] = False,
    workers: Annotated[
        int,
        typer.Option(
            min=0,
            metavar="N",
            help="How many pages to read at once. 0 means one for each processor core, up to 8; "
            "with --scheduler, two for each thread of the cluster, up to 256.",
        ),
    ] = 0,
    password_file: PasswordFile = None,
    scheduler: Scheduler = None,
    tls_ca_file: TlsAuthority = None,
    tls_cert: TlsCertificate = None,
    tls_key: TlsKey = None,
) -> None:
    """Read the waiting pages and find their values.

    After an interruption, the same command goes on where it stopped.
    """
    from scanward.workflows.documents import read_password
    from scanward.workflows.projects.inbox import Inbox
    from scanward.workflows.projects.lifecycle import InUseError

    cluster = chosen_cluster(scheduler, tls_ca_file, tls_cert, tls_key)
    failures, password, inbox = Failures(), read_password(password_file), watch and Inbox(watch)
    with changing(folder) as project:
        if retry or password:
            project.pages.ask_to_read(info.key for info in project.pages.failed())
        _run(project, workers, password, failures, cluster)
    if inbox:
        say(f"Watching {watch}. Ctrl+C stops.")
        with suppress(KeyboardInterrupt):
            while True:
                # The project is held only while there is work, so that the window can have it in between.
                if ready := inbox.ready():
                    with suppress(InUseError), changing(folder) as project:
                        _add(project, ready, password, failures)
                        inbox.mark_taken(ready)
                        _run(project, workers, password, failures, cluster)
                sleep(WATCH_SECONDS)
    failures.finish()


def status(
    folder: Folder, as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON, for a script.")] = False
) -> None:
    """Say what is done, what is left and what failed.

    This works while the project is open in a window or another command.
    """
    from scanward.project import Project
    from scanward.workflows.projects.status import failure_of, status_of, template_changes

    with Project.open(folder, read_only=True) as project:
        facts = asdict(status_of(project))
        failed = [str(failure_of(project, info.key)) for info in project.pages.failed()]
        changes = template_changes(project)
    if as_json:
        emit(json.dumps(facts | {"failures": failed, "template_changes": changes}, ensure_ascii=False) + "\n", None)
    else:
        facts["templates"] = ", ".join(facts["templates"]) or "none"
        lines = [f"{name.replace('_', ' '):<12} {value}" for name, value in facts.items()]
        emit("".join(f"{line}\n" for line in lines + failed + changes), None)


def export(
    folder: Folder,
    to: Annotated[
        str,
        typer.Option(
            metavar="FORMAT",
            help=f"{RECORD_FORMATS_HELP} "
            "Pages, into the folder --out: pdf, text, hocr, alto, page, structure-json, structure-xml. "
            "The pages' tables, as one workbook: tables.",
        ),
    ] = "csv",
    out: Out = None,
    password_file: PasswordFile = None,
    repeating: RepeatingInstruments = False,
) -> None:
    """Export the values or the pages.

    People's decisions are applied. A value that still has the status "review" is in doubt.
    """
    from scanward.workflows.documents import read_password
    from scanward.workflows.export import projects as exporting
    from scanward.workflows.export.values import values_targets
    from scanward.workflows.overwriting import OverwriteGuard

    if to not in exporting.FORMATS:
        raise typer.BadParameter(f"choose from {', '.join(exporting.FORMATS)}", param_hint="--to")
    check_repeating(to, repeating)
    check_printable(to, out)
    if out is None and to not in exporting.RECORD_FORMATS:
        place = "folder" if exporting.FORMATS[to].per_document else "file"
        raise typer.BadParameter(f"{to} needs a {place} to write into", param_hint="--out")
    OverwriteGuard(others=[password_file]).check(*values_targets(to, out))
    with opened_anyhow(folder) as project:
        unlock(project, read_password(password_file))
        if out is None:
            _export_to_output(project, to)
            return
        exported = exporting.export_project(project, to, out, repeating=repeating)
    say(exported.summary)
    if advice := exporting.FORMATS[to].advice_for(repeating=repeating):
        warn(advice)
    if exported.left_out:
        raise typer.Exit(1)


def merge(
    folder: Folder,
    other: Annotated[
        Path, typer.Argument(metavar="COPY", help="The folder of the second reviewer's copy. It is not changed.")
    ],
) -> None:
    """Merge a second reviewer's copy into the project.

    It reports how often the reviewers agree. Each value on which they disagree becomes a question.
    """
    from scanward.workflows.review.merging import merge_copy

    with changing(folder) as project:
        emit(merge_copy(project, other).summary + "\n", None)


def import_model(
    folder: Folder,
    model: Annotated[Path, typer.Argument(metavar="DIR", help="The model's folder. The project keeps a copy.")],
) -> None:
    """Use a model that was trained elsewhere.

    A `train` command makes one, and so does Export in the Models dialog of another project.
    """
    from scanward.workflows.model_import import import_models

    with changing(folder) as project:
        say(import_models(project, model).message)


def restore(folder: Folder) -> None:
    """Go back to the latest undamaged backup.

    Work done since that backup is then missing. The project's present file is kept in its folder "backups".
    """
    from scanward.workflows.projects import lifecycle

    say(f"Restored the backup of {lifecycle.restore(folder):%Y-%m-%d %H:%M}. Later decisions are missing.")


def _add(project: "Project", paths: list[Path], password: str | None, failures: Failures) -> None:
    from scanward.workflows.projects import importing

    files, counts = importing.files_to_add(project, paths), Counter[str]()
    for path in estimated(files, "Adding", len(files)):
        result = importing.try_to_add(project, path, password)
        if isinstance(result, FileError):
            failures.add(result)
        elif isinstance(result, importing.AddedTemplate):
            say(f"Added the template {result.name}")
        else:
            counts["new" if result.new else "known"] += 1
            if result.completes:
                say(importing.completion_notice(path))
    if counts or not files:
        say(f"Documents added: {counts['new']:,}. In the project already: {counts['known']:,}.")


def _run(project: "Project", workers: int, password: str | None, failures: Failures, cluster: "Cluster | None") -> None:
    from scanward.workflows.export.projects import template_warning
    from scanward.workflows.pipeline.project_run import Pipeline
    from scanward.workflows.pipeline.scheduling import Pace
    from scanward.workflows.pipeline.workers import stop_idle
    from scanward.workflows.projects.status import status_of
    from scanward.workflows.templates.offer import LaboratoryOffer
    from scanward.workflows.text.refresh import TextCorrection

    unlock(project, password)
    failed_earlier = project.pages.count("failed")
    if cluster:
        with cluster.running(project, workers) as away:
            _work_through(project, away.read_waiting, away.read_rest, away.extract_due, failures)
    else:
        pipeline, pace = Pipeline(project), Pace(workers)
        read, rest = partial(pipeline.read_waiting, pace), partial(pipeline.read_rest, pace)
        _work_through(project, read, rest, partial(pipeline.extract_due, pace), failures)
    stop_idle()
    correction = TextCorrection(project)
    if correction.has_much_to_do():
        say("Correcting running text")
    correction.update()
    now = status_of(project)
    say(f"Pages read: {now.read:,} of {now.pages:,}. Values to review: {now.to_review:,}.{template_warning(project)}")
    if failed_earlier:
        remedy = "`scanward project status` lists them, and --retry tries them again"
        warn(f"pages that could not be read earlier: {failed_earlier:,}. {remedy}")
    if LaboratoryOffer(project).report_found():
        warn(f"some pages look like laboratory reports. To read their results, {_how_to_add('lab-results')}")
    elif not now.templates:
        warn(f"there is no template yet, so no values were found. To add one, {_how_to_add('TEMPLATE.odl')}")


def _how_to_add(template: str) -> str:
    return f"use `scanward project add PROJECT {template}`, and run this command again"


def _work_through(project: "Project", read: Pages, rest: Pages, extract: Pages, failures: Failures) -> None:
    from scanward.workflows.projects.status import failure_of

    def note_failures(keys: Iterable["PageKey"]) -> None:
        for failure in filter(None, (failure_of(project, key) for key in keys)):
            failures.add(failure)

    note_failures(estimated(read(), "Reading", project.pages.count("waiting")))
    note_failures(estimated(rest(), "Reading the other words", len(project.pages.partly_read())))
    for _ in estimated(extract(), "Extracting", len(project.proposals.due(retry=True))):
        pass


def _export_to_output(opened: "Project", format_name: str) -> None:
    from scanward.workflows.export.project_rows import usable_templates
    from scanward.workflows.export.projects import template_warning, value_rows
    from scanward.workflows.export.values import names_summary, values_files, values_summary
    from scanward.workflows.review.spot_check import spot_check_result

    with extracted(opened) as project:
        rows, templates, names = value_rows(project), usable_templates(project), project.names.all()
        files = values_files(rows, format_name, templates, None, names=names, spot_check=spot_check_result(project))
        for content in files.values():
            emit(content, None)
        say(values_summary(rows) + names_summary(rows, format_name, templates, names) + template_warning(project))
