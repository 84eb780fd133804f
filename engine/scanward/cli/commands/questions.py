"""`scanward project questions` and `scanward project answer`: reviewing without the window."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Out, PasswordFile
from scanward.cli.output import Failures, emit, say
from scanward.cli.projects import Folder, Reviewer, changing, extracted, opened_anyhow, unlock
from scanward.errors import FileError


def questions(folder: Folder, out: Out = None, password_file: PasswordFile = None) -> None:
    """List the open questions as CSV.

    They come in the order of the Review mode. Check each row's text against the scan, correct it where it is wrong,
    and give the table to `answer`.
    """
    from scanward.workflows.documents import read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.review.answer_files import questions_csv

    OverwriteGuard(others=[password_file]).check(out)
    with opened_anyhow(folder) as opened:
        unlock(opened, read_password(password_file))
        with extracted(opened) as project:
            emit(questions_csv(project), out)


def answer(
    folder: Folder,
    answers: Annotated[
        Path,
        typer.Argument(metavar="ANSWERS.csv", help="A table with the columns id and text, as `questions` writes it."),
    ],
    reviewer: Reviewer = "",
    password_file: PasswordFile = None,
) -> None:
    """Save a table of answers to the open questions.

    Every row counts as checked by you, so delete the rows that you have not checked.
    An empty text says that the field is empty. Each row's id is printed once its decision is saved.
    """
    from scanward.workflows.documents import read_password
    from scanward.workflows.review.answer_files import answer_from_file

    failures, saved = Failures(), 0
    with changing(folder) as project:
        project.reviewer = reviewer.strip() or project.reviewer
        unlock(project, read_password(password_file))
        for receipt in answer_from_file(project, answers):
            if receipt.fault:
                failures.add(FileError(answers, f"{receipt.id or 'a row with no id'}: {receipt.fault}"))
            else:
                print(receipt.id, "saved" if receipt.saved else "settled already", flush=True)
                saved += receipt.saved
        with extracted(project) as now:
            say(f"Decisions saved: {saved:,}. Questions left: {now.questions.count():,}.")
    failures.finish()
