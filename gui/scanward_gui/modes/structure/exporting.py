"""Asks where an export goes, and writes it in the background."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from scanward.workflows.export.structure import export_structure
from scanward.workflows.learners import Learners
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import Job
from scanward_gui.widgets import controls


@dataclass(frozen=True, slots=True)
class Export:
    """One entry of Structure mode's export menu."""

    title: str
    format: str
    suffix: str
    whole_project: bool = False


EXPORTS = (
    Export("Text in reading order", "text", "txt"),
    Export("Tables as a workbook", "xlsx", "xlsx"),
    Export("Structure as JSON", "json", "json"),
    Export("Structure as XML", "xml", "xml"),
    Export("Tables of all documents", "xlsx", "xlsx", whole_project=True),
)


def ask_export(context: Context, learners: Learners, export: Export) -> None:
    project = context.project
    shown = project.documents.get(context.key.document) if context.key else None
    if shown is None:
        return
    documents = [document.id for document in project.documents.all()] if export.whole_project else [shown.id]
    dialog = QFileDialog(context.window, export.title, filter=f"*.{export.suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(export.suffix)
    # Never the name of the original, which may be a text or XML file too.
    stem = project.name if export.whole_project else Path(shown.name).stem
    dialog.selectFile(f"{stem} {'tables' if export.format == 'xlsx' else 'structure'}.{export.suffix}")
    dialog.accepted.connect(
        lambda: _write(context, learners, documents, export.format, Path(dialog.selectedFiles()[0]))
    )
    prompts.show(dialog)


def _write(context: Context, learners: Learners, documents: list[str], file_format: str, out: Path) -> None:
    def work(job: Job) -> int:
        return export_structure(context.project, learners, documents, file_format, out, job.advance)

    def done(unread: int) -> None:
        missing = f", without {controls.counted(unread, 'page')} not read yet" if unread else ""
        context.notify(f"Exported to {out}{missing}")

    context.jobs.run_with_progress("Exporting", work, done)
