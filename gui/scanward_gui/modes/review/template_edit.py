"""Making a template edit that is on offer, once the user has been told what it does."""

from PySide6.QtWidgets import QWidget

from scanward.workflows.review.lessons.template_edits import TemplateEdit, apply_edit
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.widgets.controls import counted


def offer_edit(context: Context, parent: QWidget, edit: TemplateEdit) -> None:
    def make() -> None:
        context.jobs.begin_gesture()
        with context.reporting():
            apply_edit(context.project, edit)
            context.notify(f"Edited the template “{edit.template}”. Edit > Undo takes it back.")

    evidence = (
        f"Reviewers have confirmed this on {counted(edit.confirmed, 'page')}."
        if edit.confirmed
        else "Nobody has confirmed this yet, so look at a few of its questions first."
    )
    consequence = f"It will hold for all pages of “{edit.template}”, and nobody will be asked about it any more."
    prompts.tell(parent, "Edit the template", f"{edit.title}.\n\n{consequence} {evidence}", "Make this edit", make)
