"""What the pen did at each option, measured. A stroke that reaches several options counts for its own."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from scanward.extraction.marks.added import AddedInk
from scanward.extraction.marks.ink import length_of, spread, surrounding, widened
from scanward.extraction.marks.layout import MarksLayout, OptionPlace
from scanward.ocr.image import Mask
from scanward.ocr.masks import pieces, window
from scanward.page import Box

# What makes a mark: a stroke's length in sizes of a mark, a share of the directions round the option, and of its room.
MARK_STROKE, MARK_RING, MARK_FILL = 0.6, 0.68, 0.36
OPEN_RING = 0.45
"""A stroke that only passes by takes this many of the directions."""
# In sizes of a mark: the gaps that are bridged in a stroke, an option's margin, and how far off a ring runs.
GAP, MARGIN, RING_GAP = 0.14, 0.08, 1.4
BY, RING_BY = 0.8, 1.0
"""In sizes of a mark: how far a mark, and a ring, usually reach beyond its option."""
SPILL = 0.45
"""A stroke that gives an option less than this share of what it gives another has only run into it."""
FEWEST_TWINS = 3
UNEXPLAINED = 0.65
"""An option that is fuller with no stroke to show for it has thick print, or a mark that is lost in that."""
# Shares of an option that are inked, where it may have been shaded in, and where it is solid.
SHADED, SOLID = 0.66, 0.85
MOST_THICKENING = 0.2
"""Of its room: how much fuller an empty option may be than the blank form's."""
# In sizes of a mark: one straight stroke through an option, the least that is a mark by itself, and the most.
ONE_STROKE, STRAY, SPRAWLING = 1.6, 0.8, 5.0
LEAST_ACROSS = 0.9
"""In sizes of a mark: a short stroke that spans less may be only where the pen rested."""
RADIO_DOT = 0.16
"""In squares of a mark's size: the ink of the dot in a radio button."""
AS_MUCH = 0.85
"""A stroke that gives an option this share of what it gives another may be meant for both."""
FLAT = 0.3
"""The height of a level line, as a share of its width."""
CROSSED_PRINT = 0.15
"""The darkness of print in which a stroke is lost, and goes on beyond."""
RIM = 0.3
"""In sizes of a mark: the part of an option that is not its middle."""
AS_NEAR = 2.0
"""A mark is between two options where the second is less than this many times as far from it."""


@dataclass(frozen=True, slots=True)
class MarkEvidence:
    """The pen's work at one option. `stroke`, `ring` and `fill` are each 1 for the least that is surely a mark.

    `darkness` is that of its ink, `amount` the area of all of it in squares of a mark's size, and `overhang` how much
    larger it is than the option. `printed` is the share of the option's own print that was found.

    A mark is `shared` where its stroke may be another option's, `astray` where it lies between two, `sprawling` where
    it is far too large, `solid` where it fills the option, and `flat` where it is a level line. Another option's
    stroke may also run on `beside` this one.
    """

    stroke: float = 0.0
    ring: float = 0.0
    fill: float = 0.0
    darkness: float = 0.0
    amount: float = 0.0
    printed: float = 1.0
    overhang: float = 0.0
    beside: bool = False
    astray: bool = False
    solid: bool = False
    shared: bool = False
    sprawling: bool = False
    flat: bool = False

    @property
    def extent(self) -> float:
        return max(self.stroke, self.ring, self.fill)


@dataclass(frozen=True, slots=True)
class Stray:
    """A stroke as large as a mark that marks no option."""

    box: Box
    darkness: float


@dataclass(frozen=True, slots=True)
class _Touch:
    """What one connected stroke gives one option."""

    stroke: float
    ring: float
    is_central: bool = False

    @property
    def extent(self) -> float:
        return max(self.stroke, self.ring)


class PenStrokes:
    """The pen's ink on a page, in connected strokes, shared out among the options."""

    def __init__(self, added: AddedInk, layout: MarksLayout) -> None:
        self._added, self._layout = added, layout
        self._size = min(place.size for place in layout.places)
        self._gap = max(round(GAP * self._size), 1)
        # A stroke goes on across print.
        joined = widened(added.pen, self._gap) | (widened(added.pen, 2 * self._gap) & (added.form > CROSSED_PRINT))
        numbers, self._boxes = pieces(joined)
        self._numbers: NDArray[np.int32] = numbers * added.pen
        self._touches = [self._touching(place) for place in layout.places]
        # By the number of a stroke: the most that it gives any option, and that option's number.
        self._owner: dict[int, tuple[float, int]] = {}
        self._find_owners()
        for at, numbers_near in self._loose_by_option().items():
            self._add_broken_ring(at, numbers_near)
        self._find_owners()

    def evidence(self) -> list[MarkEvidence]:
        """For each option."""
        fills = [self._fill(place) for place in self._layout.places]
        by_name: dict[str, list[float]] = {}
        for place, fill in zip(self._layout.places, fills, strict=True):
            by_name.setdefault(place.name, []).append(fill)
        usual = {name: _thickening(own if len(own) > FEWEST_TWINS else fills) for name, own in by_name.items()}
        found = []
        for at, place in enumerate(self._layout.places):
            drawn, fill = self._strokes_at(at, place), max(fills[at] - usual[place.name], 0.0) / MARK_FILL
            if not drawn.amount and self._inked_share(place) <= SHADED:
                fill = UNEXPLAINED if fill > UNEXPLAINED else 0.0
            solid = self._inked_share(place) > SOLID
            found.append(replace(drawn, fill=fill, solid=solid, printed=self._printed(place), beside=self._beside(at)))
        return found

    def strays(self) -> list[Stray]:
        found = []
        for number, box in enumerate(self._boxes):
            is_mark = self._owner.get(number, (0.0, 0))[0] >= 1
            if number and not is_mark and max(box.width, box.height) - 2 * self._gap > STRAY * 0.7 * self._size:
                own = self._numbers[window(box)] == number
                if length_of(own) > STRAY * self._size:
                    darkness = _darkness(self._added.page[window(box)], own)
                    found.append(Stray(box.padded(-self._gap, -self._gap), darkness))
        return found

    def _find_owners(self) -> None:
        for at, touches in enumerate(self._touches):
            for number, touch in touches.items():
                self._owner[number] = max(self._owner.get(number, (0.0, at)), (touch.extent, at))

    def _loose_by_option(self) -> dict[int, list[int]]:
        """The strokes that are no other option's mark, by the option that each is nearest to."""
        corners = np.array([place.box.corners for place in self._layout.places])
        near: dict[int, list[int]] = {}
        for number, box in enumerate(self._boxes[1:], 1):
            best, owner = self._owner.get(number, (0.0, 0))
            middle = box.cx, box.cy
            outside = np.maximum(corners[:, :2] - middle, middle - corners[:, 2:])
            gaps = np.hypot(*np.maximum(outside, 0).T)
            nearest = owner if best >= 1 else int(gaps.argmin())
            if gaps[nearest] < RING_GAP * self._layout.places[nearest].size:
                near.setdefault(nearest, []).append(number)
        return near

    def _add_broken_ring(self, at: int, numbers: list[int]) -> None:
        """Pencil skips, and a ring is lost wherever it runs along print."""
        place, touches = self._layout.places[at], self._touches[at]
        rows, columns = window(place.reach)
        ring = _ring(np.isin(self._numbers[rows, columns], numbers), place.box.moved(-columns.start, -rows.start))
        if ring > max((touch.ring for touch in touches.values()), default=0.0):
            touches |= {number: replace(touches.get(number, _Touch(0, 0)), ring=ring) for number in numbers}

    def _touching(self, place: OptionPlace) -> dict[int, _Touch]:
        rows, columns = window(place.reach)
        near, box = self._numbers[rows, columns], place.box.moved(-columns.start, -rows.start)
        inside = near[window(box.padded(MARGIN * place.size, MARGIN * place.size))]
        middle, touches = near[window(box.padded(-RIM * place.size, -RIM * place.size))], {}
        for number in np.unique(near[near > 0]).tolist():
            stroke = length_of(inside == number) / place.size / MARK_STROKE
            ring = _ring(near == number, box) if self._boxes[number].contains(place.box.cx, place.box.cy) else 0.0
            if stroke or ring:
                touches[number] = _Touch(stroke, ring, bool((middle == number).any()))
        return touches

    def _strokes_at(self, at: int, place: OptionPlace) -> MarkEvidence:
        own = {number: touch for number, touch in self._touches[at].items() if not self._is_spill(number, touch)}
        inked = self._added.page[window(place.box)]
        if not own:
            return MarkEvidence(darkness=float(np.percentile(inked, 75)))
        main = max(own, key=lambda number: (own[number].extent, self._boxes[number].area))
        stroke, ring = sum(touch.stroke for touch in own.values()), own[main].ring
        mask = np.isin(self._numbers[window(place.reach)], list(own))
        whole = self._boxes[main].padded(-self._gap, -self._gap)
        across = Box.around(self._boxes[number] for number in own).padded(-self._gap, -self._gap)
        amount = float(mask[window(_near(place))].sum()) / place.size**2
        span = math.hypot(across.width, across.height) / place.size
        stroke = min(stroke, max(span / LEAST_ACROSS * max(stroke / 2, 1), amount / RADIO_DOT))
        best, owner = self._owner[main]
        is_lesser = stroke * MARK_STROKE < ONE_STROKE and (stroke < AS_MUCH * best or not own[main].is_central)
        is_slight = ring < 1 and (is_lesser or self._touches[owner][main].ring > self._touches[owner][main].stroke)
        beyond = max(whole.width - place.box.width, whole.height - place.box.height)
        is_joined = sum(main in touches and touches[main].extent >= 1 for touches in self._touches) > 1
        return MarkEvidence(
            stroke,
            ring,
            darkness=_darkness(self._added.page[window(place.reach)], mask),
            amount=amount,
            overhang=min(whole.width - place.box.width, whole.height - place.box.height) / place.size,
            astray=self._is_between(place, _in_row(mask, place) if is_joined else mask),
            shared=is_slight and is_joined,
            sprawling=ring < 1 and not is_joined and beyond > SPRAWLING * place.size,
            flat=whole.height < FLAT * min(whole.width, 1.5 * place.size),
        )

    def _is_between(self, place: OptionPlace, mark: Mask) -> bool:
        (rows, columns), (down, across) = window(place.reach), np.nonzero(mark)
        if not len(down):
            return False
        x, y = across.mean() + columns.start, down.mean() + rows.start
        if place.box.contains(x, y):
            return False
        distances = [math.hypot(each.box.cx - x, each.box.cy - y) for each in self._layout.places if each != place]
        return min(distances, default=math.inf) < AS_NEAR * math.hypot(place.box.cx - x, place.box.cy - y)

    def _is_spill(self, number: int, touch: _Touch) -> bool:
        best, owner = self._owner[number]
        if best < 1 or touch is self._touches[owner][number] or touch.ring >= 1:
            return False
        if touch.is_central and touch.extent >= 1:
            return False
        # The rim of a ring may run right through the next option.
        is_rim = self._touches[owner][number].ring >= 1 and not touch.is_central
        return touch.extent < min(SPILL * best, 1.5) or is_rim or touch.extent < 1

    def _beside(self, at: int) -> bool:
        """Whether there is enough for a mark hard by the option, in strokes that count for others."""
        place = self._layout.places[at]
        rows, columns = window(place.box.padded(BY * place.size, BY * place.size))
        near = self._numbers[rows, columns].copy()
        for number in np.unique(near[near > 0]).tolist():
            best, owner = self._owner.get(number, (0.0, at))
            touch, other = self._touches[owner].get(number), self._layout.places[owner]
            if touch is None or best < 1 or owner == at:
                near[near == number] = 0
            else:
                margin = (RING_BY if touch.ring >= 1 else BY) * other.size
                theirs = other.box.padded(margin, margin)
                if theirs.x1 > columns.start and theirs.y1 > rows.start:
                    near[window(theirs.moved(-columns.start, -rows.start))] = 0
        return length_of(near > 0) > ONE_STROKE * place.size

    def _fill(self, place: OptionPlace) -> float:
        """The share of the room in an option that is taken. It sees shading between letters, which is no stroke."""
        inside = window(place.box.padded(-MARGIN * place.size, -MARGIN * place.size))
        page, form = self._added.page[inside], self._added.form[inside]
        black = max(float(np.percentile(page, 90)), float(form.max()), 0.2)
        return float((page.mean() - form.mean()) / max(black - form.mean(), 0.3 * black))

    def _inked_share(self, place: OptionPlace) -> float:
        page = self._added.page[window(place.box.padded(-MARGIN * place.size, -MARGIN * place.size))]
        return float(page.mean() / max(np.percentile(page, 90), CROSSED_PRINT))

    def _printed(self, place: OptionPlace) -> float:
        form = self._added.form[window(place.box)]
        core = form > max(0.5 * form.max(), 0.1)
        seen = spread(self._added.page[window(place.box)], 2)
        return float((seen[core] > 0.3 * form[core]).mean()) if core.any() else 1.0


def _thickening(fills: list[float]) -> float:
    return float(np.clip(np.percentile(fills, 25), -MOST_THICKENING, MOST_THICKENING))


def _ring(stroke: Mask, option: Box) -> float:
    return max(surrounding(stroke, option) - OPEN_RING, 0) / (MARK_RING - OPEN_RING)


def _in_row(mask: Mask, place: OptionPlace) -> Mask:
    """Of a mask of the option's reach, the part that is level with the option."""
    level = np.zeros_like(mask)
    level[window(_near(place).padded(place.size, -place.size / 2))] = True
    return mask & level


def _near(place: OptionPlace) -> Box:
    """In the pixels of the option's reach: the option, and half a mark round it."""
    rows, columns = window(place.reach)
    return place.box.padded(place.size / 2, place.size / 2).moved(-columns.start, -rows.start)


def _darkness(page: NDArray[np.float32], stroke: Mask) -> float:
    return float(np.percentile(page[stroke], 75)) if stroke.any() else 0.0
