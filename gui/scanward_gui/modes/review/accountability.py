"""The audit trail, the spot check and the second reviewer, as the Review menu offers them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox

from scanward.workflows.review.audit import export_audit
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.review.spot_check import draw_sample
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode

USUAL_SAMPLE = 75
"""With no error among so many, the interval ends below 5%."""


def add_actions(mode: Mode, sample_drawn: Callable[[], object]) -> None:
    mode.action("&Spot check…", partial(start_spot_check, mode.context, sample_drawn))
    mode.action("&Export the audit trail…", partial(export_trail, mode.context))
    mode.action("&Copy for a second reviewer…", partial(make_copy, mode.context))
    mode.action("&Merge a copy…", partial(merge_in, mode.context))


def export_trail(context: Context) -> None:
    project = context.project
    name, _ = QFileDialog.getSaveFileName(
        context.window, "Export the audit trail", f"{project.name} audit.csv", "*.csv"
    )
    if name:
        context.jobs.run(lambda: export_audit(project, Path(name)), lambda _: context.notify(f"Exported to {name}"))


def start_spot_check(context: Context, drawn: Callable[[], object]) -> None:
    trusted = context.project.listings.count_untouched()
    if not trusted:
        context.notify("There are no unchecked trusted values to draw from.")
        return
    dialog = QInputDialog(context.window)
    dialog.setWindowTitle("Spot check")
    dialog.setLabelText(f"Trusted values that nobody has looked at: {trusted:,}.\nHow many will you check?")
    dialog.setIntRange(1, trusted)
    dialog.setIntValue(min(USUAL_SAMPLE, trusted))
    dialog.intValueSelected.connect(
        lambda size: context.jobs.run(lambda: draw_sample(context.project, size), lambda _: drawn())
    )
    prompts.show(dialog)


def make_copy(context: Context) -> None:
    project = context.project

    def copy(folder: Path) -> None:
        done = (
            f"The copy is in {folder}.\n\nIt lacks your decisions on values, so the second reviewer answers on their "
            "own, under their own name. Afterwards choose Review > Merge a copy here."
        )
        context.jobs.run_all_or_nothing(
            "Copying",
            lambda progress: copy_for_review(project, folder, progress=progress),
            lambda _: _tell(context, "Copy made", done),
            partial(context.notify, "Cancelled. No copy was made."),
        )

    suggestion = project.folder.with_name(f"{project.name} (second reviewer)")
    prompts.ask_new_folder(context.window, "Copy for a second reviewer", suggestion, copy)


def merge_in(context: Context) -> None:
    def merge(folders: list[Path]) -> None:
        context.jobs.run_all_or_nothing(
            "Merging",
            partial(merge_copy, context.project, folders[0]),
            lambda report: _tell(context, "Merged", report.summary),
            partial(context.notify, "Cancelled. Nothing was merged."),
        )

    prompts.ask_paths(context.window, "Merge a copy", merge, folder=True, start=context.project.folder.parent)


def _tell(context: Context, title: str, text: str) -> None:
    box = QMessageBox(QMessageBox.Icon.Information, title, text, parent=context.window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    prompts.show(box)
