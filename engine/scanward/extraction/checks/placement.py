"""Reasons to ask that lie in the alignment itself, whatever the readers' confidence."""

from collections.abc import Iterator
from dataclasses import replace

from scanward.extraction.field_types.kinds import described, kind_of
from scanward.extraction.matching.alignment import TOO_LONG
from scanward.extraction.matching.candidates import continues_after, continues_before
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.placing_values import FURTHEST_LINE
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.odl.resolve import walk
from scanward.odl.tree import NUMBERS
from scanward.page import Box

# Beyond this many lines from a landmark, a zone may be off by this share of the distance.
FIRMLY_PINNED, LOOSENESS = 10, 0.25
SURE = 0.9


class Doubts:
    """What one match gives cause to ask about."""

    def __init__(self, match: Match) -> None:
        self._match = match
        self._taken = 0
        self._after = {id(claim): match.claims[at + 1 : at + 4] for at, claim in enumerate(match.claims)}
        for claim in match.claims:
            self._taken |= claim.span.mask if claim.span else 0

    def rivals(self, claim: Claim) -> list[str]:
        return self._match.rivals.get(claim.path, [])

    def about_found(self, claim: Claim) -> str:
        span, kind = claim.span, kind_of(claim.item.shape)
        assert span is not None
        if claim.doubt:
            return claim.doubt
        if rivals := self.rivals(claim):
            return f"“{rivals[0]}” fits here too"
        if self._next_is_missing(claim):
            return "the value that should follow it is missing, so they may have run together"
        if "\ufffd" in span.row.text[max(span.start - 2, 0) : span.end + 2]:
            return "a character in or beside it could not be read"
        row, cut = span.row, False
        if continues_before(span, kind):
            cut = self._is_free(Span(row, 0, len(row.text[: span.start].rstrip())), -1)
        if continues_after(span, kind):
            cut = cut or self._is_free(Span(row, span.end + (row.text[span.end] == " "), len(row.text)), 0)
        if cut:
            return f"it may be only a part of “{row.text[max(span.start - 6, 0) : span.end + 6].strip()}”"
        if kind in NUMBERS and (span.text.startswith("- ") or self._dash_beside(span)):
            return "the dash beside it may be a minus sign"
        return ""

    def _next_is_missing(self, claim: Claim) -> bool:
        """In `373/461` read as `373461`, or with the first of two cells empty, the one found is not to be trusted."""
        for later in self._after.get(id(claim), ()):
            if later.span or later.elsewhere or (not later.is_value and folded(getattr(later.item.shape, "text", ""))):
                return False
            if later.is_value:
                return not later.excused and later.item.zone is None and later.place is not None
        return False

    def _is_free(self, span: Span, end: int) -> bool:
        at = span.end - 1 if end else span.start
        return not Span(span.row, at, at + 1).mask & self._taken

    def _dash_beside(self, span: Span) -> bool:
        before = Span(span.row, span.row.cell_start(span.start), max(span.start - 1, 0))
        after = Span(span.row, span.end, span.row.cell_end(span.end - 1))
        return (before.text.endswith("-") and self._is_free(before, -1)) or (
            after.text == "-" and self._is_free(after, 0)
        )

    def empty_place(self, claim: Claim) -> Box | None:
        """Where the value would stand, up to the next thing that the template accounts for."""
        place, area = claim.place, self._match.sheet.area
        if place and area:  # Beyond it stands another form.
            place = replace(place, x1=max(min(place.x1, area.x1), place.x0 + 1))
        if place is None or place.height > 2 * self._match.sheet.line:
            return place
        taken = [word.box.x0 for word in self._match.sheet.words_in(place) if word.mask & self._taken]
        right = min((left for left in taken if left > place.x0), default=place.x1 + place.height / 4) - place.height / 4
        return replace(place, x1=max(right, place.x0 + 1))

    def unread_part(self, place: Box) -> Box | None:
        """The stretch of a one-line place that no word covers, where a value that the reader missed would be."""
        line = self._match.sheet.line
        if place.height > 3 * line:
            return None
        edges = [place.x0, place.x1]
        for word in self._match.sheet.words_in(place.padded(4 * line, 0)):
            if word.box.x_overlap(place) > 0:
                edges += [max(word.box.x0 - line / 4, place.x0), min(word.box.x1 + line / 4, place.x1)]
        edges.sort()
        left, right = max(zip(edges[::2], edges[1::2], strict=True), key=lambda gap: gap[1] - gap[0])
        return Box(left, place.cy, right, place.cy).padded(0, 0.6 * line) if right - left > line / 2 else None

    def about_empty(self, claim: Claim, place: Box | None) -> str:
        if claim.borrowed:
            return claim.doubt
        words = self._match.sheet.words_in(place) if place else ()
        stray = [word.text for word in words if not word.mask & self._taken and any(map(str.isalnum, word.text))]
        if stray and not claim.doubt:
            return f"“{' '.join(stray[:3])}” stands there, and is not {described(claim.item.shape)}"
        if place and claim.item.zone and not claim.doubt and (near := self._near_a_loose_zone(place)):
            return f"nothing is in its zone, but “{near}” is near"
        if rival := claim.rival or next(iter(self.rivals(claim)), ""):
            return f"nothing is in its place, but “{rival}” is near"
        return claim.doubt or ("" if claim.excused else "no value was found")

    def _near_a_loose_zone(self, place: Box) -> str:
        """Far from every landmark a zone may lie a few lines off, so its being empty proves little."""
        line, pins = self._match.sheet.line, self._match.frame.pins
        boxes = (pin.carried(pin.box) for pin in pins)
        away = min((abs(b.cy - place.cy) + abs(b.cx - place.cx) / 3 for b in boxes), default=FIRMLY_PINNED * line)
        if away < FIRMLY_PINNED * line:
            return ""
        words = self._match.sheet.words_in(place.padded(2 * LOOSENESS * away, LOOSENESS * away))
        free = (word for word in words if not word.mask & self._taken and word.confidence > SURE)
        return next((word.text for word in free if len(folded(word.text)) > 1 and not word.text.endswith(":")), "")

    def dropped_rows(self) -> Iterator[Claim]:
        """For each table, a line with numbers among or just under its rows that no field took."""
        tables: dict[str, list[Claim]] = {}
        for claim in self._match.claims:
            if claim.span and claim.item.name and claim.path.count("[") == 1 and "]." in claim.path:
                tables.setdefault(claim.path.partition("[")[0], []).append(claim)
        cut_short = {claim.path.partition("[")[0] for claim in self._match.claims if claim.doubt == TOO_LONG}
        # Round a list that continues, the matcher has accounted for every line.
        long = {each.path.partition("[")[0] for each in walk(self._match.template.root) if each.item.continues}
        for name, claims in tables.items():
            if name in cut_short | long:
                continue
            box = Box.around(claim.span.box for claim in claims if claim.span)
            reach = replace(box, y1=box.y1 + (FURTHEST_LINE - 1) * self._match.sheet.line)
            number = int(claims[-1].path.partition("[")[2].partition("]")[0])
            for row in self._match.sheet.rows_near(reach):
                cells = [cell for cell in row.cells() if reach.contains(cell.box.cx, cell.box.cy)]
                free = len(cells) > 1 and not any(cell.mask & self._taken for cell in cells)
                if free and any(character.isdigit() for cell in cells for character in cell.text):
                    number += 1
                    doubt = f"the line “{' '.join(cell.text for cell in cells)}” does not fit the table"
                    place = Box.around(cell.box for cell in cells)
                    for first in (claim for claim in self._match.claims if claim.path.startswith(f"{name}[1].")):
                        if first.is_value and first.item.name:
                            path = first.path.replace("[1]", f"[{number}]")
                            yield Claim(first.item, path, True, doubt=doubt, place=place)
