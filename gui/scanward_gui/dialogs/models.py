"""Every model of the project: what it learned from, how well it does, and ways to retrain, unteach or export it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
)

from scanward.errors import ScanwardError
from scanward.workflows.learners import Learners
from scanward.workflows.model_import import ImportResult, import_models
from scanward.workflows.model_list import list_models
from scanward.workflows.models import Input, Model, Report, forget_lessons
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import ignore
from scanward_gui.widgets.controls import heading, label, push_button
from scanward_gui.widgets.curve import CurveView

MOST_LESSONS = 2000
LESSONS_HINT = "Each decision that this model learns from is a lesson. Forget one that was a mistake."
NO_LESSONS = "None yet. Each decision that this model learns from will be listed here."


def show_models(context: Context, learners: Learners) -> "ModelsDialog":
    dialog = ModelsDialog(context, learners)
    prompts.show(dialog)
    return dialog


class ModelsDialog(QDialog):
    """Lists a project's models, and shows the report of the chosen one."""

    def __init__(self, context: Context, learners: Learners) -> None:
        super().__init__(context.window)
        self._context, self._report, self._busy = context, Report(""), False
        self._list_models = partial(list_models, context.project, learners)
        self._models = self._list_models()
        self.setWindowTitle("Models")
        self.resize(940, 580)
        self.names, self.lessons = QListWidget(), QListWidget()
        self.names.addItems([model.name for model in self._models])
        self.names.setFixedWidth(200)
        self.names.setSpacing(2)
        self.names.setAccessibleName("Models")
        self.lessons.setAccessibleName("Lessons")
        self.lessons.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.learned_from, self.score, self.message = label("", wrap=True), label("", wrap=True), label("", wrap=True)
        self._lessons_hint = label(tone="muted", wrap=True)
        self.curve, self.details, self._details_title = CurveView(), QPlainTextEdit(), heading("")
        self._grid, self._curve_title = QGridLayout(), heading("Learning curve")
        self.details.setReadOnly(True)
        self.details.setAccessibleName("What the model learned")
        self.details.setTabChangesFocus(True)
        self.details.setFont(theme.mono_font())
        self.details.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.retrain = push_button("&Retrain", self._retrain)
        self.forget = push_button("&Forget a lesson", self._forget)
        self.forget.setToolTip("The model no longer learns from the selected lessons. What people decided stays.")
        self.export = push_button("&Export…", self._export)
        self.import_ = push_button("&Import a model…", self._import)
        self.import_.setToolTip("Use a model that another project exported, or that a “train” command made.")
        self._inputs: list[QPushButton] = []
        self._buttons = QHBoxLayout()
        self._lay_out()
        self.names.currentRowChanged.connect(lambda _row: self._show_model())
        self.lessons.itemSelectionChanged.connect(self._enable)
        self.names.setCurrentRow(0)
        if not self._models:
            self.message.setText("There are no models yet. Each template gets one, and so does each kind of label.")
        self._enable()

    def done(self, result: int) -> None:
        """Lessons quote documents, which may be deleted next."""
        self._models = []
        self._fill(Report(""))
        super().done(result)

    def _lay_out(self) -> None:
        facts = QFormLayout()
        facts.addRow(label("Learned from", "muted"), self.learned_from)
        facts.addRow(label("Score", "muted"), self.score)
        grid = self._grid
        grid.addWidget(self._curve_title, 0, 0)
        grid.addWidget(self.curve, 1, 0)
        grid.addWidget(self._details_title, 0, 1)
        grid.addWidget(self.details, 1, 1)
        grid.addWidget(heading("Lessons"), 2, 0, 1, 2)
        grid.addWidget(self._lessons_hint, 3, 0, 1, 2)
        grid.addWidget(self.lessons, 4, 0, 1, 2)
        grid.setRowStretch(4, 2)
        for button in (self.retrain, self.forget, self.export):
            self._buttons.addWidget(button)
        self._buttons.addStretch()
        self._buttons.addWidget(push_button("Close", self.reject))
        left = QVBoxLayout()
        left.addWidget(self.names)
        left.addWidget(self.import_)
        right = QVBoxLayout()
        right.addLayout(facts)
        right.addLayout(grid, 1)
        right.addWidget(self.message)
        right.addLayout(self._buttons)
        whole = QHBoxLayout(self)
        whole.setSpacing(12)
        whole.addLayout(left)
        whole.addLayout(right, 1)

    @property
    def _model(self) -> Model:
        return self._models[self.names.currentRow()]

    def _show_model(self, news: str = "") -> None:
        """With `news` of a change, the model is retrained first."""
        for button in self._inputs:
            button.hide()
            button.deleteLater()
        self._inputs = [push_button(each.label, partial(self._add, each)) for each in self._model.inputs]
        for place, button in enumerate(self._inputs, self._buttons.indexOf(self.export) + 1):
            self._buttons.insertWidget(place, button)
        self._fill(Report(""))
        self._run("Measuring…", self._model.retrain if news else ignore, news)

    def _run(self, doing: str, work: Callable[[], object], done: str) -> None:
        """Does the work in the background, then shows the model as it has become."""
        model = self._model

        def measured() -> Report:
            work()
            return model.report()

        def finish(report: Report | None, message: str) -> None:
            if self._models and model is self._model:
                self._busy = False
                self._fill(report or self._report)
                self.message.setText(message)

        def failed(error: BaseException) -> None:
            finish(None, _in_words(error))

        self._busy = True
        self.message.setText(doing)
        self._enable()
        self._context.jobs.run(measured, lambda report: finish(report, done), failed=failed)

    def _fill(self, report: Report) -> None:
        self._report = report
        self.learned_from.setText(report.learned_from)
        self.score.setText(report.score or ("Not known yet." if report.learned_from else ""))
        self.curve.set_curve(report.curve)
        self._details_title.setText(report.details_title)
        self.details.setPlainText(report.details)
        self._share_room(has_curve=self.curve.curve is not None, has_details=bool(report.details))
        self._lessons_hint.setText(LESSONS_HINT if report.lessons or not report.learned_from else NO_LESSONS)
        self.lessons.clear()
        self.lessons.addItems([lesson.text for lesson in report.lessons[:MOST_LESSONS]])
        self._enable()

    def _share_room(self, has_curve: bool, has_details: bool) -> None:
        """What a model does not have takes up no room."""
        self._curve_title.setVisible(has_curve)
        self.curve.setVisible(has_curve)
        self._details_title.setVisible(has_details)
        self.details.setVisible(has_details)
        self._grid.setColumnStretch(0, 2 if has_curve else 0)
        self._grid.setColumnStretch(1, 3 if has_details else 0)
        self._grid.setRowStretch(1, 3 if has_curve or has_details else 0)
        self._grid.setHorizontalSpacing(16 if has_curve and has_details else 0)

    def _enable(self) -> None:
        ready = bool(self._models) and not self._busy
        writable = ready and not self._context.project.read_only
        for button in (self.retrain, self.import_, *self._inputs):
            button.setEnabled(writable)
        self.forget.setEnabled(writable and bool(self.lessons.selectedItems()))
        self.export.setEnabled(ready)

    def _retrain(self) -> None:
        self._run("Retraining…", self._model.retrain, "Retrained from all lessons.")

    def _forget(self) -> None:
        chosen = [self._report.lessons[index.row()] for index in self.lessons.selectedIndexes()]
        try:
            forget_lessons(self._context.project, chosen)
        except ScanwardError as error:
            self.message.setText(str(error))
        else:
            done = "Forgotten. What people decided stays as it is. Undo in the main window brings the lesson back."
            self._run("Forgetting…", self._model.retrain, done)

    def _export(self) -> None:
        name, _ = QFileDialog.getSaveFileName(self, "Export the model", self._model.export_name)
        if name:
            done = f"Exported to {name}. A model may hold fragments of the text it learned from."
            self._run("Exporting…", partial(self._model.export, Path(name)), done)

    def _import(self) -> None:
        def chosen(folders: list[Path]) -> None:
            self._busy = True
            self.message.setText("Importing…")
            self._enable()
            self._context.jobs.run(partial(import_models, self._context.project, folders[0]), done, failed=failed)

        def done(result: ImportResult) -> None:
            if self._models:
                self._models = self._list_models()
                with QSignalBlocker(self.names):
                    self.names.clear()
                    self.names.addItems([model.name for model in self._models])
                    self.names.setCurrentRow([model.slot for model in self._models].index(result.slot))
                self._show_model(f"{result.message} Undo in the main window takes it back.")

        def failed(error: BaseException) -> None:
            self._busy = False
            self.message.setText(_in_words(error))
            self._enable()

        prompts.ask_paths(self, "Choose the model's folder", chosen, folder=True)

    def _add(self, wanted: Input) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, wanted.label.rstrip("…"))
        model = self._model

        def work() -> None:
            wanted.add([Path(name) for name in names])
            model.retrain()

        if names:
            self._run("Learning…", work, "Added and retrained.")


def _in_words(error: BaseException) -> str:
    return str(error) if isinstance(error, ScanwardError) else f"An unexpected {type(error).__name__} stopped this."
