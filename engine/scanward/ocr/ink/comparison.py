"""Every stroke must belong to a character that was read, or to the form; and every character must have its strokes."""

from collections.abc import Iterator
from dataclasses import replace

from scanward.ocr.image import Image
from scanward.ocr.ink.characters import unfounded
from scanward.ocr.ink.darkness import band, surroundings
from scanward.ocr.ink.leftovers import unread_ink
from scanward.ocr.ink.strip import Strip, strip_of
from scanward.ocr.ink.terms import Kind, Mismatch, Passage
from scanward.ocr.ink.tracing import traced

ITALIC = 0.22
# Where the top and the foot of the print are taken to be: see `band`. Few small letters reach the top.
DIGITS, TIGHT, LETTERS, OLD_STYLE = (0.25, 0.25), (0.5, 0.5), (0.06, 0.4), (0.65, 0.65)
X_HEIGHT = 0.74
_IN_ANY_TYPEFACE = (Kind.LINE, Kind.BLOT, Kind.FAINT)
_TALL = "bdfhikl"


def mismatches(image: Image, passage: Passage) -> list[Mismatch]:
    """The gravest first. The typeface is not known, so there are none if any way of setting the text fits the ink."""
    settings = _settings(image, passage)
    found, certain = _compared(*next(settings), passage)
    if found and not certain and any(not _compared(*setting, passage)[0] for setting in settings):
        return []
    return found


def _settings(image: Image, passage: Passage) -> Iterator[tuple[Strip, bool]]:
    around = surroundings(image, passage.box)
    text = "".join(letter.text for letter in passage.own)
    if sum(map(str.islower, text)) > len(text) / 3:
        top, foot = band(around, passage.box, LETTERS)
        if not any(each in _TALL or each.isupper() or each.isdigit() for each in text):
            top = foot - (foot - top) / X_HEIGHT
        yield strip_of(around, passage, (top, foot), 0), False
        if not any(map(str.isdigit, text)):
            return
    usual, tight = (band(around, passage.box, shares) for shares in (DIGITS, TIGHT))
    yield strip_of(around, passage, usual, 0), False
    if tight != usual:
        yield strip_of(around, passage, tight, 0), False
    yield strip_of(around, passage, usual, ITALIC), False
    top, foot = band(around, passage.box, OLD_STYLE)
    yield strip_of(around, passage, (foot - (foot - top) / X_HEIGHT, foot), 0), True


def _compared(strip: Strip, old_style: bool, passage: Passage) -> tuple[list[Mismatch], bool]:
    """The mismatches, and whether no other typeface could explain them."""
    columns = strip.ink.shape[1]
    shown = [each for each in passage.letters if 0 < strip.column((each.x0 + each.x1) / 2) < columns]
    traces = traced(strip, shown, old_style)
    own = [trace for trace in traces if trace.letter.index is not None]
    if not own:
        return [Mismatch(Kind.NO_INK, passage.box, 0)], False
    found = [*unread_ink(strip, traces, passage), *unfounded(strip, own)]
    found.sort(key=lambda each: list(Kind).index(each.kind))
    certain = any(each.kind in _IN_ANY_TYPEFACE or not own[0].x0 < each.box.cx < own[-1].x1 for each in found)
    return [replace(each, box=strip.on_page(each.box)) for each in found], certain
