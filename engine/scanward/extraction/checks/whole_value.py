"""Is it the whole value? All print between its label and the next thing that the template knows must be explained.

What may stand in its cell is spelt out here: separators, a unit, a flag, a reference range, the value in another unit
and the next label. Anything else may change what the value means, and so is a question.
"""

from collections.abc import Sequence

import regex

from scanward.extraction.checks.context import lead_up, rest_of_line
from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.surroundings import Surroundings, trimmed
from scanward.extraction.field_types.annotations import LinePiece, Role, pieces, qualifies
from scanward.extraction.field_types.characters import plain
from scanward.extraction.field_types.fitting import exact, is_unusual
from scanward.extraction.field_types.kinds import described
from scanward.extraction.field_types.units import same_unit
from scanward.extraction.matching.candidates import continues_after, continues_before
from scanward.extraction.page_text import Span, folded
from scanward.extraction.topics import NO_TOPIC, About, Topic
from scanward.odl.tree import NUMBERS

SHOWN = 24
"""Characters to each side of the value, in a reason."""
LONGEST_LABEL = 3
"""Words in a label that has no colon."""
UNKNOWN = "\N{REPLACEMENT CHARACTER}"

_LEADER = regex.compile(r"(?:[ :;=|.,_·•#'\"“”*»√✓✔…]|-+>|--+)*")
_ENDS_A_LABEL = regex.compile(r"(?:[\p{L})\]]|:|(?<![<>])=)[ .,;|_·•#*]*$")
_LOOSE_PART = regex.compile(r"(?:(?<![^ ])\d{1,2}|[-<>≤≥~≈]) ?$")
_GOES_ON = regex.compile(r"[ :;=|.,_·•#'\"“”√✓✔…]*(?:[-+/~?] ?\w|\?|(?:to|au|bis|tot|al|or|ou|oder) \d)")
_FOOTNOTE = regex.compile(r"^(?:[⁰¹²³⁴-⁹]+|[†‡]+)")
# In a label these may be a side, a specimen or a statistic as well as a unit.
_TWO_MEANINGS = regex.compile(r"\p{Lu}|(?i:min|sd)")
_INTERVAL = regex.compile(r"(?!0\d)(?P<low>\d+(?:[.,]\d+)?) ?- ?(?P<high>\d+(?:[.,]\d+)?)")
_FLAG_BEFORE = regex.compile(r"HH?|LL?|\W+")
_OPENING = {"(": ")", "[": "]"}


def begins_whole(finding: Finding) -> Doubt | None:
    span, kind = finding.span, finding.kind
    before, left, _ = _sides(finding)
    leads_up = _only_notes(finding, left, before.start) if finding.claim.label else _leads_up(left, kind)
    if (before.text.strip() and continues_before(span, kind)) or not leads_up:
        return _doubt(span, before, lead_up(finding))
    return None


def ends_whole(finding: Finding) -> Doubt | None:
    span, (_, _, own) = finding.span, _sides(finding)
    after = finding.page.studied(Surroundings).after(span)
    if (after.text.strip() and continues_after(span, finding.kind)) or not _follows(finding, own, plain(after.text)):
        rest = Span(span.row, span.end, max([after.end, *(piece.end for piece in own)]))
        return _doubt(span, rest, rest_of_line(finding))
    return None


def has_known_characters(finding: Finding) -> Doubt | None:
    around, span = finding.page.studied(Surroundings), finding.span
    before, after = around.before(span, across_cells=bool(finding.claim.label)), around.after(span)
    if UNKNOWN in before.text[-2:] + span.text + after.text[:2]:
        return Doubt("the file does not say what one of its characters is")
    return None


def is_one_value(finding: Finding) -> Doubt | None:
    claim, text = finding.claim, finding.fit.text
    if finding.kind in NUMBERS and finding.span.text.startswith("- "):
        return Doubt("the dash beside it may be a minus sign")
    run_together = _run_together(finding, finding.page.studied(Surroundings))
    if not claim.in_list and is_unusual(claim.item.shape, text):
        topic = NO_TOPIC if run_together else Topic(About.FORM, f"“{text}” as {described(claim.item.shape)}")
        return Doubt(f"“{text}” may not be {described(claim.item.shape)}", topic=topic)
    return run_together


IS_WHOLE = begins_whole, ends_whole, is_one_value


def _sides(finding: Finding) -> tuple[Span, str, list[LinePiece]]:
    """The unknown print before it, that without any frame round the value, and the pieces in the rest of its cell."""
    around, span, claim = finding.page.studied(Surroundings), finding.span, finding.claim
    before = around.before(span, across_cells=bool(claim.label))
    own = [piece for piece in around.line_after(claim) if piece.start < span.cell_end]
    # In a cell of its own, a value in brackets may be the normal one beside a blank result.
    if claim.label is None or span.row.cell_start(span.start) <= claim.label.start:
        return before, *_without_brackets(plain(before.text), own, finding.kind)
    return before, plain(before.text), own


def _without_brackets(left: str, right: list[LinePiece], kind: str) -> tuple[str, list[LinePiece]]:
    """Brackets round a value are only a frame, except round an amount, which they make negative."""
    closing = _OPENING.get(left.rstrip()[-1:])
    last = next((piece for piece in right if closing and closing in piece.text), None)
    if last is None or kind == "money":
        return left, right
    return left.rstrip()[:-1], [piece for piece in right if piece is not last or piece.text.strip(").,;]")]


def _leads_up(left: str, kind: str) -> bool:
    """With no label in the template, words with no number may be the page's own label."""
    if _LEADER.fullmatch(left):
        return True
    if kind in ("text", "choice"):
        return left.rstrip(" .,;|_·•#*").endswith((":", "="))
    if kind in NUMBERS:
        return bool(_ENDS_A_LABEL.search(left))
    # A date, a time or a code is known by its form, unless a loose part of one stands before it.
    return not _LOOSE_PART.search(left)


def _only_notes(finding: Finding, left: str, start: int) -> bool:
    """A label may go on with a footnote mark, a unit or a normal range, and a flag may stand before a number.

    A unit or a range in a cell of its own may follow a blank result, so it is no part of the label.
    """
    row, wanted = finding.span.row, finding.page.studied(Surroundings).unit_of(finding.claim)
    left = _FOOTNOTE.sub(lambda found: " " * len(found[0]), left)
    for piece in pieces(left):
        in_label, bracketed = start + piece.start < row.cell_end(start - 1), piece.text[0] in _OPENING
        if piece.role is Role.UNIT:
            plainly = (bracketed or "/" in piece.unit) and not _TWO_MEANINGS.fullmatch(piece.unit)
            known = in_label and (plainly or same_unit(piece.unit, wanted))
        elif piece.role is Role.FLAG and not _LEADER.fullmatch(piece.text):
            is_side = piece.text == "L" and "R" in row.text.replace(":", " ").split()
            ends_the_label = in_label and piece.text.isalpha()
            known = _FLAG_BEFORE.fullmatch(piece.text) is not None and not (is_side or ends_the_label)
        else:
            known = piece.role is Role.RANGE and in_label and bracketed
        if known:
            left = left[: piece.start] + " " * len(piece.text) + left[piece.end :]
    return _LEADER.fullmatch(left) is not None


def _follows(finding: Finding, own: Sequence[LinePiece], right: str) -> bool:
    """Whether the rest of its cell leaves its meaning alone."""
    if finding.kind in NUMBERS:
        return _follows_a_number(finding, own)
    if finding.kind in ("text", "choice"):
        for piece in (piece for piece in own if piece.start < finding.span.end + len(right)):
            if piece.role is Role.LABEL:
                return _starts_anew(finding, piece) and not right.startswith(".")
            if piece.text.strip("*↑↓▲▼)].,;"):
                return False
        return True
    # A date, a time or a code is known by its form, and ends where a new word begins.
    return not _GOES_ON.match(right) and not (own and _is_more_of_it(finding, own))


def _is_more_of_it(finding: Finding, own: Sequence[LinePiece]) -> bool:
    """A code may be printed in groups, and a date or a time may have a second beside it."""
    first = own[0]
    if finding.kind == "time" and first.text.lower() in ("a", "p"):
        return True
    if finding.kind != "pattern":
        return first.role is Role.MOMENT and exact(finding.claim.item.shape, first.text) is not None
    if first.role in (Role.MOMENT, Role.LABEL) or first.text[0] in _OPENING:
        return False
    return first.text[0].isdecimal() or (len(own) == 1 and regex.fullmatch(r"\p{Lu}{1,2}", first.text) is not None)


def _follows_a_number(finding: Finding, own: Sequence[LinePiece]) -> bool:
    unit = ""
    for at, piece in enumerate(own):
        if piece.role is Role.LABEL:
            return _starts_anew(finding, piece) and not _may_be_in_the_label(finding, piece, unit)
        if piece.role is Role.WORD:
            return bool(unit) and _is_next_measure(finding, own[at:], unit)
        if piece.role is Role.RANGE:
            known = bool(unit) or _is_plainly_a_range(finding.span, piece)
        elif piece.role is Role.CONVERSION:
            known = bool(unit) and not same_unit(unit, piece.unit)
        elif piece.role is Role.UNIT:
            known, unit = not piece.text.endswith(":"), unit or piece.unit
        else:
            known = piece.role is Role.FLAG
        if not known:
            return False
    return True


def _is_plainly_a_range(span: Span, piece: LinePiece) -> bool:
    """With no unit between them, `1 200-300` may be one thing, and `7.9 3.9-5.5` is two."""
    if piece.text[0] in _OPENING or piece.text[0].isalpha():
        return True
    ends = _INTERVAL.fullmatch(piece.text)
    if ends is None or span.row.text[span.end : piece.start] != " ":
        return False
    low, high = (float(end.replace(",", ".")) for end in ends.groups())
    return low < high and not (span.text.isdecimal() and regex.match(r"\d{3}|\d$", ends["low"]))


def _starts_anew(finding: Finding, piece: LinePiece) -> bool:
    """Whether the words are the next label, rather than more about this value, as `corrected to:` is."""
    span, label = finding.span, finding.claim.label
    if piece.start == span.end or qualifies(piece.text):
        return False
    after_a_comma = span.row.text[: piece.start].rstrip().endswith((",", ";", "|"))
    return after_a_comma or not piece.text[0].islower() or (label is not None and label.text[0].islower())


def _is_next_measure(finding: Finding, rest: Sequence[LinePiece], unit: str) -> bool:
    """In `70 kg, height 170 cm` the other unit shows that another thing is measured."""
    count = next((at for at, piece in enumerate(rest) if piece.role is not Role.WORD), len(rest))
    if count == len(rest) or count > LONGEST_LABEL or rest[count].role is not Role.NUMBER:
        return False
    if any(qualifies(piece.text) for piece in rest[:count]) or not _starts_anew(finding, rest[0]):
        return False
    its = next((piece.unit for piece in rest[count + 1 : count + 2]), "")
    if its:
        return rest[0].text[0].isalpha() and not same_unit(its, unit)
    return rest[0].text[0].isupper() and _is_expected(finding, unit)


def _is_expected(finding: Finding, unit: str) -> bool:
    return bool(unit) and same_unit(unit, finding.page.studied(Surroundings).unit_of(finding.claim))


def _may_be_in_the_label(finding: Finding, ending: LinePiece, unit: str) -> bool:
    """In `Glucose 75 g OGTT: 7.9` the only colon comes later, and a number follows it."""
    span, label = finding.span, finding.claim.label
    if label is None or not span.text.isdecimal() or _is_expected(finding, unit):
        return False
    runs_on = span.row.cell_start(span.start) <= label.start and ":" not in span.row.text[label.start : span.start]
    return runs_on and span.row.text[ending.end :].lstrip()[:1].isdecimal()


def _run_together(finding: Finding, around: Surroundings) -> Doubt | None:
    """In `373/461` read as `373461`, or with the first of two cells empty, the one found is not to be trusted."""
    for later in around.following(finding.claim, 3):
        if later.span or later.elsewhere or folded(later.constant):
            return None
        if later.is_value:
            lost = not later.excused and later.item.zone is None and later.place is not None
            return Doubt("the value that should follow it is missing, so they may have run together") if lost else None
    return None


def _doubt(span: Span, unknown: Span, topic: Topic) -> Doubt:
    start = max(min(span.start, unknown.start), span.start - SHOWN)
    end = min(max(span.end, unknown.end), span.end + SHOWN)
    shown = span.row.text[start:end].strip(" :=")
    mark = trimmed(unknown).box if unknown.text.strip() else None
    return Doubt(f"it may be only a part of “{shown}”", mark, topic=topic)
