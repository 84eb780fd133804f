"""Every stroke must belong to a character that was read, or to the form; and every character must have its strokes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from scanward.ocr.image import Image
from scanward.ocr.ink.characters import unfounded
from scanward.ocr.ink.darkness import band, leans, surroundings
from scanward.ocr.ink.leftovers import unread_ink
from scanward.ocr.ink.points import misplaced_points, parted_letters
from scanward.ocr.ink.strip import Strip, strip_of
from scanward.ocr.ink.terms import Mismatch, MismatchKind, Passage
from scanward.ocr.ink.tracing import misfit, traced

ITALIC = 0.22
# Where the top and the foot of the print are taken to be: see `band`. Few small letters reach the top.
DIGITS, TIGHT, LETTERS, OLD_STYLE = (0.25, 0.25), (0.5, 0.5), (0.06, 0.4), (0.65, 0.65)
# How many pixels the drawn strokes lie from the ink, on average: in the right setting, and in a wrong one.
GOOD_FIT, POOR_FIT = 0.3, 0.8
X_HEIGHT = 0.74
_IN_ANY_TYPEFACE = (MismatchKind.LINE, MismatchKind.BLOT, MismatchKind.FAINT, MismatchKind.POINT, MismatchKind.GAP)
_TALL = "bdfhikl"


@dataclass(frozen=True, slots=True)
class _Outcome:
    """One comparison. It is `certain` if no other typeface could explain what was `found`."""

    found: list[Mismatch]
    certain: bool
    misfit: float


def mismatches(image: Image, passage: Passage) -> list[Mismatch]:
    """The gravest first. The typeface is not known, so there are none if any way of setting the text fits the ink."""
    settings = _settings(image, passage)
    first = _compared(*next(settings), passage)
    if not first.found or (first.certain and first.misfit < POOR_FIT):
        return first.found
    for other in (_compared(*setting, passage) for setting in settings):
        if other.misfit < min(first.misfit, GOOD_FIT) and not other.found:
            return []
    return first.found


def _settings(image: Image, passage: Passage) -> Iterator[tuple[Strip, bool]]:
    """Ways in which the text may be set, the likeliest first: its strip, and whether it has old-style figures."""
    around = surroundings(image, passage.box)
    text = "".join(letter.text for letter in passage.own)
    if sum(map(str.islower, text)) > len(text) / 3:
        top, foot = band(around, passage.box, LETTERS)
        if not any(each in _TALL or each.isupper() or each.isdigit() for each in text):
            top = foot - (foot - top) / X_HEIGHT
        yield strip_of(around, passage, (top, foot), ITALIC * leans(around, (top, foot), ITALIC)), False
        if not any(map(str.isdigit, text)):
            return
    usual, tight = (band(around, passage.box, shares) for shares in (DIGITS, TIGHT))
    # A box may take in a ring round the value, which is level over its middle.
    inner = band(around, passage.box.padded(-passage.box.width / 4, 0), TIGHT)
    slant = ITALIC * leans(around, usual, ITALIC)
    yield strip_of(around, passage, usual, slant), False
    for other in sorted({tight, inner} - {usual}):
        yield strip_of(around, passage, other, slant), False
    yield strip_of(around, passage, usual, ITALIC - slant), False
    top, foot = band(around, passage.box, OLD_STYLE)
    yield strip_of(around, passage, (foot - (foot - top) / X_HEIGHT, foot), slant), True


def _compared(strip: Strip, old_style: bool, passage: Passage) -> _Outcome:
    letters, points = parted_letters(strip, passage.letters)
    traces = traced(strip, letters, old_style)
    own = [trace for trace in traces if trace.letter.index is not None]
    if not own:
        return _Outcome([Mismatch(MismatchKind.NO_INK, passage.box, 0)], False, math.inf)
    found = [*unread_ink(strip, traces, passage), *unfounded(strip, own), *misplaced_points(strip, own, points)]
    found.sort(key=lambda each: list(MismatchKind).index(each.kind))
    certain = any(each.kind in _IN_ANY_TYPEFACE or not own[0].x0 < each.box.cx < own[-1].x1 for each in found)
    return _Outcome([replace(each, box=strip.on_page(each.box)) for each in found], certain, misfit(strip, own))
