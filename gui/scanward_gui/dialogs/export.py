"""Export: which format, of which documents, to where, and how much of it a person has checked."""

import os
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
)

from scanward.errors import ScanwardError
from scanward.workflows.export import projects as export
from scanward.workflows.export.names import has_results
from scanward.workflows.export.projects import FORMATS, GROUPS, RECORD_FORMATS, Exported, Format, StatusCounts
from scanward.workflows.export.values import RESULT_FORMATS
from scanward.workflows.learners import Learners
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.dialogs.names import show_names
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Job
from scanward_gui.support.preferences import Preferences
from scanward_gui.widgets import controls

_NAME = Qt.ItemDataRole.UserRole
_REPEATING = "export/repeating"
_ROW_HEIGHT, _LIST_WIDTH = 25, 250


def show_export(context: Context, learners: Learners) -> "ExportDialog":
    dialog = ExportDialog(context, learners)
    prompts.show(dialog)
    return dialog


class FormatList(QListWidget):
    """The formats to choose from, under their groups' headings. Those for results need a table of results."""

    def __init__(self, with_results: bool) -> None:
        super().__init__()
        self.setAccessibleName("Format")
        for title, formats in GROUPS.items():
            if formats is RESULT_FORMATS and not with_results:
                continue
            heading, font = self._add(title), self.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setForeground(theme.colour("muted"))
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            for file_format in formats.values():
                self._add(file_format.title).setData(_NAME, file_format.name)
        self.setFixedWidth(max(_LIST_WIDTH, self.sizeHintForColumn(0) + 20))
        self.setMinimumHeight(self.count() * _ROW_HEIGHT + 2 * self.frameWidth() + 2)

    @property
    def chosen(self) -> Format:
        return FORMATS[self.currentItem().data(_NAME)]

    def choose(self, name: str) -> None:
        """Or else the first format, under the first heading."""
        rows = (row for row in range(self.count()) if self.item(row).data(_NAME) == name)
        self.setCurrentRow(next(rows, 1))

    def _add(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setSizeHint(QSize(self.fontMetrics().horizontalAdvance(text), _ROW_HEIGHT))
        return item


class ExportDialog(QDialog):
    """Exports the project in the background, and says beforehand what is still unchecked."""

    def __init__(self, context: Context, learners: Learners) -> None:
        super().__init__(context.window)
        self.setWindowTitle("Export")
        self._context, self._preferences = context, Preferences()
        self._learners = learners
        self._counting: Job | None = None
        self._exporting: Job | None = None
        self._status_counts: StatusCounts | None = None
        self._written_to = Path()
        self._has_results = has_results(context.project)
        self.formats, self.scope, self.place = FormatList(self._has_results), QComboBox(), QLineEdit()
        self.title, self.description = controls.label(bold=True, scale=1.2), controls.label(wrap=True)
        self.mark, self.state = controls.IconView("mdi6.dots-horizontal", size=20), controls.label(bold=True, wrap=True)
        self.counts, self.outcome = controls.label(tone="muted", wrap=True), controls.label(wrap=True)
        self.advice = controls.label(wrap=True)
        self.repeating = QCheckBox("&Tables as repeating instruments")
        self.repeating.setToolTip("An instance for each row of a table, in place of numbered variables")
        self.repeating.setChecked(bool(self._preferences.text(_REPEATING)))
        self.names = QPushButton("Test &names…", autoDefault=False)
        self.names.setToolTip("Give each test one name, whatever a laboratory prints")
        self.place_label, self.progress = controls.label(), QProgressBar(textVisible=False)
        self.browse, self.review, self.reveal, self.close_button = (
            QPushButton(text, autoDefault=False) for text in ("&Browse…", "&Review them first", "&Show folder", "Close")
        )
        self.export_button = controls.primary_button("&Export")
        self._lay_out()
        self._offer_documents()
        self._connect()
        self.formats.choose(self._preferences.text("export/format"))
        self.formats.setFocus()
        self._count()

    def done(self, result: int) -> None:
        for job in (self._counting, self._exporting):
            if job:
                job.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        fields = QGridLayout()
        scope_label = controls.label("&Documents")
        for row, (name, field) in enumerate(((scope_label, self.scope), (self.place_label, self.place))):
            name.setBuddy(field)
            fields.addWidget(name, row, 0)
            fields.addWidget(field, row, 1)
        fields.addWidget(self.browse, 1, 2)
        fields.addWidget(self.repeating, 2, 1)
        fields.addWidget(self.names, 3, 1, Qt.AlignmentFlag.AlignLeft)
        checked = QGridLayout()
        checked.addWidget(self.mark, 0, 0, Qt.AlignmentFlag.AlignTop)
        checked.addWidget(self.state, 0, 1)
        checked.addWidget(self.counts, 1, 1)
        checked.addWidget(self.review, 2, 1, Qt.AlignmentFlag.AlignLeft)
        buttons = QHBoxLayout()
        buttons.addWidget(self.reveal)
        buttons.addWidget(self.progress, 1)
        buttons.addStretch()
        buttons.addWidget(self.close_button)
        buttons.addWidget(self.export_button)
        # Room for the longest description keeps the fields still while the format changes.
        self.description.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        right = QVBoxLayout()
        right.setSpacing(10)
        right.addWidget(self.title)
        right.addWidget(self.description)
        right.addLayout(fields)
        right.addWidget(controls.rule())
        right.addLayout(checked)
        right.addWidget(self.advice)
        right.addStretch()
        right.addWidget(self.outcome)
        right.addLayout(buttons)
        layout = QHBoxLayout(self)
        layout.setSpacing(16)
        layout.addWidget(self.formats)
        layout.addLayout(right, 1)
        self.export_button.setDefault(True)
        self.reveal.hide()
        self.progress.hide()
        self.resize(820, self.formats.minimumHeight())

    def _offer_documents(self) -> None:
        everything, selected = self._context.project.documents.all(), self._context.selected_documents()
        self.scope.addItem(f"All ({controls.counted(len(everything), 'document')})", None)
        if 0 < len(selected) < len(everything):
            self.scope.addItem(f"Selected in the list ({controls.counted(len(selected), 'document')})", selected)

    def _connect(self) -> None:
        self.formats.currentRowChanged.connect(self._show_format)
        self.scope.currentIndexChanged.connect(self._count)
        self.repeating.toggled.connect(self._show_advice)
        self.browse.clicked.connect(self._browse)
        self.names.clicked.connect(lambda: show_names(self._context, self))
        self.review.clicked.connect(self._go_to_review)
        self.reveal.clicked.connect(self._reveal)
        self.close_button.clicked.connect(self.reject)
        self.export_button.clicked.connect(self._ask)

    def _show_format(self) -> None:
        file_format = self.formats.chosen
        self.title.setText(file_format.title)
        self.description.setText(file_format.description)
        self.repeating.setVisible(bool(file_format.repeating_advice))
        self.names.setVisible(file_format.uses_names and self._has_results)
        self._show_advice()
        self.place_label.setText("&Folder" if file_format.per_document else "&File")
        place = self._place() if self.place.text().strip() else self._folder() / self._context.project.name
        if place.suffix.lower() in {one.suffix for one in FORMATS.values()}:
            place = place.with_suffix("")
        self.place.setText(f"{place}{'' if file_format.per_document else file_format.suffix}")
        self._show_state()

    def _show_advice(self) -> None:
        advice = self.formats.chosen.advice_for(repeating=self.repeating.isChecked())
        self.advice.setText(advice)
        self.advice.setVisible(bool(advice))

    def _folder(self) -> Path:
        usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        folders = (self._preferences.text("export/folder"), usual)
        return next((Path(folder) for folder in folders if os.path.isdir(folder)), Path.home())  # noqa: PTH112

    def _place(self) -> Path:
        """A bare name means the usual folder, not wherever the program was started."""
        return self._folder() / os.path.expanduser(self.place.text().strip())  # noqa: PTH111

    def _count(self) -> None:
        project, documents = self._context.project, self.scope.currentData()
        self._counted(None)
        self._counting = self._context.jobs.run(
            lambda: export.count_values(project, documents), self._counted, key="export count"
        )

    def _counted(self, counts: StatusCounts | None) -> None:
        self._status_counts = counts
        self._show_state()

    def _show_state(self) -> None:
        counts = self._status_counts
        icon, tone, detail = "mdi6.information-outline", "muted", str(counts)
        if self.formats.chosen.name not in RECORD_FORMATS:
            state = "Corrected words are included"
            detail = "All other words are as the reader saw them, unchecked."
            if self.formats.chosen.per_document:
                detail += " No file in the folder is replaced."
        elif counts is None:
            state, detail = "Counting the values…", ""
        elif counts.unreviewed:
            icon, tone = "mdi6.alert-outline", "review"
            state = f"{controls.counted(counts.unreviewed, 'value')} still unreviewed, and marked so in the export"
        elif counts.records_with_problems:
            icon, tone = "mdi6.alert-outline", "review"
            records = controls.counted(counts.records_with_problems, "record")
            state = f"{records} with a missing or doubtful page, and marked so in the export"
        elif counts.total:
            icon, tone, state = "mdi6.check-circle-outline", "ok", "No value is waiting for review"
        else:
            state, detail = "There are no values yet", "Draw a template in Template mode, or export the pages."
        self.mark.set(icon, tone)
        self.state.setText(state)
        self.counts.setText(detail)
        self.review.setVisible(bool(tone == "review" and counts and counts.unreviewed))

    def _go_to_review(self) -> None:
        self.reject()
        self._context.show_mode(ModeName.REVIEW)

    def _browse(self) -> None:
        file_format, place = self.formats.chosen, self._place()
        chooser = QFileDialog(self, "Export to", str(place.parent))
        if file_format.per_document:
            chooser.setFileMode(QFileDialog.FileMode.Directory)
        else:
            chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            chooser.setOption(QFileDialog.Option.DontConfirmOverwrite)
            chooser.setNameFilter(f"{file_format.title} (*{file_format.suffix})")
            chooser.selectFile(place.name)
        chooser.fileSelected.connect(self.place.setText)
        prompts.show(chooser)

    def _ask(self) -> None:
        file_format, place = self.formats.chosen, self._place()
        if not self.place.text().strip():
            self._say("Say where to export to.", "error")
            return
        if not file_format.per_document and not place.name.lower().endswith(file_format.suffix):
            place = Path(f"{place}{file_format.suffix}")
        self.place.setText(str(place))
        if names := [path.name for path in export.would_replace(file_format.name, place)]:
            question = f"Replace {' and '.join(names)} in {place.parent}?"
            prompts.tell(self, "Export", question, "Replace", lambda: self._export(file_format, place))
        else:
            self._export(file_format, place)

    def _export(self, file_format: Format, place: Path) -> None:
        project, documents = self._context.project, self.scope.currentData()
        repeating = self.repeating.isChecked()

        def work(job: Job) -> Exported:
            def progress(done: int, total: int) -> None:
                job.advance(done, total)
                job.send((done, total))

            return export.export_project(
                project, file_format.name, place, documents, progress, repeating=repeating, learners=self._learners
            )

        self._preferences.set("export/format", file_format.name)
        self._preferences.set(_REPEATING, "yes" if repeating else "")
        self._written_to = place if file_format.per_document else place.parent
        self._set_busy(True)
        self._exporting = self._context.jobs.run_with_progress(
            "Exporting", work, self._exported, failed=self._failed, each=self._advance
        )

    def _set_busy(self, busy: bool) -> None:
        for widget in (
            self.formats,
            self.scope,
            self.place,
            self.browse,
            self.repeating,
            self.names,
            self.export_button,
        ):
            widget.setEnabled(not busy)
        self.close_button.setText("Cancel" if busy else "Close")
        self.progress.setRange(0, 0)
        self.progress.setVisible(busy)
        self.reveal.hide()
        self._say("")
        (self.close_button if busy else self.formats).setFocus()

    def _advance(self, step: tuple[int, int]) -> None:
        self.progress.setRange(0, step[1])
        self.progress.setValue(step[0])

    def _exported(self, exported: Exported) -> None:
        self._set_busy(False)
        self._preferences.set("export/folder", str(self._place().parent))
        self._say(exported.summary, "review" if exported.left_out else "")
        self.reveal.show()
        self._count()

    def _failed(self, error: Exception) -> None:
        self._set_busy(False)
        if not isinstance(error, ScanwardError):
            raise error
        self._say(str(error), "error")

    def _say(self, text: str, tone: str = "") -> None:
        self.outcome.setText(text)
        self.outcome.set_tone(tone)

    def _reveal(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._written_to))
