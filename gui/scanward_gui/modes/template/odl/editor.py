"""The ODL tab. Sound text is saved a moment after the typing stops; a mistake is marked where it stands."""

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent, QResizeEvent, QShowEvent, QTextCharFormat, QTextCursor, QTextFormat
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QPushButton, QTextEdit, QVBoxLayout, QWidget

from scanward.errors import OdlError
from scanward.odl.syntax.lexing import pieces
from scanward.workflows.templates import authoring
from scanward_gui import theme
from scanward_gui.modes.template.odl.highlighting import Highlighter, Margin
from scanward_gui.modes.template.session import Session
from scanward_gui.widgets import controls

PAUSE_MILLISECONDS = 800
FONT_SCALE = 0.92
MISTAKE_TINT, SELECTED_TINT = 0.18, 0.1
INDENT = "    "
HINT = "The same template as text, for those who prefer it. It is saved as you type."


class Editor(QPlainTextEdit):
    """The ODL text, with line numbers and its mistake marked."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._name = ""
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._margin, self._highlighter = Margin(self), Highlighter(self.document())
        font = theme.mono_font()
        font.setPointSizeF(font.pointSizeF() * FONT_SCALE)
        self.setFont(font)
        self.setAccessibleName("ODL text")
        self.setTabChangesFocus(True)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setReadOnly(session.project.read_only)
        self.document().contentsChange.connect(self._typed)
        self.blockCountChanged.connect(self._fit_margin)
        self.updateRequest.connect(lambda *_: self._margin.update())
        self._pause.timeout.connect(self.commit)
        session.about_to_act.connect(self.commit)
        session.template_changed.connect(self._follow)
        session.selection_changed.connect(self._mark)

    def commit(self) -> None:
        self._pause.stop()
        session = self._session
        if self.document().isModified() and session.draft and session.draft.name == self._name:
            with session.context.reporting():
                self._name = authoring.save_text(session.project, self._name, self.toPlainText())
                self.document().setModified(False)
                session.renamed(self._name)
                if session.template:
                    # From here on, Ctrl+Z takes back the saved step.
                    self.document().clearUndoRedoStacks()

    def go_to_mistake(self) -> None:
        if self._session.draft and (error := self._session.draft.error):
            self.setTextCursor(self._cursor_at(error))
            self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.isReadOnly():
            line = self.textCursor().block().text()
            opens = line.rstrip().endswith("{") and self.textCursor().atBlockEnd()
            indent = line[: min(len(line) - len(line.lstrip()), self.textCursor().positionInBlock())]
            self.insertPlainText("\n" + indent + INDENT * opens)
            self.ensureCursorVisible()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.commit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.verticalScrollBar().setValue(0)
        self.ensureCursorVisible()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_margin()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_highlighter"):
            self._highlighter.rehighlight()

    def _typed(self) -> None:
        if self.hasFocus():
            self._pause.start()

    def _fit_margin(self) -> None:
        area, width = self.contentsRect(), self._margin.wanted_width()
        self.setViewportMargins(width, 0, 0, 0)
        self._margin.setGeometry(area.x(), area.y(), width, area.height())

    def _follow(self) -> None:
        draft = self._session.draft
        text, name = (draft.text, draft.name) if draft else ("", "")
        if text != self.toPlainText():
            cursor, scrolled = self.textCursor().position(), self.verticalScrollBar().value()
            self.setPlainText(text)
            if name == self._name:
                moved = self.textCursor()
                moved.setPosition(min(cursor, self.document().characterCount() - 1))
                self.setTextCursor(moved)
                self.verticalScrollBar().setValue(scrolled)
        self._name = name
        self.document().setModified(False)

    def _mark(self) -> None:
        draft, entry = self._session.draft, self._session.entry
        error = draft.error if draft else None
        self._margin.marked = error.line if error else 0
        if error:
            self.setExtraSelections([self._mistake_mark(error)])
        elif entry:
            cursor = QTextCursor(self.document().findBlockByNumber(entry.line - 1))
            if not self.hasFocus():
                self.setTextCursor(cursor)
            self.setExtraSelections([_line_mark(cursor)])
        else:
            self.setExtraSelections([])
        self._margin.update()

    def _mistake_mark(self, error: OdlError) -> QTextEdit.ExtraSelection:
        cursor, look = self._cursor_at(error), QTextCharFormat()
        word = next(pieces(cursor.block().text()[error.column - 1 :]), None)
        length = len(word.text) if word else 1
        cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor, length)
        look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        look.setUnderlineColor(theme.colour("error"))
        look.setBackground(theme.translucent(theme.colour("error"), MISTAKE_TINT))
        return _marking(cursor, look)

    def _cursor_at(self, error: OdlError) -> QTextCursor:
        block = self.document().findBlockByNumber(min(error.line, self.blockCount()) - 1)
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + controls.qt_length(block.text()[: error.column - 1]))
        return cursor


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _line_mark(cursor: QTextCursor) -> QTextEdit.ExtraSelection:
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    look = QTextCharFormat()
    look.setBackground(theme.translucent(theme.colour("accent"), SELECTED_TINT))
    look.setProperty(QTextFormat.Property.FullWidthSelection, True)
    return _marking(cursor, look)


def _marking(cursor: QTextCursor, look: QTextCharFormat) -> QTextEdit.ExtraSelection:
    marking = QTextEdit.ExtraSelection()
    marking.cursor, marking.format = cursor, look
    return marking


class OdlTab(QWidget):
    """The editor, and under it what is wrong with the text."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.editor, self.problem = Editor(session), controls.label(tone="error", wrap=True)
        self._buttons = QWidget()
        go, self.discard = QPushButton("Go to the mistake"), QPushButton("Discard these changes")
        go.clicked.connect(self.editor.go_to_mistake)
        self.discard.clicked.connect(self._discard)
        self.discard.setToolTip("Goes back to the last version without a mistake, which is still in use")
        buttons = QHBoxLayout(self._buttons)
        buttons.setContentsMargins(0, 0, 0, 0)
        buttons.addWidget(go)
        buttons.addWidget(self.discard)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(controls.label(HINT, "muted", wrap=True))
        layout.addWidget(self.editor, 1)
        layout.addWidget(self.problem)
        layout.addWidget(self._buttons)
        self.setFocusProxy(self.editor)
        session.template_changed.connect(self._follow)

    def _follow(self) -> None:
        draft = self._session.draft
        error = draft.error if draft else None
        self.problem.setText(_capitalised(str(error)) if error else "")
        self.problem.setVisible(error is not None)
        self._buttons.setVisible(error is not None)
        self.discard.setEnabled(draft is not None and draft.text != self._session.project.templates.text(draft.name))

    def _discard(self) -> None:
        self._session.edit(lambda draft: authoring.discard_unfinished(self._session.project, draft.name))
