"""The runs of characters that could be a field's value, from a given start."""

from collections.abc import Iterator
from dataclasses import dataclass

from scanward.correction.confusions import LOOKALIKES, Confusions
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import choices, has_digit, kind_of
from scanward.extraction.page_text import Row, Span
from scanward.odl.tree import NUMBERS, Shape

LONGEST_VALUE = 48
# For ending short of the print's own end; given back when the next item of the template begins just there.
IN_PHRASE_COST, IN_WORD_COST, IN_VALUE_COST = 0.1, 0.3, 1.5
IN_TEXT_COST = 0.6
LIMIT_SIGNS = "<>≤≥"
# Signs that a smudged digit turns into, and that no form prints hard against a number.
SMUDGES = "§$€£¢?&!|]{}\\@"


@dataclass(frozen=True, slots=True)
class Candidate:
    """A run of print that could be a value, and the cost of its ending where it does."""

    span: Span
    fit: Fit
    loose_end: float


def continues_before(span: Span, kind: str) -> bool:
    """Whether the characters just before the span look like more of the same value."""
    before = span.row.text[: span.start]
    if kind in ("text", "choice") or not before or before[-1] == " ":
        return kind in NUMBERS and before.rstrip()[-1:] in tuple(LIMIT_SIGNS)
    if before[-1].isalpha():
        return kind == "pattern" or not before[-2:].isalpha() or len(before) == 1 or before[-1] in LOOKALIKES
    if before[-1] in ".,:/*+~^·×":
        # A point may be a decimal one, unless it ends an abbreviation or a row of dots.
        abbreviation = before[-2:-1].isalpha() and not before[:-1].rstrip("oO")[-1:].isdigit()
        loose_point = before[-1] in ".," and not abbreviation and before[-2:] != ".."
        return before[-2:-1].isdigit() or (loose_point and kind in NUMBERS)
    if kind in NUMBERS and before[-1] in SMUDGES and not (kind != "int" and before[-1] in "$€£"):
        return True
    return before[-1].isdigit() or (before[-1] in f"-{LIMIT_SIGNS}" and (kind in NUMBERS or before[-2:-1].isalnum()))


def continues_after(span: Span, kind: str) -> bool:
    """Whether the characters just after the span look like more of the same value. A unit does not."""
    after = span.row.text[span.end : span.row.cell_end(span.end - 1)]
    if kind in ("text", "choice") or not after:
        return False
    if after[0] == " ":
        glued = span.row.glyph(span.end + 1).x0 - span.box.x1 < 0.25 * span.row.height
        return (after[1] in ".," and after[2:3].isdigit() and kind in NUMBERS) or (after[1].isdigit() and glued)
    if after[0].isalpha():
        # Few units start with an o, so in `1Omg` it is likelier to be a zero.
        like_digit = after[0] in "oO" or (after[0] in "lIBSZ" and not after[1:2].isalpha())
        return kind in ("pattern", "time") or after[1:2].isdigit() or like_digit
    if after[0] in ".," and after[1:2] in ("o", "O") and kind in NUMBERS:
        return True
    if after[0] in SMUDGES and (kind != "money" or after[0] not in "$€£") and "[" not in span.row.text[: span.start]:
        return True
    return after[0].isdigit() or (after[0] in ".,:/-'*+~^·×" and after[1:].lstrip()[:1].isdigit() and after[:2] != ", ")


class Candidates:
    """Finds the candidates on one sheet, each only once."""

    def __init__(self, confusions: Confusions) -> None:
        self._confusions = confusions
        self._found: dict[tuple[int, int, int, bool], list[Candidate]] = {}

    def at(self, shape: Shape, row: Row, start: int, *, lenient: bool) -> list[Candidate]:
        """With `lenient`, misfits too: the template is sure that the value stands here."""
        key = id(shape), row.number, start, lenient
        if key not in self._found:
            self._found[key] = list(self._scan(shape, row, start, lenient))
        return self._found[key]

    def _scan(self, shape: Shape, row: Row, start: int, lenient: bool) -> Iterator[Candidate]:
        kind, last = kind_of(shape), row.cell_end(start)
        if kind != "text":
            last = min(last, start + max([LONGEST_VALUE, *(len(choice) + 4 for choice in choices(shape))]))
        if kind in (*NUMBERS, "date", "time") and not lenient and not has_digit(row.text[start:last][:12]):
            return
        cuts_digits = kind in ("date", "time", "pattern")
        spaces = 1 if kind in NUMBERS else 5
        for end in range(start + 1, last + 1):
            span = Span(row, start, end)
            if row.text[end - 1] == " " or not (cuts_digits or row.is_token_edge(end)):
                continue
            if kind not in ("text", "choice") and span.text.count(" ") > spaces:
                return
            if fit := self._fit(shape, span, lenient):
                yield Candidate(span, fit, _loose_end(span, kind))

    def _fit(self, shape: Shape, span: Span, lenient: bool) -> Fit | None:
        kind, text, row = kind_of(shape), span.text, span.row
        if kind == "text":
            return fitting.exact(shape, text) if any(map(str.isalnum, text)) or text in "+-" else None
        if fit := fitting.exact(shape, text):
            return fit
        whole = row.is_word_edge(span.end)
        if not row.is_token_edge(span.end) or (kind in NUMBERS and (" " in text or not (lenient or has_digit(text)))):
            return None
        if kind in NUMBERS and not has_digit(text) and (len(text) > 2 or not whole):
            return None
        if kind == "pattern" and (" " in text or not (whole or row.text[span.end] in ",;/")):
            return None  # Trying repairs on every run of a line would cost more than all else together.
        if fit := fitting.repaired(shape, text, self._confusions, span.glyphs):
            return fit
        clear = whole or row.text[span.end] == "/"
        return fitting.misfit(shape, text) if lenient and clear and " " not in text else None


def _loose_end(span: Span, kind: str) -> float:
    if span.end == span.row.cell_end(span.end - 1):
        return 0.0
    if kind == "text":
        return IN_TEXT_COST + IN_WORD_COST * (not span.row.is_word_edge(span.end))
    if continues_after(span, kind):
        cuts_digits = span.row.text[span.end - 1 : span.end + 1].isdigit()
        if kind == "time" and span.row.text[span.end].isalpha():
            return 2 * IN_TEXT_COST
        return IN_TEXT_COST if span.row.is_word_edge(span.end) else IN_VALUE_COST + IN_TEXT_COST * cuts_digits
    if kind == "time" and span.row.text[span.end :].lstrip()[:2].upper() in ("AM", "PM"):
        return IN_VALUE_COST
    return IN_PHRASE_COST if span.row.is_word_edge(span.end) else IN_WORD_COST
