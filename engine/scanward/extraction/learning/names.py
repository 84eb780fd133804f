"""Names that a page suggests: its title for a template, and a heading for a label that is printed several times."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.inference import name_for
from scanward.extraction.learning.segments import segments_of
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.page import Box, Page

TITLE_ROWS, LETTERHEAD_ROWS = 8, 2
TITLE_WORDS, HEADING_WORDS = 4, 3
SURE, NEARLY_LARGEST = 0.8, 0.85
HEADING_REACH, LABEL_REACH, LARGE = 14, 4, 1.25
"""In heights of a line."""
_KINDS_OF_PAPER = re.compile(
    r"report|form|chart|sheet|record|summary|results?|request|questionnaire|survey|checklist|log|panel|profile|"
    r"certificate|prescription|invoice|receipt|examination|assessment|"
    r"rapport|compte-rendu|formulaire|fiche|bilan|r[ée]sultats?|ordonnance|facture|"
    r"\w*(?:verslag|formulier|uitslag|bericht|befund|bogen)|informe|formulario",
    re.IGNORECASE,
)
# A heading such as `( 5 mm )`, which may have been read as one word with its neighbour.
_BRACKETED = re.compile(r"\(([^()]{1,20})\)")


def title_name(page: Page, is_printed_elsewhere: Callable[[str], bool]) -> str:
    """Empty where no line is surely a title: a name in capitals at the top may be the patient's.

    A title says what kind of paper this is, or else heads other documents too.
    """
    page_text = PageText(page)
    cells = [cell for row in page_text.rows[:TITLE_ROWS] for cell in row.cells() if _may_be_title(cell)]
    cells.sort(key=lambda cell: -round(2 * cell.box.height / page_text.line))

    def kinds(cells: Iterable[Span]) -> Iterator[str]:
        for cell in cells:
            words = _words(cell)
            last = next((at for at, word in enumerate(words) if _KINDS_OF_PAPER.fullmatch(word)), None)
            if last is not None and (len(words) > 1 or len(cell.row.cell_starts) == 1):  # Not a column's heading.
                is_whole = last == 0 and is_printed_elsewhere(cell.text)
                yield _name(words if is_whole else words[: last + 1][-TITLE_WORDS:])

    def heads(cells: Iterable[Span]) -> Iterator[str]:
        top = (cell for cell in cells if cell.row.number < LETTERHEAD_ROWS)
        return (_name(_words(cell)) for cell in top if is_printed_elsewhere(cell.text))

    least = max(LARGE * page_text.line, max((cell.box.height for cell in cells), default=0) * NEARLY_LARGEST)
    large = [cell for cell in cells if cell.box.height > least]
    capitals = (cell for cell in cells if cell.text.isupper())
    alone = (cell for cell in cells if len(cell.row.cell_starts) == 1)
    return next(chain(kinds(large), kinds(capitals), heads(large), kinds(cells), heads(alone)), "")


def _may_be_title(cell: Span) -> bool:
    before = cell.row.text[: cell.start].rstrip()
    sure = sum(word.confidence for word in cell.words) >= SURE * len(cell.words)
    return sure and ":" not in cell.text and not before.endswith(":") and len("".join(_words(cell))) > 3


def _words(cell: Span) -> list[str]:
    return [word for word in cell.text.split() if re.search(r"[^\W\d]{2}", word) and not has_digit(word)]


def _name(words: Sequence[str]) -> str:
    return name_for(" ".join(words), (), "")


class RepeatedLabels:
    """Tells apart the places where a page prints one label, such as `Sphere` under `Right eye` and `Left eye`."""

    def __init__(self, page_text: PageText) -> None:
        self._page_text = page_text

    def qualifier(self, label: Span) -> str:
        """What to add to a field's name. Empty for a label that is printed once."""
        places = self._labels.get(folded(label.text), [])
        own = next((each for each in places if each.box.shared_area(label.box)), None)
        if own is None or len(places) < 2:
            return ""
        for heading_of in (self._beside, self._above):
            headings = {each: heading_of(each, places) for each in places}
            if headings[own] and len(set(headings.values()) - {""}) > 1:
                twins = [each for each in places if headings[each] == headings[own]]
                return f"{headings[own]} {_side(own, twins)}".strip()
        return _side(own, places)

    def label_before(self, box: Box) -> Span | None:
        """The one that runs up to a value."""
        labels = (each for places in self._labels.values() for each in places)
        near = [each for each in labels if each.box.y0 < box.cy < each.box.y1 and each.box.x0 < box.x0]
        label = max(near, key=lambda each: each.box.x0, default=None)
        return label if label and box.x0 - label.box.x1 < LABEL_REACH * box.height else None

    @cached_property
    def _labels(self) -> dict[str, list[Span]]:
        found: dict[str, list[Span]] = {}
        for row in self._page_text.rows:
            for segment in segments_of(row):
                if segment.label and (segment.values or segment.label.text.endswith(":")):
                    found.setdefault(folded(segment.label.text), []).append(segment.label)
        return found

    def _beside(self, label: Span, _places: Sequence[Span]) -> str:
        first = label.row.cells()[0]
        return _as_heading(first) if first.end < label.start else ""

    def _above(self, label: Span, places: Sequence[Span]) -> str:
        """The nearest heading over the label's cell, but none beyond the same label further up."""
        column = Span(label.row, label.start, label.row.cell_end(label.start)).box
        for row in self._rows_over(label):
            if any(each.row is row and each.box.x_overlap(label.box) > 0 for each in places):
                break
            if heading := next(filter(None, map(_as_heading, _cells_over(row, column))), ""):
                return heading
        return ""

    def _rows_over(self, label: Span) -> Iterator[Row]:
        rows = reversed(self._page_text.rows[: label.row.number])
        return (row for row in rows if label.row.level - row.level < HEADING_REACH * self._page_text.line)


def _cells_over(row: Row, column: Box) -> list[Span]:
    return [cell for cell in row.cells() if cell.box.x_overlap(column) > 0]


def _as_heading(cell: Span) -> str:
    """Its words, unless it is a label with its value. A measure such as 5 mm becomes one word."""
    text = cell.text.rstrip(": ")
    if ":" in text:
        return ""
    bracketed = _BRACKETED.search(text)
    if bracketed and not any(map(str.isalpha, text[: bracketed.start()])):
        return re.sub(r"(?<=\d) (?=\D)", "", bracketed[1].strip())
    line = segments_of(cell.row)
    labels_a_value = any(each.label and each.values and each.label.mask & cell.mask for each in line)
    is_alone = len(cell.row.cell_starts) == 1
    numbered = re.fullmatch(r"[^\W\d]+ \d", text)  # As in `Visit 2`.
    wordy = len(folded(text)) > 1 and any(map(str.isalpha, text)) and not is_unmistakable_unit(text)
    if not wordy or (has_digit(text) and not numbered) or (labels_a_value and not is_alone and _has_figures(cell.row)):
        return ""
    return " ".join(text.split()[:HEADING_WORDS])


def _has_figures(row: Row) -> bool:
    return has_digit(row.text) or ":" in row.text


def _side(own: Span, twins: Sequence[Span]) -> str:
    """Of two, the first keeps the plain name. The second is not `right`, which would be taken for the patient's."""
    if len(twins) != 2 or own is twins[0]:
        return ""
    return "second" if own.row is twins[0].row else "lower"
