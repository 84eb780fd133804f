"""Which print on a page the template accounts for, and which it does not."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from scanward.extraction.checks.evidence import PageEvidence
from scanward.extraction.field_types.annotations import LinePiece, Role, is_known_unit, pieces
from scanward.extraction.field_types.characters import plain
from scanward.extraction.field_types.kinds import kind_as_printed
from scanward.extraction.field_types.units import is_unit, unit_key
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Row, Span, folded
from scanward.odl.tree import NUMBERS

LIKE_THE_UNIT = 0.5


class Surroundings:
    """The claims of one match by where they stand, and by their order in the template."""

    def __init__(self, page: PageEvidence) -> None:
        self.page_text, self.claims = page.match.page_text, page.match.claims
        self._order = {id(claim): at for at, claim in enumerate(self.claims)}
        self._on_row: dict[Row, list[tuple[Span, Claim]]] = defaultdict(list)
        for claim in self.claims:
            if claim.span:
                self._on_row[claim.span.row].append((claim.span, claim))
        for placed in self._on_row.values():
            placed.sort(key=lambda pair: pair[0].start)

    def on_row(self, row: Row) -> list[tuple[Span, Claim]]:
        """From left to right."""
        return self._on_row.get(row, [])

    def neighbour(self, span: Span, step: int) -> tuple[Span, Claim] | None:
        """The nearest known print on its row, to the left (-1) or the right (1)."""
        placed = self.on_row(span.row)
        at = bisect_left(placed, span.start, key=lambda pair: pair[0].start) + step
        return placed[at] if 0 <= at < len(placed) else None

    def following(self, claim: Claim, count: int = 1) -> tuple[Claim, ...]:
        """What the template names next, found or not."""
        at = self._order[id(claim)] + 1
        return self.claims[at : at + count]

    def preceding(self, claim: Claim) -> Claim | None:
        at = self._order[id(claim)]
        return self.claims[at - 1] if at else None

    def is_free(self, span: Span) -> bool:
        return not any(other.start < span.end and span.start < other.end for other, _ in self.on_row(span.row))

    def free_cells(self, row: Row) -> list[Span]:
        return [cell for cell in row.cells() if folded(cell.text) and self.is_free(cell)]

    def before(self, span: Span, *, across_cells: bool = False) -> Span:
        """The unknown print that leads up to it, from the last known thing or the start of its cell."""
        known = self.neighbour(span, -1)
        start = 0 if across_cells else span.row.cell_start(span.start)
        return Span(span.row, min(max(start, known[0].end if known else 0), span.start), span.start)

    def after(self, span: Span, *, across_cells: bool = False) -> Span:
        """The unknown print that follows it, up to the next known thing or the end of its cell."""
        known = self.neighbour(span, 1)
        end = len(span.row.text) if across_cells else span.cell_end
        return Span(span.row, span.end, max(min(end, known[0].start if known else end), span.end))

    def label_of(self, claim: Claim) -> Span | None:
        """The label that it was sought right after, or that of the value whose cell it shares, as in `BP 120/80`."""
        if claim.span is None or claim.in_list:
            return None
        start, end = claim.span.row.cell_start(claim.span.start), claim.span.start
        in_its_cell = (each for span, each in reversed(self.on_row(claim.span.row)) if start <= span.start <= end)
        return next((each.label for each in in_its_cell if each.label and folded(each.label.text)), None)

    def unit_constant(self, claim: Claim) -> Claim | None:
        """The unit that the template prints right after a number, found or not. `Cl` may be the next label instead."""
        named, *later = self.following(claim, 2) or (claim,)
        if claim.span is None or kind_as_printed(claim.item.shape, claim.span.text) not in NUMBERS:
            return None
        text = named.constant
        labels_the_next = text.isalpha() and text.istitle() and any(each.label for each in later)
        return named if is_unit(text) and not labels_the_next else None

    def unit_of(self, claim: Claim) -> str:
        named = self.unit_constant(claim)
        return named.constant if named else claim.item.unit

    def line_after(self, claim: Claim) -> list[LinePiece]:
        """The print after a value, up to the next known thing other than its own unit."""
        assert claim.span is not None
        span, row, named, wanted = claim.span, claim.span.row, self.unit_constant(claim), self.unit_of(claim)
        known = self.neighbour(span, 1)
        unit = known[0] if known and known[1] is named else None
        end, text = self.after(unit or span, across_cells=True).end, plain(row.text)
        cells = (cell for cell in row.cells() if cell.end > span.end and cell.start < end)
        found = (piece for cell in cells for piece in pieces(text, max(cell.start, span.end), min(cell.end, end)))
        return [
            replace(piece, role=Role.UNIT, unit=wanted) if _is_the_unit(piece, unit, wanted) else piece
            for piece in found
        ]


def _is_the_unit(piece: LinePiece, found: Span | None, wanted: str) -> bool:
    """Whether print that is no known unit is the template's own, badly read or of its own making."""
    if not wanted or (piece.unit and (piece.role is not Role.UNIT or is_known_unit(piece.unit))):
        return False
    if piece.unit:
        return is_like_the_unit(piece.unit, wanted) and "/" in wanted
    letters = [at for at, each in enumerate(piece.text, piece.start) if each.isalnum()] or [piece.start]
    within = found is not None and found.start <= letters[0] and letters[-1] < found.end
    return within or unit_key(piece.text) == unit_key(wanted)


def is_like_the_unit(printed: str, wanted: str) -> bool:
    return Levenshtein.normalized_similarity(unit_key(printed), unit_key(wanted)) >= LIKE_THE_UNIT


def trimmed(span: Span) -> Span:
    """Without the spaces at its ends."""
    text = span.text
    return Span(span.row, span.end - len(text.lstrip()), span.start + len(text.rstrip())) if text.strip() else span
