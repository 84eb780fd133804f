"""Where each form lies on a page that holds several, such as slips that were scanned together.

The page is cut along a white lane with a template's labels on each side, and each side is cut again.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from statistics import median

from scanward.extraction.page_text import PageText, folded
from scanward.extraction.registration.label_search import LabelSearch, label_weight
from scanward.odl.pen import printed_part
from scanward.odl.resolve import resolved
from scanward.odl.tree import Constant, Item, Struct, Template
from scanward.page import Box, Word

SHORTEST_LABEL = 2
GOOD_HIT = 1.0
# Shares of a template's labels: what may be lacking on a form, and what may be where there is print in its place.
MOST_LACKING, MOST_MISREAD = 0.1, 0.4
# With fewer labels than this, half of the other print must recur as well.
FEW_LABELS = 3
MOST_FORMS = 24
ACROSS, DOWN = 0, 1


@dataclass(frozen=True, slots=True)
class _Label:
    """A label that a template prints `times` over, and every place where the page shows it.

    `order` is its place among the template's labels. One that `opens` a form is the first, or that of the subject.
    """

    text: str
    times: int
    boxes: tuple[Box, ...]
    order: int
    opens: bool

    @property
    def weight(self) -> int:
        return label_weight(self.text)

    def within(self, area: Box) -> list[Box]:
        return [box for box in self.boxes if area.contains(box.cx, box.cy)]


@dataclass(frozen=True, slots=True)
class _Side:
    """An area with whole copies of one template, but for the `lacking` labels, which are that `share` of them."""

    area: Box
    labels: Sequence[_Label]
    lacking: Sequence[_Label]
    share: float

    @property
    def misfit(self) -> float:
        """The share of its labels that are lacking, or left over."""
        copies = _copies(self.labels, self.area)
        odd = (label for label in self.labels if len(label.within(self.area)) != copies * label.times)
        return sum(label.weight for label in odd) / sum(label.weight for label in self.labels)

    @property
    def boxes(self) -> list[Box]:
        return [box for label in self.labels for box in label.within(self.area)]


def form_areas(templates: Sequence[Template], page_text: PageText, search: LabelSearch) -> list[Box]:
    """In reading order; the whole page alone unless there is good evidence of more forms."""
    whole = Box(0, 0, page_text.page.width, page_text.page.height)
    known = [labels for template in templates if len(labels := _labels(template, search)) > 1]
    present = [labels for labels in known if _copies(labels, whole)]
    if sum(_copies(labels, whole) for labels in present) < 2:
        return [whole]
    areas = list(_parted(whole, present, page_text))
    return areas if len(areas) <= MOST_FORMS else [whole]


def _labels(template: Template, search: LabelSearch) -> list[_Label]:
    """Print that two labels could claim goes to the longer."""
    texts, opening = list[str](), {0}
    for item in _fixed_items(resolved(printed_part(template))):
        if item.role == "subject":
            opening.add(len(texts) - 1)
        elif isinstance(item.shape, Constant) and len(folded(item.shape.text)) >= SHORTEST_LABEL:
            texts.append(item.shape.text)
    keys = [folded(text) for text in texts]
    times, labels, taken = Counter(keys), [], 0
    for key, text in sorted({folded(text): text for text in texts}.items(), key=lambda pair: -len(pair[0])):
        spans = [hit.span for hit in search.hits(text) if hit.cost < GOOD_HIT and not hit.span.mask & taken]
        taken |= sum(span.mask for span in spans)
        order = keys.index(key)
        labels.append(_Label(key, times[key], tuple(span.box for span in spans), order, order in opening))
    return labels


def _fixed_items(item: Item) -> Iterator[Item]:
    """What every copy of the form prints: its labels and its subject."""
    if item.role == "subject" or (isinstance(item.shape, Constant) and (item.at or not item.optional)):
        yield item
    elif isinstance(item.shape, Struct) and not (item.repeated or item.optional):
        for child in item.shape.items:
            yield from _fixed_items(child)


def _copies(labels: Sequence[_Label], area: Box) -> int:
    """How many forms most of the labels speak for."""
    counts = sorted(len(label.within(area)) // label.times for label in labels for _ in range(label.weight))
    return counts[len(counts) // 2]


def _side(area: Box, known: Sequence[Sequence[_Label]]) -> _Side | None:
    sides = []
    for labels in known:
        copies = _copies(labels, area)
        lacking = [label for label in labels if len(label.within(area)) < copies * label.times]
        share = sum(label.weight for label in lacking) / sum(label.weight for label in labels)
        if copies and share <= MOST_MISREAD:
            sides.append(_Side(area, labels, lacking, share))
    return max(sides, key=lambda side: (1 - side.share) ** 2 * sum(each.weight for each in side.labels), default=None)


def _parted(area: Box, known: Sequence[Sequence[_Label]], page_text: PageText) -> Iterator[Box]:
    words = [word for row in page_text.rows for word in row.words if area.contains(word.box.cx, word.box.cy)]
    words = [word for word in words if folded(word.text)]
    hits = [box for labels in known for label in labels for box in label.within(area)]
    cuts = []
    for axis in (DOWN, ACROSS):
        for start, end in _lanes(hits, axis):
            first, second = (_side(half, known) for half in _halves(area, axis, (start + end) / 2))
            if first and second and _are_two_forms(first, second, words, page_text.line):
                disorder = sum(not _is_in_order(side, page_text.line) for side in (first, second))
                cuts.append(((round(first.misfit + second.misfit, 3), disorder), axis, first, second))
    for _, axis, first, second in sorted(cuts, key=lambda cut: cut[0]):
        if (edge := _edge(first, second, axis, words, page_text.line)) is not None:
            for half in _halves(area, axis, edge):
                yield from _parted(half, known, page_text)
            return
    yield area


def _halves(area: Box, axis: int, edge: float) -> tuple[Box, Box]:
    if axis == ACROSS:
        return replace(area, x1=edge), replace(area, x0=edge)
    return replace(area, y1=edge), replace(area, y0=edge)


def _extent(box: Box, axis: int) -> tuple[float, float]:
    """Down the page only the middle of a line counts, since the boxes of close lines overlap."""
    return (box.x0, box.x1) if axis == ACROSS else (box.cy - box.height / 4, box.cy + box.height / 4)


def _lanes(boxes: Sequence[Box], axis: int) -> Iterator[tuple[float, float]]:
    """The stretches along an axis that lie between boxes."""
    reached = -math.inf
    for (_, end), (start, _) in pairwise(sorted(_extent(box, axis) for box in boxes)):
        reached = max(reached, end)
        if start > reached:
            yield reached, start


def _offset(first: _Side, second: _Side) -> tuple[float, float]:
    """From a form on the first side to one on the second."""
    pairs = [
        (min(ones, key=_from_corner), min(others, key=_from_corner))
        for label in first.labels
        if (ones := label.within(first.area)) and (others := label.within(second.area))
    ]
    return median(b.x0 - a.x0 for a, b in pairs), median(b.cy - a.cy for a, b in pairs)


def _from_corner(box: Box) -> float:
    return box.x0 + box.y0


def _are_two_forms(first: _Side, second: _Side, words: Sequence[Word], line: float) -> bool:
    """A label may be misread on one form. If nothing stands in its place, both must still begin as forms do."""
    if first.labels is not second.labels:
        return max(first.share, second.share) <= MOST_LACKING
    x, y = _offset(first, second)
    labelled = [*first.boxes, *second.boxes]
    others = [word.box for word in words if not any(word.box.shared_area(box) for box in labelled)]
    for side, other, sign in ((first, second, -1), (second, first, 1)):
        absent = 0
        for label in side.lacking:
            places = [box.moved(sign * x, sign * y) for box in label.within(other.area)]
            places = [place for place in places if side.area.contains(place.cx, place.cy)]
            absent += label.weight * (not any(_is_at(box, place, line) for place in places for box in others))
        if absent > MOST_LACKING * sum(label.weight for label in side.labels):
            return len(first.labels) >= FEW_LABELS and _both_open(first, second, line)
    if len(first.labels) >= FEW_LABELS:
        return True
    wording = [word for word in words if word.text.isalpha() and word.box in others]
    return 4 * len(_twins(wording, x, y, line)) >= len(wording)


def _both_open(first: _Side, second: _Side, line: float) -> bool:
    """Whether each has the title or the subject, and neither has taken a line of the other."""
    shared = any(label.opens and label.within(first.area) and label.within(second.area) for label in first.labels)
    return shared and _is_in_order(first, line) and _is_in_order(second, line)


def _is_in_order(side: _Side, line: float) -> bool:
    found = (label.within(side.area) for label in sorted(side.labels, key=lambda label: label.order))
    tops = [min(box.cy for box in boxes) for boxes in found if boxes]
    return all(earlier < later + line / 2 for earlier, later in combinations(tops, 2))


def _is_at(box: Box, place: Box, line: float) -> bool:
    return abs(box.x0 - place.x0) < line and abs(box.cy - place.cy) < line / 2


def _twins(words: Sequence[Word], x: float, y: float, line: float) -> list[Box]:
    """The words that are printed again at that offset."""
    alike: dict[str, list[Box]] = {}
    for word in words:
        alike.setdefault(folded(word.text), []).append(word.box)
    return [a for boxes in alike.values() for a in boxes if any(_is_at(b, a.moved(x, y), line) for b in boxes)]


def _edge(first: _Side, second: _Side, axis: int, words: Sequence[Word], line: float) -> float | None:
    """The white lane between the forms. The second begins no further before its fixed print than the first does."""
    level = Box.around([*first.boxes, *second.boxes])
    boxes = [word.box for word in words if axis == DOWN or word.box.y_overlap(level) > 0]
    begins, next_begins = (min(_extent(box, axis)[0] for box in side.boxes) for side in (first, second))
    ends = max(_extent(box, axis)[1] for box in first.boxes)
    reach = math.inf if axis == DOWN else 0.0
    if first.labels is second.labels:
        offset = _offset(first, second)
        title = min((_extent(box, axis)[0] for box in _twins(words, *offset, line)), default=begins)
        if title < begins and title + offset[axis] > ends:
            begins, next_begins = title, min(next_begins, title + offset[axis] + line / 2)
        reach = begins - min(_extent(box, axis)[0] for box in boxes)
    lanes = [(start, end) for start, end in _lanes(boxes, axis) if start >= ends - line / 2 and start < next_begins]
    near = [(start, end) for start, end in lanes if next_begins - end <= reach + line]
    widest = max(reversed(near), key=lambda lane: round((lane[1] - lane[0]) / line, 1), default=None)
    return widest and sum(widest) / 2
