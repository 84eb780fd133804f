"""The values of a page's handwritten fields. Only an empty space is trusted here; see `sums` for the rest."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scanward.extraction.field_types.kinds import described, interpret
from scanward.extraction.handwriting.pen_ink import IS_FAINT, PenInk, all_pen_ink
from scanward.extraction.handwriting.readings import Readings, read_characters, read_words
from scanward.extraction.handwriting.reasons import HANDWRITTEN, UNCLEAR, WORDS, handwritten_and
from scanward.extraction.handwriting.spaces import LINE, MARGIN, Cells, Space
from scanward.extraction.pen.page import PenPage
from scanward.extraction.values import Status, Value
from scanward.ocr.image import Image
from scanward.ocr.masks import true_runs
from scanward.odl.pen import pen_fields, pen_places
from scanward.odl.resolve import Placed
from scanward.odl.tree import CellRun, Variable
from scanward.page import Box

# A line of handwriting is no higher than this share of the page's longer side, or this many widths of a cell.
TALLEST_LINE, TALLEST_IN_CELLS = 0.03, 1.4
# The chance that a value is right where the space looks empty, and the most that it is with a doubt.
EMPTY, MOST_IN_DOUBT = 0.99, 0.5
# What forms print, in pale ink, in the space for a date or a time.
PRINTED_HINTS = "DMYJATHdmyjath/.:-_ "

HAS_GAP = "a cell is left empty within it"
ONLY_FILLERS = "its cells are only crossed out"


def read_handwriting(page: PenPage) -> dict[str, Value]:
    """By their paths. A space that the picture does not show is left out."""
    handwritten = (each for each in pen_fields(page.template) if each.item.handwritten)
    boxes = ((each, page.boxed(pen_places(each.item)[0])) for each in handwritten)
    return {each.path: _read(page, each, box) for each, box in boxes if box.area > 0 and page.shows(box)}


def _read(page: PenPage, placed: Placed, box: Box) -> Value:
    item, sample = placed.item, page.fit.sample
    assert isinstance(item.shape, Variable)
    per_pixel = sample.width / page.template.page[0] if page.template.page else 1.0
    comb = [replace(run, gap=run.gap * per_pixel) for run in item.cells]
    space = space_in(box, comb, (sample.width, sample.height), page.cut)
    value = value_in(space, item.shape, comb)
    own = (value.box or space.box).moved(-space.box.x0, -space.box.y0).scaled(box.width / space.box.width)
    return replace(value, field=placed.path, unit=item.unit, box=page.on_page(own.moved(box.x0, box.y0)))


def space_in(box: Box, runs: Sequence[CellRun], size: Sequence[int], cut: Callable[[Box, float], Image]) -> Space:
    """`cut` gives a box of a page of that `size` at a scale."""
    comb = comb_in(box, runs)
    scale = scale_for(box, comb, max(size))
    around = box.padded(MARGIN / scale, MARGIN / scale)

    def in_cut(part: Box) -> Box:
        return part.moved(-around.x0, -around.y0).scaled(scale)

    return Space(cut(around, scale), in_cut(box), tuple(Cells(in_cut(run.box), run.count) for run in comb))


def comb_in(box: Box, runs: Sequence[CellRun]) -> tuple[Cells, ...]:
    """Equal cells fill the box but for the gaps."""
    gaps = sum(run.gap for run in runs)
    pitch = max(box.width - gaps, 1) / max(sum(run.count for run in runs), 1)
    comb, left = [], box.x0
    for run in runs:
        left += run.gap
        comb.append(Cells(Box(left, box.y0, left + pitch * run.count, box.y1), run.count))
        left += pitch * run.count
    return tuple(comb)


def scale_for(box: Box, comb: Sequence[Cells], longer_side: float) -> float:
    """What brings the writing in a space to the size that this package works at."""
    tallest = TALLEST_IN_CELLS * comb[0].pitch if comb else TALLEST_LINE * longer_side
    return LINE / max(min(box.height, tallest), TALLEST_LINE * longer_side / 6)


def value_in(space: Space, shape: Variable, comb: Sequence[CellRun] = ()) -> Value:
    """With no name. It has a box, in the cut, only where that is less than the space."""
    ink = all_pen_ink(space)
    readings = _readings(ink, shape, comb)
    if not ink.written and not ink.doubt:
        return _empty(shape)
    if ink.doubt in ("", IS_FAINT) and _is_only_print(ink, readings, shape, comb):
        return _empty(shape)
    text, *others = readings.texts or ("",)
    typed = interpret(shape, text)
    reason = _reason(ink, readings, shape, comb)
    confidence = round(readings.share if reason == HANDWRITTEN else min(readings.share, MOST_IN_DOUBT), 4)
    value = typed.value if typed else ""
    box = None if comb or ink.doubt else _used_part(space.box, ink)
    return Value("", shape.kind, text, text, value, Status.REVIEW, confidence, reason, box, tuple(others))


def _used_part(line: Box, ink: PenInk) -> Box:
    """A crop of a long line would show its few digits too small."""
    used = (ink.box or line).padded(LINE / 2, LINE / 4)
    return Box(max(used.x0, line.x0), max(used.y0, line.y0), min(used.x1, line.x1), min(used.y1, line.y1))


def _empty(shape: Variable) -> Value:
    return Value("", shape.kind, "", "", "", Status.OK, EMPTY)


def _readings(ink: PenInk, shape: Variable, comb: Sequence[CellRun]) -> Readings:
    if not ink.written:
        return Readings()
    return read_words(ink, in_comb=bool(comb)) if shape.kind == "text" else read_characters(ink, shape, comb)


def _is_only_print(ink: PenInk, readings: Readings, shape: Variable, comb: Sequence[CellRun]) -> bool:
    """The slashes on the line for a date, or a pale DD MM YYYY in its cells."""
    if shape.kind not in ("date", "time") or ink.box is None:
        return False
    if not comb and "//" in readings.texts and len(readings.texts[0]) == 2:
        return ink.box.width > 2 * ink.box.height
    guess = read_words(ink, in_comb=bool(comb)) if ink.doubt == IS_FAINT else Readings()
    return guess.is_clear and not guess.texts[0].strip(PRINTED_HINTS)


def _reason(ink: PenInk, readings: Readings, shape: Variable, comb: Sequence[CellRun]) -> str:
    if ink.doubt:
        return handwritten_and(ink.doubt)
    if shape.kind == "text":
        return WORDS
    if not readings.texts:
        return UNCLEAR
    if not (text := readings.texts[0]):
        return handwritten_and(ONLY_FILLERS)
    if (typed := interpret(shape, text)) is None:
        return handwritten_and(f"“{text}” is not {described(shape)}")
    if typed.problem:
        return f"{HANDWRITTEN}; {typed.problem}"
    if len(comb) == 1 and len(true_runs(np.array([cell is not None for cell in ink.cells]))) > 1:
        return handwritten_and(HAS_GAP)
    return HANDWRITTEN if readings.is_clear else UNCLEAR
