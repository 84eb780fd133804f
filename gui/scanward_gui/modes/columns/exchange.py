"""The menu that takes column labels to and from files."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from scanward.errors import FileError
from scanward.formats.annotations.column_labels import UNCHECKED
from scanward.formats.notices import collected_notices
from scanward.workflows.columns.exchange import count_unfinished, export_columns, import_labels
from scanward.workflows.columns.files import FINISHED_ONLY, Output
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import Job
from scanward_gui.widgets import controls

EXPORTS = {
    Output.RIGHT: "Export the &right column…",
    Output.LEFT: "Export the &left column…",
    Output.TEXT: "Export &both columns in turn…",
    Output.BRAT: "Export labels for br&at…",
    Output.TABS: "Export finished pages as text with &TABs…",
    Output.CONLL: "Export finished pages as &CoNLL…",
}
LISTED_REMARKS = 10


class ExchangeMenu(QMenu):
    """The menu for importing and exporting column labels."""

    def __init__(self, context: Context, parent: QMenu) -> None:
        super().__init__("&Import and export", parent)
        self._context = context
        self.importing = controls.make_action(self, "&Import labels (brat, or text with TABs)…", self._ask_files)
        self.importing.setEnabled(not context.project.read_only)
        self.exports = {
            output: controls.make_action(self, text, partial(self._ask_folder, output))
            for output, text in EXPORTS.items()
        }
        self.addAction(self.importing)
        self.addSeparator()
        self.addActions(list(self.exports.values()))

    def _ask_files(self) -> None:
        prompts.ask_paths(self._context.window, "Import column labels", self._import)

    def _import(self, paths: list[Path]) -> None:
        project = self._context.project

        def work(job: Job) -> tuple[int, list[FileError], list[str]]:
            with collected_notices() as notices:
                return *import_labels(project, paths, job.check), notices

        self._context.jobs.run_with_progress("Importing labels", work, self._imported)

    def _imported(self, result: tuple[int, list[FileError], list[str]]) -> None:
        pages, failures, notices = result
        self._context.notify(f"Labelled {controls.counted(pages, 'page')}")
        heading = [f"{controls.counted(len(failures), 'file')} could not be used."] if failures else []
        remarks = [*map(str, failures), *notices]
        if len(remarks) > LISTED_REMARKS:
            remarks[LISTED_REMARKS:] = [f"And {len(remarks) - LISTED_REMARKS} more."]
        if remarks:
            prompts.tell(self._context.window, "Import column labels", "\n\n".join(heading + remarks))

    def _ask_folder(self, output: Output) -> None:
        def chosen(paths: list[Path]) -> None:
            self._context.jobs.run_with_progress(
                "Exporting", partial(self._export, output, paths[0]), self._context.notify
            )

        prompts.ask_paths(self._context.window, "Choose a folder to export to", chosen, folder=True)

    def _export(self, output: Output, folder: Path, job: Job) -> str:
        project, written = self._context.project, 0
        total = len(project.documents.all())
        for written, _ in enumerate(export_columns(project, output, folder), 1):
            job.advance(written, total)
        if not written:
            return "Nothing to export: no page is " + ("finished" if output in FINISHED_ONLY else "read")
        exported = f"Exported {controls.counted(written, 'document')} to {folder}"
        if not (count := count_unfinished(project)):
            return exported
        return f"{exported}. {controls.counted(count, 'unfinished page')} {_fate_of_unfinished(output)}."


def _fate_of_unfinished(output: Output) -> str:
    if output in FINISHED_ONLY:
        return "left out"
    return f"marked {UNCHECKED}" if output is Output.BRAT else "split by the pre-label"
