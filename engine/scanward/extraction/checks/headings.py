"""The headings over a labelled value, which say whether its column holds the result or something else."""

from dataclasses import dataclass
from enum import Enum, auto

import regex

from scanward.extraction.checks.evidence import Doubt
from scanward.extraction.checks.surroundings import Surroundings
from scanward.extraction.field_types.annotations import Role, pieces
from scanward.extraction.field_types.characters import unaccented
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Row, Span, folded
from scanward.page import Box

HEADING_WITHIN, TITLE_WITHIN = 40, 6
LONGEST_HEADING = 4


class Holds(Enum):
    """What a column holds. OTHER values look like results: earlier ones, limits and predictions."""

    NAMES = auto()
    RESULTS = auto()
    OTHER = auto()
    NOTES = auto()
    UNKNOWN = auto()


# In English, French, German, Dutch and Spanish. The first that fits counts, so `Previous result` is no result.
_WORDS = {
    Holds.OTHER: r"prev\w*|prior|last|old|earlier|baseline|anteri(?:or|eur)\w*|precedent\w*|vor(?:wert|befund)\w*|"
    r"vorige?|low(?:er)?|high(?:er)?|upper|min|max|m(?:in|ax)imum|[lu]ln|pred\w*|soll\w*|theo\w*|expected|target|goal|"
    r"ziel\w*|ref|refer\w+|norm\w*|ranges?|limit\w*|\w*grenze?\w*|cut|cutoff|usuelles",
    Holds.RESULTS: r"result\w*|values?|valeurs?|valor(?:es)?|(?:mess|ist)?werte?|ergebnis\w*|befund|uitslag|waarde|"
    r"current|actu[ae]l\w*|aktuell\w*|huidige?|today|meas(?:ured)?|observed|ist",
    Holds.NOTES: r"units?|unites?|einheit|eenheid|unidad(?:es)?|flags?|method\w*|status",
    Holds.NAMES: r"tests?|analy\w+|param\w+|exam\w*|investigation|untersuchung|bepaling|onderzoek|prueba|component",
}
_PATTERNS = {holds: regex.compile(rf"\b(?:{words})\b") for holds, words in _WORDS.items()}


@dataclass(frozen=True, slots=True)
class Headings:
    """The headings to the right of a label."""

    cells: tuple[Span, ...] = ()

    def over(self, span: Span) -> Span | None:
        box = span.box.padded(span.row.height, 0)
        near = (cell for cell in self.cells if cell.box.x_overlap(box) > 0)
        return max(near, key=lambda cell: cell.box.x_overlap(box), default=None)

    def holds(self, span: Span) -> Holds | None:
        heading = self.over(span)
        return held_under(heading) if heading else None


def held_under(heading: Span) -> Holds:
    text = unaccented(regex.sub(r"[(\[].*", "", heading.text))
    if len(text.split()) > LONGEST_HEADING or text.rstrip().endswith(":"):
        return Holds.UNKNOWN
    return next((holds for holds, pattern in _PATTERNS.items() if pattern.search(text)), Holds.UNKNOWN)


def headings_of(label: Span, around: Surroundings) -> Headings:
    """From the nearest line of headings above it."""
    number = label.row.number
    for row in reversed(around.page_text.rows[max(number - HEADING_WITHIN, 0) : number]):
        cells = tuple(cell for cell in row.cells() if cell.box.x0 > label.box.x1)
        if cells and _is_headings(row, cells, around):
            return Headings(cells)
    return Headings()


def under_another_heading(claim: Claim, label: Span, around: Surroundings) -> Doubt | None:
    """A value is the result only if no heading says otherwise, unless the template asks for that column."""
    assert claim.span is not None
    span = claim.span
    if (title := _title_over(label, around)) and not _is_named(title, claim):
        return Doubt(f"it stands under “{title.text}”", title.box)
    headings = headings_of(label, around)
    own = headings.over(span)
    if own is None or span.row.cell_start(span.start) <= label.start or _is_named(own, claim):
        return None
    if held_under(own) is Holds.RESULTS or _takes_a_later_column(claim, around):
        return None
    if results := next((cell for cell in headings.cells if held_under(cell) is Holds.RESULTS), None):
        there = tuple(cell.text for cell in around.free_cells(span.row) if headings.over(cell) == results)
        place = Box(results.box.x0, span.box.y0, results.box.x1, span.box.y1)
        return Doubt(f"it stands under “{own.text}”, not under “{results.text}”", place, candidates=there)
    passed = any(cell.start < own.start and held_under(cell) is not Holds.NOTES for cell in headings.cells)
    if passed or held_under(own) is Holds.OTHER:
        return Doubt(f"it stands under “{own.text}”", own.box)
    return None


def _takes_a_later_column(claim: Claim, around: Surroundings) -> bool:
    """A template that names a value for the next column too knows that there are several."""
    assert claim.span is not None
    row = claim.span.row
    later = (each for span, each in around.on_row(row) if span.start > row.cell_end(claim.span.start))
    following = next(later, None)
    return following is not None and following.is_value and kind_of(following.item.shape) == kind_of(claim.item.shape)


def _is_headings(row: Row, cells: tuple[Span, ...], around: Surroundings) -> bool:
    """`Nitrite  Normal` is a line of results, so one word that could be a heading is not enough."""
    if any(claim.is_value for _, claim in around.on_row(row)):
        return False
    roles = [next((piece.role for piece in pieces(cell.text)), None) for cell in cells]
    if Role.NUMBER in roles or Role.RANGE in roles:
        return False
    known = [holds for cell in row.cells() if (holds := held_under(cell)) is not Holds.UNKNOWN]
    over_values_only = len(cells) == len(row.cell_starts) > 1 and ":" not in row.text and not around.on_row(row)
    if roles.count(Role.MOMENT) > 1 or len(known) > 1 or (over_values_only and not has_digit(row.text)):
        return True
    return bool(known) and len(row.cell_starts) > 1 and (Holds.OTHER not in known or len(cells) == len(row.cell_starts))


def _title_over(label: Span, around: Surroundings) -> Span | None:
    """The title of its section, if that is one such as `Previous results` and the template does not know it."""
    number = label.row.number
    for row in reversed(around.page_text.rows[max(number - TITLE_WITHIN, 0) : number]):
        title = Span(row, 0, len(row.text.rstrip(":")))
        words = unaccented(title.text).split()
        if len(row.cell_starts) == 1 and words and all(map(str.isalpha, words)) and title.box.x0 < label.box.x1:
            all_known = all(any(pattern.fullmatch(word) for pattern in _PATTERNS.values()) for word in words)
            is_other = len(words) > 1 and all_known and held_under(title) is Holds.OTHER
            return title if is_other and around.is_free(title) else None
    return None


def _is_named(heading: Span, claim: Claim) -> bool:
    """Whether the field is called after the heading, as `previous_glucose` is."""
    word = folded(heading.text.split()[0])[:4]
    return bool(word) and any(folded(part).startswith(word) for part in regex.split(r"[._]", claim.path))
