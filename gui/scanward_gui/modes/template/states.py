"""How a field's values on a page are shown: by an icon as well as a colour."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtGui import QIcon

from scanward.extraction.values import Status, Value
from scanward.project.records.cells import cell_path, in_words
from scanward_gui import theme


@dataclass(frozen=True, slots=True)
class FieldState:
    """How a field fares on a page, as shown in the grid and the field list."""

    words: str
    tone: str
    glyph: str

    @property
    def icon(self) -> QIcon:
        return theme.icon(self.glyph, self.tone)


PENDING = FieldState("being checked", "muted", "mdi6.dots-horizontal")
MISSING = FieldState("not found", "error", "mdi6.close-circle-outline")
DOUBTED = FieldState("goes to review", "review", "mdi6.help-circle-outline")
DECIDED = FieldState("decided by a reviewer", "edited", "mdi6.account-check-outline")
TRUSTED = FieldState("trusted", "ok", "mdi6.check")
EMPTY = FieldState("empty on this page", "muted", "mdi6.minus")
UNMATCHED = FieldState("matches no template", "error", "mdi6.file-cancel-outline")
TROUBLE = (DOUBTED, MISSING)
MOST_EXPLAINED = 20
_WORST_FIRST = (MISSING, DOUBTED, DECIDED, TRUSTED, EMPTY)


def state_of(values: Sequence[Value], settled: bool = True) -> FieldState:
    """A list is as good as its worst value."""
    return min(map(_state, values), key=_WORST_FIRST.index, default=EMPTY) if settled else PENDING


def _state(value: Value) -> FieldState:
    if value.status is Status.REVIEW:
        return DOUBTED if value.text else MISSING
    if value.status is Status.OK:
        return TRUSTED if value.text else EMPTY
    return DECIDED


def joined(values: Sequence[Value]) -> str:
    """A column of a table is given by its first value. The grid has its rows."""
    texts = [value.text for value in values if value.text]
    return f"{texts[0]} and {len(texts) - 1:,} more" if len(texts) > 1 else "".join(texts)


def explained(values: Sequence[Value], settled: bool = True) -> str:
    """For a tooltip: a line for each value, with its state and the reason."""

    def line(value: Value) -> str:
        reason = f": {value.reason}" if value.reason and settled else ""
        name = in_words(value.field) if cell_path(value.field) else value.field
        return f"{name} = {value.text or '(empty)'}, {state_of([value], settled).words}{reason}"

    return "\n".join(map(line, values[:MOST_EXPLAINED]))
