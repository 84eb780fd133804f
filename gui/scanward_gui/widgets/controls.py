"""Small widgets that all modes share. None of them takes a user's text for markup."""

import html
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from scanward_gui import theme

ICON = QSize(18, 18)
TEXT_BESIDE_ICON = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
# Translucent, so that it suits light and dark alike.
_SWITCH_STYLE = """
QFrame { background: rgba(128, 134, 144, 40); border-radius: 6px; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 2px 8px; background: transparent; }
QToolButton:hover { background: rgba(128, 134, 144, 45); }
QToolButton:checked { background: rgba(70, 135, 225, 60); border-color: rgba(70, 135, 225, 190); }
QToolButton:focus { border: 1px dashed rgb(70, 135, 225); }
"""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def sentence(cause: str) -> str:
    """An error's cause with a capital and a full stop."""
    return f"{cause[:1].upper()}{cause[1:].rstrip('.')}."


def tooltip(text: str) -> str:
    """Plain text for a tooltip, which Qt would take for markup."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """For buttons and menus, where an ampersand would mark a key."""
    return text.replace("&", "&&")


def qt_length(text: str) -> int:
    """The length as Qt counts it, in UTF-16."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def make_action(
    parent: QObject,
    text: str,
    slot: Callable[[], object],
    shortcut: str | Sequence[str] = "",
    icon: str = "",
    checkable: bool = False,
) -> QAction:
    """An action whose tooltip names its key. `slot` gets no argument."""
    action = QAction(text, parent)
    keys = [QKeySequence(key) for key in ([shortcut] if isinstance(shortcut, str) else shortcut) if key]
    action.setShortcuts(keys)
    action.setCheckable(checkable)
    if icon:
        action.setIcon(theme.icon(icon))
    if keys:
        key = keys[0].toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.iconText().rstrip('…')} ({key})")
    action.triggered.connect(lambda _checked=False: slot())
    return action


class Label(QLabel):
    """Plain text in a tone that follows light and dark."""

    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.set_tone(tone)

    def set_tone(self, tone: str) -> None:
        self._tone = tone
        palette = QPalette()
        if tone:
            palette.setColor(QPalette.ColorRole.WindowText, theme.colour(tone))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        tone = getattr(self, "_tone", "") if event.type() == QEvent.Type.PaletteChange else ""
        if tone and self.palette().windowText().color() != theme.colour(tone):
            self.set_tone(tone)
        super().changeEvent(event)


class ElidedLabel(Label):
    """Gives way to its neighbours, losing the middle of its text."""

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, self.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def label(text: str = "", tone: str = "", bold: bool = False, wrap: bool = False, scale: float = 1.0) -> Label:
    result = Label(text, tone)
    result.setWordWrap(wrap)
    if bold or scale != 1:
        font = result.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        result.setFont(font)
    return result


def heading(text: str) -> Label:
    return label(text, bold=True)


def rule() -> QWidget:
    """A hairline across."""
    line = QWidget(autoFillBackground=True)
    line.setBackgroundRole(QPalette.ColorRole.Mid)
    line.setFixedHeight(1)
    return line


def tool_button(action: QAction, text: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAutoRaise(True)
    button.setIconSize(ICON)
    button.setAccessibleName(action.iconText())
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if text:
        button.setToolButtonStyle(TEXT_BESIDE_ICON)
    return button


def row(*parts: QWidget | None, spacing: int = 4) -> QHBoxLayout:
    """Widgets side by side. None stands for a gap that takes up the spare width."""
    layout = QHBoxLayout()
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            layout.addWidget(part)
    return layout


def switch(actions: Iterable[QAction]) -> QFrame:
    """Buttons side by side, of which one is checked."""
    frame, buttons = QFrame(), row(*(tool_button(action, text=True) for action in actions), spacing=2)
    frame.setStyleSheet(_SWITCH_STYLE)
    buttons.setContentsMargins(2, 2, 2, 2)
    frame.setLayout(buttons)
    return frame


def push_button(text: str, slot: Callable[[], object]) -> QPushButton:
    """For a dialog, in which Enter must not press it. `slot` gets no argument."""
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: slot())
    return button


def primary_button(text: str) -> QPushButton:
    """The one thing to do next."""
    button = QPushButton(text)
    button.setStyleSheet(
        "QPushButton { background: #2a6fd1; color: white; border: 1px solid #2a6fd1; border-radius: 4px;"
        " padding: 4px 14px; }"
        "QPushButton:hover { background: #2463bd; } QPushButton:pressed { background: #1d539f; }"
        "QPushButton:focus { border-color: #a9cbff; }"
        "QPushButton:disabled { background: rgba(135, 140, 148, 50); border-color: transparent; color: #8a9099; }"
    )
    return button


class IconView(QWidget):
    """An icon that stands alone."""

    def __init__(self, name: str, tone: str = "muted", size: int = 16) -> None:
        super().__init__()
        self.setFixedSize(size, size)
        self.set(name, tone)

    def set(self, name: str, tone: str = "muted") -> None:
        self._icon = theme.icon(name, tone)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


class EmptyState(QWidget):
    """Says why there is nothing here, and what to do next."""

    def __init__(self, icon: str, title: str, hint: str = "") -> None:
        super().__init__()
        self.glyph = IconView(icon, size=40)
        self.title, self.hint = label(bold=True, wrap=True, scale=1.1), label(tone="muted", wrap=True)
        self._layout = layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 12, 24, 12)
        layout.addStretch(2)
        layout.addWidget(self.glyph, 0, Qt.AlignmentFlag.AlignHCenter)
        for text in (self.title, self.hint):
            text.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            layout.addWidget(text)
        layout.addSpacing(6)
        layout.addStretch(3)
        self.set(title, hint)

    def set(self, title: str, hint: str = "", icon: str = "") -> None:
        self.title.setText(title)
        self.hint.setText(hint)
        if icon:
            self.glyph.set(icon)

    def add(self, widget: QWidget) -> None:
        """Under the hint."""
        self._layout.insertWidget(self._layout.count() - 1, widget, 0, Qt.AlignmentFlag.AlignHCenter)
