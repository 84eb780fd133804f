"""Reads a line of a form as a person would: labels, the values after them, and their units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import regex

from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.kinds import has_digit, interpret
from scanward.extraction.field_types.numbers import CURRENCY, power_in
from scanward.extraction.field_types.times import read_time
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.matching.candidates import LONGEST_VALUE
from scanward.extraction.matching.spellings import UNIT_POWERS, may_be_several
from scanward.extraction.page_text import Row, Span
from scanward.odl.tree import Variable

WIDEST_GAP = 3
"""In heights of the row, between two values of one label."""
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?[-/. ]?[^\W\d_]{3,9}\.?[-/, ]{0,2}\d{2,4}|[^\W\d_]{3,9}\.? \d\d?, ?\d{4}"
_TIME = r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?"
_NUMBER = rf"{CURRENCY}?[-+]?(?:\d[\dOo]*(?:[.,][\dOo]+)*|\.\d+)"
_PIECES = re.compile(rf"(?P<date>{_DATE})(?![\d/.])|(?P<time>{_TIME})|(?P<colon>[:=])|(?P<word>[^\s:=]+)")
_NUMBERS = regex.compile(rf"({_NUMBER}(?:/{_NUMBER})*)(\D\S*)?")
# Neighbours that were read as one word, such as a scale's `43.0` and the label beside it.
_NUMBER_AND_LABEL = re.compile(r"\d+\.\d+[A-Z][a-z]{2}")
# `12 h` is likelier a duration than a time.
_NUMBER_AND_UNIT = re.compile(r"[\d.]+ ?[hHuU]\w*")
_SPELT_KINDS = (("date", Variable("date", order="dmy")), ("time", Variable("time")), ("number", Variable("float")))


@dataclass
class Segment:
    """A label with its values, such as `QT/QTc : 373/461 ms`. `signs` are what stands before each later value."""

    label: Span | None = None
    values: list[Span] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)
    unit: Span | None = None
    wording: bool = False

    @property
    def spans(self) -> list[Span]:
        return [span for span in (self.label, *self.values, self.unit) if span]


def segments_of(row: Row) -> list[Segment]:
    return segments(Span(row, 0, len(row.text)))


def segments(line: Span) -> list[Segment]:
    """From left to right. A label is closed once its colon has been passed."""
    found, closed = [Segment()], False
    pieces = list(_pieces(line))
    for at, (kind, span) in enumerate(pieces):
        segment, opens_cell = found[-1], span.start in span.row.cell_starts
        if kind == "colon":
            if segment.label and not segment.values:
                closed = True
                segment.label = _joined(segment.label, span) if not opens_cell else segment.label
        elif segment.values and not segment.unit and is_unmistakable_unit(span.text) and not _has_colon(pieces, at):
            segment.unit = span
        elif _is_value(pieces, at, segment, closed):
            found += _add_value(segment, kind, span)
        elif any(map(str.isalnum, span.text)) or (segment.label and not opens_cell and not segment.values):
            if segment.label and not segment.values and not closed and not opens_cell:
                segment.label = _joined(segment.label, span)
            else:
                found, closed = [*found, Segment(span)], False
    return [segment for segment in found if segment.spans]


def _pieces(line: Span) -> Iterator[tuple[str, Span]]:
    row, at = line.row, line.start
    while found := _PIECES.search(row.text, at, line.end):
        kind, span = found.lastgroup or "", Span(row, *found.span())
        if (kind == "date" and not read_date(span.text, "")) or (kind == "time" and not read_time(span.text)):
            kind, span = "word", Span(row, span.start, span.start + len(row.text[span.start : line.end].split()[0]))
        if spelt := _spelt_value(row, span.start, line.end, span.end):
            kind, span = spelt
        at = span.end
        numbers = _NUMBERS.fullmatch(span.text) if kind == "word" else None
        if numbers and (not numbers[2] or is_unmistakable_unit(numbers[2]) or _NUMBER_AND_LABEL.match(span.text)):
            for part in re.finditer("[^/]+", numbers[1]):
                yield "number", Span(row, span.start + part.start(), span.start + part.end())
            if numbers[2]:
                yield "word", Span(row, span.start + numbers.start(2), span.end)
        else:
            yield kind, span


def _spelt_value(row: Row, start: int, last: int, least: int) -> tuple[str, Span] | None:
    """The longest run of words, ending after `least`, that can only be one date, time or number."""
    last = min(last, row.cell_end(start), start + LONGEST_VALUE)
    for end in (end for end in range(last, least, -1) if end == last or row.text[end] == " "):
        span = Span(row, start, end)
        if not has_digit(span.text) or may_be_several(span) or _NUMBER_AND_UNIT.fullmatch(span.text):
            continue
        for kind, variable in _SPELT_KINDS:
            typed = interpret(variable, span.text)
            if typed and typed.value and not typed.problem and power_in(span.text) not in UNIT_POWERS:
                return kind, span
    return None


def _has_colon(pieces: list[tuple[str, Span]], at: int) -> bool:
    return at + 1 < len(pieces) and pieces[at + 1][0] == "colon"


def _is_value(pieces: list[tuple[str, Span]], at: int, segment: Segment, closed: bool) -> bool:
    kind, span = pieces[at]
    cell_end = span.row.cell_end(span.start)
    colon = next((n for n in range(at, len(pieces)) if pieces[n][0] == "colon" and pieces[n][1].end <= cell_end), None)
    opens_cell = span.start in span.row.cell_starts
    if kind != "word":  # The 6 of "Total 6% supplies:" belongs to the label.
        return kind != "number" or colon is None or closed or not segment.label or bool(segment.values)
    if not any(map(str.isalnum, span.text)) or _has_colon(pieces, at) or (colon is not None and opens_cell):
        return False
    if segment.values:
        return segment.wording and not opens_cell
    coded = sum(map(str.isdigit, span.text)) > max(sum(map(str.isalpha, span.text)), 1)
    next_is_value = at + 1 < len(pieces) and pieces[at + 1][0] in ("number", "date", "time")
    follows_label = segment.label is not None and opens_cell and not next_is_value
    return closed or coded or (follows_label and not is_unmistakable_unit(span.text))


def _add_value(segment: Segment, kind: str, span: Span) -> list[Segment]:
    """Returns the new segment that the value opens, if it does not continue this one."""
    if not segment.values:
        segment.values, segment.wording = [span], kind == "word" and not has_digit(span.text)
        return []
    last = segment.values[-1]
    between = span.row.text[last.end : span.start].strip()
    opens_cell = span.start in span.row.cell_starts
    if segment.wording and not opens_cell:
        segment.values[-1] = _joined(last, span)
    elif segment.unit or (opens_cell and span.box.x0 - last.box.x1 > WIDEST_GAP * span.row.height):
        return [Segment(values=[span])]
    else:
        segment.values.append(span)
        segment.signs.append(between)
    return []


def _joined(first: Span, last: Span) -> Span:
    return Span(first.row, first.start, last.end)
