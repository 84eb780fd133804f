"""A handwritten field from a box round its space: named after the print beside it, and typed by what is written."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.handwriting.fields import space_in, value_in
from scanward.extraction.handwriting.finding import FoundSpace, find_space
from scanward.extraction.handwriting.pen_ink import pen_ink
from scanward.extraction.handwriting.readings import read_words
from scanward.extraction.handwriting.spaces import Space
from scanward.extraction.learning.inference import LONGEST_QUANTITY, date_order, name_for
from scanward.extraction.pen.page import cut_from
from scanward.ocr.image import Image
from scanward.odl.tree import CellRun, Item, Variable
from scanward.page import Box, Page, Word

# In heights of a word: how far a label may be before its space, and above it; and the widest gap within a label.
BEFORE, ABOVE, WORD_GAP = 12, 3, 1.5
# The share of a rough box's height that a comb has if it is all that is meant.
OWN_HEIGHT = 0.5
# How much the tops and the feet of printed digits differ, together, as a share of their height.
EVEN_PRINT = 0.12
SURE_WORD = 0.8
DATE_RUNS = ((2, 2, 2), (2, 2, 4), (4, 2, 2))
_WORD = re.compile(r"[^\W\d_]{3}|[^\W\d_]{2}\W*$")
_LABEL_END = re.compile(r".*[:#?=]")
_DATE_LABEL = re.compile(r"(?<![a-z])(date|datum|fecha|dob|born|birth)(?![a-z])")
_TIME_LABEL = re.compile(r"(?<![a-z])(time|heure|tijd|uhrzeit|hora)(?![a-z])")
_WORDS_LABEL = re.compile(r"name|naam|nom(?![a-z])|nombre|comment|remark|note|address|reason|other|specify|initials")
_NUMBER_LABEL = re.compile(r"#|(?<![a-z])(no|nr|number|age|total|score|count|many)(?![a-z])")
_DIGITS = r"\d+"


def handwritten_field(page: Page, image: Image, rough: Box, taken: Collection[str]) -> tuple[Item, Box]:
    """The field, still without its zone, and the space on the upright page that is to be that."""
    space = find_space(image, rough)
    if not space.cells:
        space = FoundSpace(_clear_of_print(space.box, page.words))
    label, unit = _label(space.box, page.words), _unit(space.box, page.words)
    name = name_for(label, taken, "value", unit)
    shape = _shape(image, space, label.casefold(), unit)
    unit = unit if shape.kind in ("int", "float") else ""
    return Item(shape, name, unit=unit, handwritten=True, cells=space.cells), space.box


def is_filled_comb(image: Image, rough: Box) -> bool:
    """Whether the box is round a comb with digits in it that a hand has written. Print is all of one height."""
    found = find_space(image, rough)
    if not found.cells or found.box.height < OWN_HEIGHT * rough.height:
        return False
    ink = pen_ink(_space(image, found))
    digits = [each for each in "".join(read_words(ink, in_comb=True).texts) if each.isdecimal()]
    # A slash in a tick box reads as 1, and a ring as 0.
    if 2 * len(digits) < len(ink.written) or set(digits) <= set("01"):
        return False
    edges = np.array([(each.box.y0, each.box.y1) for each in ink.written])
    return bool(np.ptp(edges, axis=0).sum() > EVEN_PRINT * np.median(edges[:, 1] - edges[:, 0]))


def _space(image: Image, found: FoundSpace) -> Space:
    return space_in(found.box, found.cells, image.shape, lambda box, scale: cut_from(image, np.eye(3), box, scale))


def _on_its_line(box: Box, words: Sequence[Word]) -> list[Word]:
    return sorted((word for word in words if box.y_overlap(word.box) > word.box.height / 2), key=lambda w: w.box.x0)


def _clear_of_print(box: Box, words: Sequence[Word]) -> Box:
    """Without a label or a unit that was taken in, and without the words that the box only touches."""
    for word in sorted(words, key=lambda word: word.box.x0):
        own, smaller = word.box, box
        if not box.shared_area(own):
            continue
        if not box.y0 < own.cy < box.y1:
            smaller = replace(box, y0=own.y1) if own.cy < box.cy else replace(box, y1=own.y0)
        elif own.cx < box.x0 or _LABEL_END.fullmatch(word.text):
            smaller = replace(box, x0=own.x1 + own.height / 4)
        elif own.cx > box.x1 or (len(word.text) > 1 and is_unmistakable_unit(word.text) and own.x0 > box.cx):
            smaller = replace(box, x1=own.x0 - own.height / 4)
        if smaller.width > own.height and smaller.height > box.height / 2:
            box = smaller
    return box


def _label(box: Box, words: Sequence[Word]) -> str:
    """The phrase before the space or the one above it, whichever is nearer for its kind."""
    lettered = [word for word in words if _WORD.search(word.text) and word.confidence > SURE_WORD]
    before = [word for word in _on_its_line(box, lettered) if word.box.cx < box.x0]
    above = [word for word in lettered if word.box.cy < box.y0 and word.box.x_overlap(box) > 0]
    options = [((box.x0 - word.box.x1) / word.box.height / BEFORE, word) for word in before]
    options += [(_cost_above(word.box, box), word) for word in above]
    if not options:
        return ""
    _, nearest = min(options, key=lambda option: option[0])
    phrase, end = [nearest], box.x1 if nearest in above else box.x0
    line = [word for word in _on_its_line(nearest.box, words) if not box.contains(word.box.cx, word.box.cy)]
    for word in reversed([word for word in line if word.box.x0 < nearest.box.x0]):
        if phrase[0].box.x0 - word.box.x1 < WORD_GAP * nearest.box.height:
            phrase.insert(0, word)
    for word in (word for word in line if word.box.x0 > nearest.box.x0 and word.box.cx < end):
        if word.box.x0 - phrase[-1].box.x1 < WORD_GAP * nearest.box.height:
            phrase.append(word)
    return re.sub(r"^\W*\d+[.)]\s*", "", " ".join(word.text for word in phrase))


def _cost_above(word: Box, box: Box) -> float:
    """A heading stands right over the middle of its space. Other print above is likelier to be the line before."""
    gap = max(box.y0 - word.y1, 0) / word.height
    is_heading = gap < WORD_GAP and abs(word.cx - box.cx) < word.height
    return gap / BEFORE if is_heading else (1 + gap / ABOVE) / 2


def _unit(box: Box, words: Sequence[Word]) -> str:
    after = next((word for word in _on_its_line(box, words) if word.box.cx > box.x1), None)
    is_near = after is not None and after.box.x0 - box.x1 < 2 * WORD_GAP * after.box.height
    return after.text if after and is_near and is_unmistakable_unit(after.text) else ""


def _shape(image: Image, found: FoundSpace, label: str, unit: str) -> Variable:
    """By the comb, else by the writing, else by the label."""
    space = _space(image, found)
    counts = tuple(run.count for run in found.cells)
    guess = "".join(read_words(pen_ink(space), in_comb=bool(counts)).texts)
    is_worded = 2 * sum(each.isalpha() and each not in "xXoOlIZSg" for each in guess) >= max(len(guess), 1)
    if counts in DATE_RUNS or _DATE_LABEL.search(label) or (not counts and re.search(r"\d[./-].+[./-] ?\d", guess)):
        written = value_in(space, Variable("date"), found.cells).text
        return Variable("date", order="ymd" if counts[:1] == (4,) and len(counts) > 1 else date_order([written]))
    if is_worded or _WORDS_LABEL.search(label):
        return Variable("text")
    if _TIME_LABEL.search(label) and not unit:
        return Variable("time")
    if _has_decimals(guess, found.cells, unit):
        return Variable("float")
    if sum(counts) > LONGEST_QUANTITY:
        return Variable("pattern", pattern=_DIGITS)
    return Variable("int" if guess or counts or unit or _NUMBER_LABEL.search(label) else "text")


def _has_decimals(guess: str, cells: Sequence[CellRun], unit: str) -> bool:
    if cells:
        return len(cells) == 2 and cells[0].count > 1 and bool(unit)
    return bool(re.search(r"\d ?[.,] ?\d", guess) or (unit and not guess))
