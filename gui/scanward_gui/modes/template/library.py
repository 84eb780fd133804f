"""A project's templates as wholes: new, built in, renamed, deleted, imported and exported."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.workflows.templates import authoring
from scanward_gui.dialogs import prompts
from scanward_gui.modes.template.choosers import TEMPLATES, ask_to_open, ask_to_save
from scanward_gui.modes.template.session import Session, in_words


def ask_until_taken(session: Session, title: str, question: str, text: str, take: Callable[[str], object]) -> None:
    """A refused answer is asked for again with the reason, so that what was typed is not lost."""

    def answered(answer: str) -> None:
        try:
            take(answer)
        except ScanwardError as error:
            prompts.ask_text(session.context.window, title, f"{question}\n\n{in_words(error)}", answered, answer)

    session.about_to_act.emit()
    prompts.ask_text(session.context.window, title, question, answered, text)


def new(session: Session) -> None:
    suggestion = authoring.name_after(session.project, session.context.page, session.context.key)
    question = "A name for this kind of page, such as ecg or lab_report:"
    ask_until_taken(
        session,
        "New template",
        question,
        suggestion,
        lambda name: session.choose(authoring.create(session.project, name)),
    )


def rename(session: Session) -> None:
    def take(name: str) -> None:
        if session.draft:
            session.renamed(authoring.rename(session.project, session.draft, name))

    ask_until_taken(session, "Rename template", "The template's new name:", session.name, take)


def delete(session: Session) -> None:
    name = session.name
    session.edit(lambda draft: authoring.delete(session.project, draft.name))
    if name not in session.names:
        session.context.notify(f"Deleted the template {name}. Ctrl+Z brings it back, with all decisions.")


def import_files(session: Session) -> None:
    def chosen(paths: list[Path]) -> None:
        # In the background, since a filled-in page that a template names has to be read and blanked.
        for path in paths:
            session.context.jobs.run(partial(authoring.import_file, session.project, path), session.choose)

    session.about_to_act.emit()
    ask_to_open(session.context.window, "Import templates", TEMPLATES, chosen)


def add_built_in(session: Session) -> None:
    session.about_to_act.emit()
    with session.context.reporting():
        session.choose(authoring.add_built_in(session.project))


def export(session: Session) -> None:
    def chosen(path: Path) -> None:
        with session.context.reporting():
            if session.draft:
                authoring.export_file(session.project, session.draft, path)
                session.context.notify(f"Saved {path.name}.")

    session.about_to_act.emit()
    ask_to_save(session.context.window, "Export template", f"{session.name}.odl", chosen)
