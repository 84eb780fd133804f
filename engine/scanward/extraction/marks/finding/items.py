"""The ODL for the questions in a drawn box."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from statistics import median

from scanward.extraction.learning.inference import name_for
from scanward.extraction.marks.finding.frames import FAR_BEYOND, BoxInk
from scanward.extraction.marks.finding.options import FoundOption, around, rows_of
from scanward.extraction.marks.finding.phrases import SURE, Phrase, is_level, phrases_of
from scanward.extraction.marks.finding.printed import printed_options
from scanward.extraction.marks.finding.questions import Arrangement, Direction, FoundQuestion
from scanward.extraction.marks.typed import boxes_in
from scanward.extraction.page_text import PageText
from scanward.ocr.image import Image
from scanward.odl.marks import MOST_OPTIONS, YES
from scanward.odl.tree import Constant, Item, Marks, MarksKind, Option, Struct, Zone
from scanward.page import Box, Page

USUAL_LINE = 0.014
"""Of the page's shorter side, where no word gives the height of a line."""
# In heights of a line: the print that is looked at round the box, and the largest box that is one option as drawn.
BESIDE, ABOVE, ONE_OPTION = 45, 12, 4
NEAREST_WORDS, LABEL_LETTERS = 15, 8
_SEVERAL = re.compile(r"\b(all that|any that|all which|one or more|plusieurs|mehrfach\w*|meerdere)\b", re.IGNORECASE)
_SMALL_WORDS = re.compile(
    r"\b(a|an|the|is|are|was|were|do|does|did|have|has|had|you|your|how|what|of|or|in|to|please|tick|all that apply)\b",
    re.IGNORECASE,
)


def questions_in(page: Page, image: Image | None, box: Box, direction: Direction = "") -> list[FoundQuestion]:
    """With a `direction`, the author has said that there are options, so less is needed to take them for such."""
    line = _line_height(page, box)
    options = typed_options(page, box) or _drawn_options(page, image, box, line, asked_for=bool(direction))
    if not options:
        return []
    words = [word for word in page.words if box.padded(BESIDE * line, ABOVE * line).shared_area(word.box)]
    phrases = phrases_of(words, [each.box for each in options], line)
    found = Arrangement(options, phrases, line).questions(direction)
    return [each for each in found if len(each.options) <= MOST_OPTIONS]


def _line_height(page: Page, box: Box) -> float:
    """Of the words nearest to the box. What a reader made of the options themselves is short, or unsure."""
    words = [word.box for word in page.words if len(word.text) > 3 and word.confidence > SURE]
    nearest = sorted(words, key=lambda word: max(-word.y_overlap(box), 0) + max(-word.x_overlap(box), 0) / 4)
    heights = [word.height for word in nearest[:NEAREST_WORDS]]
    return median(heights) if heights else USUAL_LINE * min(page.width, page.height)


def typed_options(page: Page, box: Box) -> list[FoundOption]:
    """Characters such as ☐, on a page that has no picture."""
    boxes = boxes_in(PageText(page)) if page.plain else []
    inside = (each for each in boxes if box.contains(each.span.box.cx, each.span.box.cy))
    return [FoundOption(each.span.box, marked=each.marked) for each in inside]


def _drawn_options(page: Page, image: Image | None, box: Box, line: float, *, asked_for: bool) -> list[FoundOption]:
    if image is None or not box.shared_area(Box(0, 0, image.shape[1], image.shape[0])):
        return []
    drawing = BoxInk(image, box, line)
    frames, printed = drawing.frames(page.words), printed_options(page.words, drawing, box, line, asked_for=False)
    is_small = box.height < ONE_OPTION * line
    if is_small and not frames and not printed:  # All of its boxes may be marked.
        frames = BoxInk(image, box, line, FAR_BEYOND).frames(page.words)
    found = _together(frames if len(frames) > 1 or is_small or asked_for else [], printed, line)
    if found or not asked_for:
        return found
    worded = [word.box for word in page.words if len(word.text) > 1]
    cells = [each for each in drawing.cells() if not any(each.box.contains(word.cx, word.cy) for word in worded)]
    if len(cells) > 1:
        return cells
    if max(box.width, box.height) < ONE_OPTION * line:
        return [FoundOption(box)]
    return printed_options(page.words, drawing, box, line, asked_for=True)


def _together(frames: list[FoundOption], printed: list[FoundOption], line: float) -> list[FoundOption]:
    """Print is no option where it labels frames, beside them or over their columns."""
    # A neat ring looks like a bubble, but only some of the options have one.
    rings = [frame for frame in frames if any(frame.box.contains(each.box.cx, each.box.cy) for each in printed)]
    if len(rings) < len(printed) and 2 * len(rings) >= len(frames):
        return printed

    def labels_frames(row: Sequence[FoundOption]) -> bool:
        near = [frame.box for frame in frames if around(row).y_overlap(frame.box) > -ONE_OPTION * line]
        heading = sum(any(each.box.x_overlap(frame) > 0 for frame in near) for each in row)
        return 2 * heading > len(row) or any(around(row).y_overlap(frame) > 0 for frame in near)

    return frames + [each for row in rows_of(printed) if not labels_frames(row) for each in row]


def items_for(
    questions: Sequence[FoundQuestion], to_zone: Callable[[Box], Zone] | None, taken_names: Collection[str]
) -> list[Item]:
    """With no `to_zone` the boxes are typed, and each question is found by its wording."""
    taken, items = set(taken_names), []
    for question in questions:
        name = _name_of(question, taken)
        taken.add(name)
        item = Item(_marks(question, to_zone), name)
        if to_zone:
            margin = min(each.box.height for each in question.options) / 3
            items.append(replace(item, zone=to_zone(question.area.padded(margin, margin))))
        else:
            label = [Item(Constant(question.wording.text))] if question.wording else []
            items.append(Item(Struct((*label, item))))
    return items


def labels_for(questions: Sequence[FoundQuestion], to_zone: Callable[[Box], Zone]) -> Iterator[Item]:
    """The wording of the first and the last, which tells the form from another with its boxes in the same places."""
    wordings = list(dict.fromkeys(each.wording for each in questions if each.wording and _is_label(each.wording)))
    for wording in dict.fromkeys(wordings[:1] + wordings[-1:]):
        yield Item(Constant(wording.text), at=to_zone(wording.box))


def _is_label(wording: Phrase) -> bool:
    is_one_line = all(is_level(wording.words[0].box, word.box) for word in wording.words)
    return wording.is_sure and is_one_line and sum(map(str.isalpha, wording.text)) >= LABEL_LETTERS


def _name_of(question: FoundQuestion, taken: Collection[str]) -> str:
    if question.number and not question.column:
        return name_for(f"q{question.number}", taken, "question")
    text = question.wording.text if question.wording else ""
    words = re.findall(r"\w+", _SMALL_WORDS.sub(" ", re.sub(r"\(.*?\)", " ", text))) or re.findall(r"\w+", text)
    return name_for(" ".join(words), taken, "question", heading=question.column)


def _marks(question: FoundQuestion, to_zone: Callable[[Box], Zone] | None) -> Marks:
    places = [to_zone(each.box) if to_zone else None for each in question.options]
    if not question.names:
        return Marks("box", (Option(YES, places[0]),))
    scores = [_score(name) for name in question.names]
    is_scale = None not in scores
    says_several = question.wording is not None and _SEVERAL.search(question.wording.text)
    is_list = len(rows_of(question.options)) > 1 and not question.column
    several = says_several or (is_list and sum(each.marked for each in question.options) > 1)
    kind: MarksKind = "any" if several else "one"
    options = zip(question.names, places, scores, strict=True)
    return Marks(kind, tuple(Option(name, place, score if is_scale else None) for name, place, score in options))


def _score(name: str) -> int | None:
    """An option that is called 2, or `Often (2)`, counts 2."""
    found = re.fullmatch(r"([-+]?\d{1,2})(?: [^\W\d].*)?|.*[^\W\d] \(?(\d{1,2})\)?", name)
    return int(found[1] or found[2]) if found else None
