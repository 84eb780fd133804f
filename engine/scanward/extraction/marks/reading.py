"""Which options of each question are marked on a page."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from scanward.extraction.marks.added import added_to
from scanward.extraction.marks.answers import CLOSE, EMPTY, MarkedAnswer, MarkingStyle, answer_to
from scanward.extraction.marks.blank import blank_of
from scanward.extraction.marks.evidence import PenStrokes, Stray
from scanward.extraction.marks.ink import ink_of
from scanward.extraction.marks.layout import MarkQuestion, MarksLayout, layout_of
from scanward.extraction.pen.page import PenPage, cut_from
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.values import OptionInk, Status, Value
from scanward.ocr.image import Plane
from scanward.odl.marks import answer_text
from scanward.page import Box

SURE, IN_DOUBT = 0.995, 0.5
BLANKS_IN_MEMORY = 4


def read_marks(page: PenPage) -> dict[str, Value]:
    """By their paths. A question that lies off the picture, or among other print than the form's, is left out."""
    sample = page.fit.sample
    layout = layout_of(page.template, sample.width, sample.height)
    if layout is None:
        return {}
    added = added_to(_blank(sample, layout), ink_of(page.cut(layout.cut, layout.scale), layout.size), layout)
    strokes = PenStrokes(added, layout)
    evidence = strokes.evidence()
    style = MarkingStyle(evidence)
    strays = [each for each in strokes.strays() if style.strength_by_ink(each.darkness) >= EMPTY]
    values = {}
    for question in layout.questions:
        own = [layout.on_sample(layout.places[at].box.moved(*added.shifts[at])) for at in question.places]
        if page.shows(Box.around(own)):
            beside = list(_beside(question, layout, strays))
            answer = answer_to(question.marks, [evidence[at] for at in question.places], beside, style)
            whole, *options = page.all_on_page([layout.on_sample(question.area), *own], layout.cut)
            values[question.path] = _value(question, answer, whole, options)
    return values


@lru_cache(maxsize=BLANKS_IN_MEMORY)
def _blank(sample: RegistrationImage, layout: MarksLayout) -> Plane:
    return blank_of(ink_of(cut_from(sample.image, np.eye(3), layout.cut, layout.scale), layout.size), layout)


def _beside(question: MarkQuestion, layout: MarksLayout, strays: Sequence[Stray]) -> Iterator[tuple[int, float]]:
    places = [layout.places[at] for at in question.places]
    for stray in strays:
        (gap, _), nearest = min((_gap(stray.box, place.box), at) for at, place in enumerate(places))
        if question.area.contains(stray.box.cx, stray.box.cy):
            yield nearest, gap / places[nearest].size
        elif not gap:
            yield nearest, CLOSE


def _gap(stroke: Box, option: Box) -> tuple[float, float]:
    """Between their edges, and between their middles."""
    edges = stroke.gap_to(option)
    return edges, math.hypot(stroke.cx - option.cx, stroke.cy - option.cy)


def _value(question: MarkQuestion, answer: MarkedAnswer, whole: Box, options: Sequence[Box]) -> Value:
    marks = question.marks
    text = answer_text(marks, answer.marked)
    value = "" if marks.kind == "one" and len(answer.marked) > 1 else text
    status, confidence = (Status.REVIEW, IN_DOUBT) if answer.doubt else (Status.OK, SURE)
    inks = tuple(OptionInk(box, round(strength, 2)) for box, strength in zip(options, answer.strengths, strict=True))
    return Value(question.path, "choice", text, text, value, status, confidence, answer.doubt, whole, options=inks)
