"""Reading again with another reader or language."""

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout

from scanward.project import PageKey
from scanward.workflows.pipeline import reading
from scanward.workflows.projects import lifecycle
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.modes.read.panel import READER_NAMES
from scanward_gui.widgets import controls


def _language_name(code: str) -> str:
    language = QLocale.codeToLanguage(code)
    return code if language == QLocale.Language.AnyLanguage else QLocale.languageToString(language)


def _scopes(context: Context, key: PageKey) -> dict[str, list[PageKey]]:
    """The sets of pages that may be read again, by what the dialog calls them."""
    chosen, pages = context.selected_documents(), context.project.pages
    in_chosen, everything = [one for document in chosen for one in pages.keys(document)], pages.keys()
    scopes = {"This page": [key]}
    if len(in_chosen) > 1:
        which = "This document" if len(chosen) == 1 else "The selected documents"
        scopes[f"{which} ({controls.counted(len(in_chosen), 'page')})"] = in_chosen
    if len(everything) > len(in_chosen):
        scopes[f"The whole project ({controls.counted(len(everything), 'page')})"] = everything
    return scopes


class ReadAgainDialog(QDialog):
    """Asks with which reader and language to read again.

    `readers` has the languages of each reader that is installed; none, for one that needs no choice.
    """

    def __init__(self, context: Context, key: PageKey, readers: dict[str, tuple[str, ...]]) -> None:
        super().__init__(context.window)
        self._context, self._key, self._readers = context, key, readers
        self.setWindowTitle("Read again")
        self.setMinimumWidth(420)
        self.reader, self.language, self.scope = QComboBox(), QComboBox(), QComboBox()
        for name in readers:
            self.reader.addItem(READER_NAMES.get(name, name), name)
        self._scopes = _scopes(context, key)
        self.scope.addItems(list(self._scopes))
        self.keep = QCheckBox("Read new pages this way too")
        note = "Your corrections and decisions are kept."
        if "tesseract" not in readers:
            note += " Tesseract, the second reader, is not installed; the command “scanward doctor” says how to get it."
        form = QFormLayout(self)
        form.addRow("&Reader", self.reader)
        form.addRow("&Language", self.language)
        form.addRow("&Pages", self.scope)
        form.addRow("", self.keep)
        form.addRow(controls.label(note, "muted", wrap=True))
        form.addRow(prompts.buttons_of(self, "Read"))
        self.reader.setCurrentIndex(max(self.reader.findData(context.page.reader if context.page else ""), 0))
        self.reader.currentIndexChanged.connect(self._offer_languages)
        self.accepted.connect(self._read)
        self._offer_languages()

    def _offer_languages(self) -> None:
        project, codes = self._context.project, self._readers[self.reader.currentData()]
        self.language.clear()
        for code in codes:
            self.language.addItem(_language_name(code), code)
        if not codes:
            self.language.addItem("Any that it knows", lifecycle.language_of(project))
        self.language.setEnabled(bool(codes))
        present = project.pages.info(self._key).language or lifecycle.language_of(project)
        self.language.setCurrentIndex(max(self.language.findText(_language_name(present)), 0))

    def _read(self) -> None:
        project, reader, language = self._context.project, self.reader.currentData(), self.language.currentData()
        reading.read_again(project, self._scopes[self.scope.currentText()], reader, language)
        if self.keep.isChecked():
            lifecycle.set_reading(project, reader, QLocale.languageToCode(QLocale.codeToLanguage(language)) or language)
        self._context.reading_requested.emit()
