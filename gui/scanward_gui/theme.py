"""Colours by meaning, icons, and light and dark."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

Appearance = Literal["system", "light", "dark"]

# Light, then dark. All keep a contrast of 4.5 to their panel.
_TONES = {
    "accent": ("#1f62c4", "#7db3ff"),
    "ok": ("#1a7240", "#63cb8b"),
    "review": ("#9a5600", "#f0b451"),
    "error": ("#bf2a2a", "#ff8f87"),
    "edited": ("#7442c0", "#c3a4fa"),
    "muted": ("#5f6670", "#a2a9b3"),
    "text": ("#1d2127", "#e6e8eb"),
    "on-accent": ("#ffffff", "#ffffff"),
}
_ROLES = {
    QPalette.ColorRole.Window: ("#f4f5f7", "#26282c"),
    QPalette.ColorRole.Base: ("#ffffff", "#1d1f22"),
    QPalette.ColorRole.AlternateBase: ("#f6f7f9", "#24262a"),
    QPalette.ColorRole.Button: ("#f7f8f9", "#2d3035"),
    QPalette.ColorRole.Light: ("#ffffff", "#474b52"),
    QPalette.ColorRole.Midlight: ("#e8eaee", "#34373c"),
    QPalette.ColorRole.Mid: ("#d0d4da", "#43474e"),
    QPalette.ColorRole.Dark: ("#a5abb4", "#141517"),
    QPalette.ColorRole.Highlight: ("#2a6fd1", "#2f6bc0"),
    QPalette.ColorRole.Accent: ("#2a6fd1", "#5c9cf5"),
    QPalette.ColorRole.HighlightedText: _TONES["on-accent"],
    QPalette.ColorRole.WindowText: _TONES["text"],
    QPalette.ColorRole.Text: _TONES["text"],
    QPalette.ColorRole.ButtonText: _TONES["text"],
    QPalette.ColorRole.ToolTipText: _TONES["text"],
    QPalette.ColorRole.ToolTipBase: ("#ffffff", "#35383d"),
    QPalette.ColorRole.PlaceholderText: ("#6f7680", "#9299a3"),
    QPalette.ColorRole.Link: _TONES["accent"],
}
_MIDDLE_GREY = 0.5
_DISABLED, _DESK = ("#a0a6ae", "#6d737c"), ("#dcdfe4", "#141517")
# Qt's plain style outlines these in a darker shade of their window colour, which cannot be seen on a dark window.
_OUTLINES = {
    "QCheckBox": ("#d5d9df", "#b4bac4"),
    "QRadioButton": ("#d5d9df", "#b4bac4"),
    "QLineEdit": ("#f4f5f7", "#666c76"),
    "QMenu": ("#f4f5f7", "#666c76"),
}
_CATEGORIES = ("#1f6fd0", "#c75b00", "#14804a", "#8a45c9", "#c22f66", "#08808f", "#7d6b00", "#8a5238", "#5c6675")

# Icons hold on to these very objects, so changing them in place recolours every icon.
_live: dict[str, QColor] = {}
_icons: dict[tuple[str, str], QIcon] = {}


def is_dark() -> bool:
    return QGuiApplication.palette().window().color().lightnessF() < _MIDDLE_GREY


def colour(tone: str, on_paper: bool = False) -> QColor:
    """The colour of a meaning. A scan is light in either theme, so what is drawn over it is `on_paper`."""
    return QColor(_TONES[tone][not on_paper and is_dark()])


def light_colour(tone: str) -> QColor:
    """For a dark picture, in either theme."""
    return QColor(_TONES[tone][True])


def translucent(base: QColor, alpha: float) -> QColor:
    result = QColor(base)
    result.setAlphaF(alpha)
    return result


def category(index: int) -> QColor:
    """Distinct colours for labels, dark enough to carry white text."""
    return QColor(_CATEGORIES[index % len(_CATEGORIES)])


def desk() -> QColor:
    """What the scan lies on."""
    return QColor(_DESK[is_dark()])


def icon(name: str, tone: str = "text") -> QIcon:
    if (name, tone) not in _icons:
        import qtawesome

        live = _live.setdefault(tone, colour(tone))
        _icons[name, tone] = qtawesome.icon(name, color=live, color_disabled=QColor(135, 140, 148, 130))
    return _icons[name, tone]


def mono_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QGuiApplication.font().pointSizeF())
    return font


def apply(appearance: Appearance = "system") -> None:
    """Windows and macOS keep their own look; elsewhere Qt's plain style gets a calmer palette."""
    hints = QGuiApplication.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(appearance, Qt.ColorScheme.Unknown))
    if QApplication.style().name() == "fusion":
        dark = schemes.get(appearance, hints.colorScheme()) == Qt.ColorScheme.Dark
        palette = _palette(dark)
        QApplication.setPalette(palette)
        for kind, shades in _OUTLINES.items():
            palette.setColor(QPalette.ColorRole.Window, QColor(shades[dark]))
            QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
    for tone, live in _live.items():
        live.setRgba(colour(tone).rgba())
    # A widget with a style sheet keeps the palette that it was first shown with.
    for widget in QApplication.allWidgets():
        if sheet := widget.styleSheet():
            widget.setStyleSheet(sheet)


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor(_ROLES[QPalette.ColorRole.Window][dark]))
    for role, colours in _ROLES.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED[dark]))
    return palette
