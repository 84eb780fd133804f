"""Boxes that are characters of a page's text, such as ☐ and ☒. They need no sample, so the text may flow."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import regex
from rapidfuzz import fuzz

from scanward.extraction.marks.answers import TWO_MARKS
from scanward.extraction.matching.matcher import Match
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.extraction.values import OptionInk, Status, Value
from scanward.ocr.rereading import Rereader, UncheckedError
from scanward.odl.marks import answer_text
from scanward.odl.resolve import Placed, resolved, walk
from scanward.odl.tree import Constant, Marks, Template
from scanward.page import Box, Page

_EMPTY = r"[☐□❏❐❑❒◻▢○◯⚪❍]|\[ ?_?\]|\( ?\)"
_MARKED = r"[☒☑⊠⌧✅■◼▣●◉⦿⚫⊙🔘]|\[ ?[xX✓✔✗✘*•] ?\]|\( ?[xX✓✔✗✘*•] ?\)"
_BOX = regex.compile(f"(?P<empty>{_EMPTY})|{_MARKED}")
_WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+")
_ASKING = (":", "?")
SAME_NAME = 85
SURE, IN_DOUBT = 0.999, 0.5
# In heights of a line: how far under its label a question's first box may stand, and each box under the one before.
FURTHEST_DOWN = 4
NOT_TYPED = "its boxes are not plain type, and in a picture ☐ and ☒ look much alike"


@dataclass(frozen=True, slots=True)
class TypedBox:
    """A box in the text, with the words on its line up to the boxes before and after it."""

    span: Span
    marked: bool
    before: str
    after: str


def boxes_in(text: PageText) -> list[TypedBox]:
    """In reading order."""
    return [box for row in text.rows for box in _boxes_on(row)]


def typed_marks(template: Template, found: Match, rereader: Rereader | None) -> dict[str, Value]:
    """The questions whose boxes are all in the text."""
    boxes = boxes_in(found.page_text)
    placed = list(walk(resolved(template))) if boxes else []
    values = {}
    for each in placed:
        if isinstance(marks := each.item.shape, Marks):
            zone = found.registration.to_page(each.item.zone) if each.item.zone else None
            labelled, label = _label_of(each, placed, found)
            own = None if labelled and label is None else _own_boxes(marks, boxes, label, zone)
            if own:
                typed = all(_is_only_type(box.span.box, found.page_text.page, rereader) for box in own)
                values[each.path] = _value(each.path, marks, own, label, typed=typed)
    return values


def _is_only_type(box: Box, page: Page, rereader: Rereader | None) -> bool:
    """On a scan a reader has only guessed at a box, and in a PDF a mark may be drawn over it."""
    with suppress(UncheckedError):
        return page.plain or (page.reader == "pdf" and rereader is not None and rereader.holds_only_type(box))
    return False


def _boxes_on(row: Row) -> Iterator[TypedBox]:
    found = list(_BOX.finditer(row.text))
    for at, each in enumerate(found):
        start = found[at - 1].end() if at else 0
        end = found[at + 1].start() if at + 1 < len(found) else len(row.text)
        before, after = row.text[start : each.start()], row.text[each.end() : end]
        yield TypedBox(Span(row, *each.span()), not each["empty"], before.strip(), after.strip())


def _label_of(question: Placed, placed: Sequence[Placed], found: Match) -> tuple[bool, Span | None]:
    """Whether fixed text comes right before it in the template, and where the page has that."""
    address = (*question.address[:-1], question.address[-1] - 1)
    label = next((each.item for each in placed if each.address == address), None)
    if label is None or not isinstance(label.shape, Constant):
        return False, None
    earlier = sum(each.item == label and each.address < address for each in placed)
    claims = [claim for claim in found.claims if claim.item == label]
    return True, claims[earlier].span if earlier < len(claims) else None


def _own_boxes(marks: Marks, boxes: Sequence[TypedBox], label: Span | None, zone: Box | None) -> list[TypedBox]:
    """One for each option, or none."""
    if label is None:
        inside = [box for box in boxes if zone is None or zone.contains(box.span.box.cx, box.span.box.cy)]
        if marks.kind == "box":
            return inside if len(inside) == 1 else []
        runs = (inside[at : at + len(marks.options)] for at in range(len(inside)))
        named = [own for run in runs if (own := _by_name(marks, run))]
        return named[0] if len(named) == 1 else []
    if marks.kind == "box":
        return _lone_box(boxes, label)
    later = [box for box in boxes if (box.span.row.number, box.span.start) >= (label.row.number, label.end)]
    in_zone = [box for box in later if zone and box.span.box.x_overlap(zone) > 0]
    for run in (each[: len(marks.options)] for each in (later, in_zone)):
        if _follows(run, label) and (own := _by_name(marks, run)):
            return own
    # In a grid the names stand over the columns.
    on_its_line = [box for box in later if box.span.row is label.row]
    bare = len(on_its_line) == len(marks.options) and not any(folded(box.after) for box in on_its_line)
    return on_its_line if bare else []


def _lone_box(boxes: Sequence[TypedBox], label: Span) -> list[TypedBox]:
    """Of a box on each side of the label, the ends of the line say which is its own. Empty if they do not."""
    line = [box for box in boxes if box.span.row is label.row]
    text = label.row.text
    left = [box for box in line if box.span.end <= label.start and not folded(text[box.span.end : label.start])]
    right = [box for box in line if box.span.start >= label.end and not folded(text[label.end : box.span.start])]
    if not left or not right:
        return left[-1:] or right[:1]
    opening, closing = line[0].before, line[-1].after
    if not folded(closing):
        return right[:1] if folded(opening) else []
    # With words at both ends, boxes lead only under a heading, as in `History: ☐ Smoker ☒ Drinker ☐ Neither`.
    label_asks = text[label.start : right[0].span.start].rstrip().endswith(_ASKING)
    is_headed = opening.endswith(_ASKING) and not label_asks
    return left[-1:] if is_headed or not any(map(str.isalpha, opening)) else []


def _follows(run: Sequence[TypedBox], label: Span) -> bool:
    levels = [label.row.level, *(box.span.row.level for box in run)]
    return all(b - a <= FURTHEST_DOWN * label.row.height for a, b in pairwise(levels))


def _by_name(marks: Marks, run: Sequence[TypedBox]) -> list[TypedBox]:
    """In the template's order, if each box has one of the names after it, or else each has one before it.

    Empty where both hold, as in `No ☒ Yes ☐ No. per day`.
    """
    names = [_key(option.name) for option in marks.options]
    after = [_name_among(_beginnings(box.after), names) for box in run]
    before = [_name_among(_endings(box.before), names) for box in run]
    orders = {tuple(named) for named in (after, before) if sorted(named) == list(range(len(names)))}
    if len(orders) != 1:
        return []
    (named,) = orders
    return [run[named.index(at)] for at in range(len(names))]


def _key(text: str) -> str:
    return folded(text) or text


def _beginnings(text: str) -> list[str]:
    """Of whole words, since `MRN` does not name the option `M`."""
    return [_key(text[: word.end()]) for word in _WORD.finditer(text)] or text.split()[:1]


def _endings(text: str) -> list[str]:
    return [_key(text[word.start() :]) for word in _WORD.finditer(text)] or text.split()[-1:]


def _name_among(texts: Sequence[str], names: Sequence[str]) -> int:
    """The number of the name that one of the texts spells: the longest, such as `No pain` before `No`. -1 for none."""
    alike = [at for at, name in enumerate(names) if any(fuzz.ratio(name, text) >= SAME_NAME for text in texts)]
    exact = [at for at in alike if names[at] in texts]
    return max(exact or alike, key=lambda at: (len(names[at]), at), default=-1)


def _value(path: str, marks: Marks, own: Sequence[TypedBox], label: Span | None, *, typed: bool) -> Value:
    marked = [at for at, box in enumerate(own) if box.marked]
    text, too_many = answer_text(marks, marked), marks.kind == "one" and len(marked) > 1
    reason = "" if typed else NOT_TYPED
    if too_many:
        reason = TWO_MARKS
    spans = [Span(box.span.row, box.span.start, box.span.row.cell_end(box.span.start)) for box in own]
    whole = Box.around(span.box for span in (*spans, *filter(None, [label])))
    status, confidence = (Status.REVIEW, IN_DOUBT) if reason else (Status.OK, SURE)
    options = tuple(OptionInk(box.span.box) for box in own)
    return Value(
        path, "choice", text, text, "" if too_many else text, status, confidence, reason, whole, options=options
    )
