"""Is it in the template's unit? The unit may be printed anywhere on its line, in its label, or over or under it."""

from collections.abc import Iterator, Sequence

import regex

from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.headings import HEADING_WITHIN, Holds, headings_of, held_under
from scanward.extraction.checks.surroundings import Surroundings, is_like_the_unit
from scanward.extraction.field_types.annotations import LinePiece, Role, pieces, qualifies
from scanward.extraction.field_types.units import is_unit, same_unit, unit_key
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import NUMBERS

_VOLUMES = ("ml", "cl", "dl")
_LENGTHS, _WEIGHTS = ("mm", "cm", "m", "in", "ft"), ("g", "kg", "lb", "oz", "st")
# Signs that are units only where such a unit is expected. Elsewhere they are specks or separators.
_SIGNS = {
    **dict.fromkeys(_LENGTHS, (("''", "in"), *((sign, "in") for sign in '"”″'), *((sign, "ft") for sign in "'’′"))),
    **dict.fromkeys(_WEIGHTS, (("#", "lb"),)),
}
_ALL_IN = regex.compile(r"(?i:values|results|werte|valeurs|résultats|waarden|valores)\b.* [ie]n (?P<unit>\S+/\S+)$")

Printed = tuple[str, Span]
"""A unit, and where it stands."""


def has_its_unit(finding: Finding) -> Doubt | None:
    around, claim = finding.page.studied(Surroundings), finding.claim
    last = _last_of_its_pair(claim, around)
    wanted = around.unit_of(claim) or around.unit_of(last)
    if not wanted or finding.kind not in NUMBERS:
        return None
    line = around.line_after(last)
    on_its_line = [*_in_its_label(finding, around), *_as_a_sign(finding.span, wanted), *_after(finding, line, wanted)]
    for unit, place in on_its_line or _in_its_column(finding, around):
        only_degrees = unit_key(unit) == "°" and unit_key(wanted).startswith("°")
        agrees = only_degrees or same_unit(unit, wanted) or same_unit(unit, claim.item.unit)
        if is_unit(wanted) and not agrees:
            return _doubt(place, wanted)
    if line and not on_its_line and _stands_for_it(finding, line[0], around):
        return _doubt(Span(finding.span.row, line[0].start, line[0].end), wanted)
    return None


def _last_of_its_pair(claim: Claim, around: Surroundings) -> Claim:
    """In `16/10 kPa` the unit is that of both."""
    following = around.following(claim, 2)
    if len(following) < 2 or following[0].constant != "/" or not following[1].is_value:
        return claim
    second = following[1]
    together = claim.span and second.span and second.span.row is claim.span.row
    return second if together and second.item.unit in ("", claim.item.unit) else claim


def _doubt(printed: Span, wanted: str) -> Doubt:
    return Doubt(f"it is printed in “{printed.text}”, but the template expects “{wanted}”", printed.box)


def _printed(line: Span, piece: LinePiece) -> Printed:
    at = piece.text.find(piece.unit)
    start, end = (piece.start + at, piece.start + at + len(piece.unit)) if at >= 0 else (piece.start, piece.end)
    return piece.unit, Span(line.row, start, end)


def _units_in(span: Span) -> list[Printed]:
    return [_printed(span, piece) for piece in pieces(span.row.text, span.start, span.end) if piece.unit]


def _in_its_label(finding: Finding, around: Surroundings) -> list[Printed]:
    """The label is before it on its line, or over it."""
    if finding.claim.label:
        return _units_in(around.before(finding.span, across_cells=True))
    over = around.preceding(finding.claim)
    if over is None or over.is_value or over.span is None or over.span.row is finding.span.row:
        return []
    notes = around.after(over.span)
    return _units_in(notes) if notes.text.lstrip().startswith(("(", "[")) and not finding.claim.in_list else []


def _as_a_sign(span: Span, wanted: str) -> Iterator[Printed]:
    text = span.row.text
    at = span.end + (text[span.end : span.end + 1] == " " and span.row.cell_end(span.start) > span.end)
    for sign, unit in _SIGNS.get(unit_key(wanted), ()):
        if text.startswith(sign, at) and not text[at + len(sign) :][:1].isalpha():
            yield unit, Span(span.row, at, at + len(sign))
            return


def _after(finding: Finding, line: Sequence[LinePiece], wanted: str) -> Iterator[Printed]:
    """The first unit before the next label, and a divisor that stands apart from it."""
    found = after_words = False
    for at, piece in enumerate(line):
        if piece.role is Role.LABEL or (after_words and piece.role is Role.NUMBER):
            return
        after_words |= piece.role is Role.WORD
        # An L is a flag for low, except where a volume is expected and no other unit follows.
        litres = piece.text == "L" and unit_key(wanted) in _VOLUMES and not any(each.unit for each in line[at:])
        if litres and not found:
            yield "L", Span(finding.span.row, piece.start, piece.end)
        elif piece.unit and ("/" in piece.unit or not after_words):
            if not found or (piece.role is Role.UNIT and unit_key(piece.unit).startswith("/")):
                yield _printed(finding.span, piece)
            found = True


def _in_its_column(finding: Finding, around: Surroundings) -> list[Printed]:
    """In or under its heading, alone on the line above or below it, or in a sentence about all values."""
    span, label, rows = finding.span, around.label_of(finding.claim), around.page_text.rows
    if label is None:
        return []
    number, found = span.row.number, []
    near = rows[max(number - 1, 0) : number + 2]
    if (heading := headings_of(label, around).over(span)) and held_under(heading) is not Holds.OTHER:
        found += [each for each in _units_in(heading) if len(each[0]) > 1 and held_under(each[1]) is Holds.UNKNOWN]
        near.append(rows[heading.row.number + 1])
    for row in (row for row in near if row.words[0].box.x0 > label.box.x1):
        for cell in around.free_cells(row):
            if cell.box.x_overlap(span.box) > 0 and len(cell.text) > 1 and len(list(pieces(cell.text))) == 1:
                found += _units_in(cell)
    for row in rows[max(number - HEADING_WITHIN, 0) : number] if "/" in around.unit_of(finding.claim) else ():
        if said := _ALL_IN.search(row.text):
            found += _units_in(Span(row, *said.span("unit")))
    return found


def _stands_for_it(finding: Finding, piece: LinePiece, around: Surroundings) -> bool:
    """Whether a word that is no known unit stands right after the number, where the template's unit is missing."""
    named, span = around.unit_constant(finding.claim), finding.span
    if named is None or named.span or piece.role is not Role.WORD or piece.start > span.row.cell_end(span.start):
        return False
    unlike = not is_like_the_unit(piece.text, around.unit_of(finding.claim))
    return unlike and len(folded(piece.text)) > 1 and not qualifies(piece.text)
