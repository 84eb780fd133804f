"""`scanward project questions` and `scanward project answer`: reviewing without the window."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Out, PasswordFile
from scanward.cli.output import Failures, emit
from scanward.cli.projects import Folder, changing, extracted, opened_anyhow, say, unlock
from scanward.errors import FileError


def questions(folder: Folder, out: Out = None, password_file: PasswordFile = None) -> None:
    """List the open questions as CSV, in the order of the review queue."""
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
    answers: Annotated[Path, typer.Argument(metavar="ANSWERS.csv", help="With the columns id and text.")],
    reviewer: Annotated[str, typer.Option(metavar="NAME", help="Whose decisions they are; by default yours.")] = "",
    password_file: PasswordFile = None,
) -> None:
    """Take each row as a reviewer's decision. Its id is printed once the decision is on disk."""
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
