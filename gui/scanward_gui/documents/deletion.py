"""Deleting documents for good, after saying what goes and what stays."""

from collections.abc import Sequence
from functools import partial

from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.widgets.controls import counted

SHOWN_WORDS = 40


def ask_to_delete(context: Context) -> None:
    """The documents that are selected in the list."""
    project, chosen = context.project, context.selected_documents()
    if not chosen:
        return
    what = context.documents.all[chosen[0]].name if len(chosen) == 1 else counted(len(chosen), "document")

    def warning() -> str:
        return _warning(what, project.quoted_by_templates(chosen), project.templates.samples.made_from(chosen))

    def ask(text: str) -> None:
        prompts.tell(context.window, "Delete documents", text, "Delete", delete)

    def delete() -> None:
        context.jobs.run_all_or_nothing(
            "Deleting",
            partial(project.delete_documents, chosen),
            lambda _: context.notify(f"Deleted {what}."),
            partial(context.notify, "Cancelled. Nothing was deleted."),
        )

    context.jobs.run(warning, ask, key="ask to delete")


def _warning(what: str, quoted_words: Sequence[str], templates_with_sample: Sequence[str]) -> str:
    paragraphs = [
        f"Delete {what} for good?",
        "The scan, its text and its values are removed from the project, from its backups and from what the models "
        "have learned. The audit trail keeps only who did what and when. This cannot be undone.",
    ]
    if quoted_words:
        words = ", ".join(quoted_words[:SHOWN_WORDS]) + (", …" if len(quoted_words) > SHOWN_WORDS else "")
        paragraphs.append(
            f"Templates stay, and they quote words that no other document has: {words}. "
            "If one of these identifies a patient, take it out of the template first."
        )
    if templates_with_sample:
        paragraphs.append(
            f"The sample picture of {', '.join(templates_with_sample)} was made from it, and stays. It should show "
            "only the empty form. If it shows anything of a patient, rub that out in Template > Show the sample."
        )
    return "\n\n".join(paragraphs)
