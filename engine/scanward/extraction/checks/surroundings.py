"""Which print on a page the template accounts for, and which it does not."""

from bisect import bisect_left
from collections import defaultdict

from scanward.extraction.checks.evidence import PageEvidence
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Row, Span, folded


class Surroundings:
    """The claims of one match by where they stand, and by their order in the template."""

    def __init__(self, page: PageEvidence) -> None:
        self.sheet, self.claims = page.match.sheet, page.match.claims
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
        end = len(span.row.text) if across_cells else span.row.cell_end(span.end - 1)
        return Span(span.row, span.end, max(min(end, known[0].start if known else end), span.end))


def trimmed(span: Span) -> Span:
    """Without the spaces at its ends."""
    text = span.text
    return Span(span.row, span.end - len(text.lstrip()), span.start + len(text.rstrip())) if text.strip() else span


def constant_text(claim: Claim) -> str:
    return "" if claim.is_value else getattr(claim.item.shape, "text", "")
