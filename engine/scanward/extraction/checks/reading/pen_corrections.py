"""Has a pen corrected it? What is written beside a printed value is offered to a person, and never taken."""

import hashlib
from dataclasses import replace
from functools import partial

from scanward.extraction.checks.evidence import Doubt, Finding, PageEvidence
from scanward.extraction.checks.reading.ink import REASONS, UNREAD_INK, all_ink_is_read, place_has_no_ink
from scanward.extraction.checks.reading.typed_pages import is_plain_type
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.handwriting.corrections import Written, distance, region_round, written_round
from scanward.extraction.handwriting.readings import SIGNS
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.state import Claim
from scanward.ocr.ink.terms import MismatchKind
from scanward.odl.tree import Variable
from scanward.page import Box

CROSSED_OUT = (REASONS[MismatchKind.LINE], REASONS[MismatchKind.BLOT])
# In heights of the value: how exactly print keeps to its column and line; and, for writing beside a value that is not
# crossed out, how near it must be and how much higher than print, which may be blue too.
ALIGNED, NEAR, HIGHER = 0.25, 8.0, 1.0
MUCH_NEARER, MOST_OFFERED = 1.5, 2


def has_no_pen_correction(finding: Finding) -> Doubt | None:
    if finding.page.rereader is None or finding.kind not in SIGNS or is_plain_type(finding):
        return None
    ink = all_ink_is_read(finding)
    crossed_out = ink is not None and ink.reason in CROSSED_OUT
    doubt = _correction(finding.page, finding.claim, finding.span.box, crossed_out=crossed_out)
    return doubt if doubt and doubt.candidates[0] != finding.fit.text else None


def place_is_untouched(page: PageEvidence, claim: Claim, unread: Box) -> Doubt | None:
    """For an empty field: a value that is scribbled over is not read at all."""
    ink = place_has_no_ink(page, claim, unread)
    if ink is None or ink.reason != UNREAD_INK:
        return ink
    line = min(unread.height, page.match.page_text.line)
    doubt = _correction(page, claim, unread.padded(0, (line - unread.height) / 2), crossed_out=True)
    return replace(doubt, candidates=(*doubt.candidates, *ink.candidates)) if doubt else ink


def _correction(page: PageEvidence, claim: Claim, box: Box, *, crossed_out: bool) -> Doubt | None:
    shape = claim.item.shape
    if page.rereader is None or not isinstance(shape, Variable) or shape.kind not in (*SIGNS, "result"):
        return None
    known, kind = _print_round(page.match, box), shape if shape.kind in SIGNS else Variable("float")
    study = partial(written_round, value=box, known=known, shape=kind, only_blue=not crossed_out)
    inputs = kind, crossed_out, [[round(edge) for edge in each.corners] for each in known]
    name = f"pen {hashlib.sha256(repr(inputs).encode()).hexdigest()[:12]}"
    for written in (Written(*each) for each in page.rereader.studied(name, box, study)):
        place = Box(*written.corners)
        texts = [text for text in written.texts if interpret(shape, text)][:MOST_OFFERED]
        if texts and (_is_no_print(written, box) if crossed_out else _may_be_for(box, place, page.match)):
            state = "it may be crossed out" if crossed_out else "it may have been corrected"
            return Doubt(f"{state}: “{texts[0]}” seems to be written beside it", place, candidates=tuple(texts))
    return None


def _print_round(match: Match, value: Box) -> list[Box]:
    """Labels, the other fields' values, and words. A pen's number may have been read as a word too, and stays."""
    region = region_round(value)
    claimed = [claim.span.box for claim in match.claims if claim.span]
    words = [
        word.box for word in match.page_text.page.words if 2 * sum(map(str.isalpha, word.text)) > len(word.text) > 1
    ]
    return [box for box in (*claimed, *words) if box.shared_area(region)]


def _is_no_print(written: Written, value: Box) -> bool:
    """A number that is no higher than the value, and in line with it, may be the next row's or column's."""
    place, slack = Box(*written.corners), ALIGNED * value.height
    in_column = min(abs(place.x0 - value.x0), abs(place.x1 - value.x1)) < slack
    in_line = abs(place.cy - value.cy) < slack / 2
    return written.is_blue or place.height > HIGHER * value.height or not (in_column or in_line)


def _may_be_for(value: Box, place: Box, match: Match) -> bool:
    """What stands between two values is put to both."""
    others = (claim.span.box for claim in match.claims if claim.span and claim.is_value)
    is_nearest = all(distance(place, value) <= MUCH_NEARER * distance(place, other) for other in others)
    return is_nearest and distance(place, value) < NEAR * value.height and place.height > HIGHER * value.height
