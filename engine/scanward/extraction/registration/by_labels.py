"""Where a template's zones fall on a page. Zones follow the labels found, not the paper's edge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from scanward.extraction.page_text import PageText
from scanward.extraction.registration.label_search import LabelHit, LabelSearch, label_weight
from scanward.odl.tree import Constant, Item, Length, Struct, Union, Zone
from scanward.page import Box

Offset = tuple[float, float]
# Costs of a label's hit: the most for it to count, and how much dearer the next must be for it to be the only one.
GOOD_HIT_COST, CLEAR_LEAD = 1.2, 0.3
# In heights of a line: how far from its place a landmark may be seen, and still count as there.
ACROSS, DOWN = 1.5, 0.7
# A label this many lines wide shows the scale round it, if that differs from the page's by a share between these.
LONG_LABEL = 7
LEAST_STRETCH, MOST_STRETCH = 0.06, 0.6
# A landmark weighs the root of its letters. One of three can place a rough zone, one of five may have moved down the
# page, and one of ten anywhere.
TELLING, DISTINCT, UNMISTAKABLE = 1.5, 2, 3
# In looking for the nearest anchor, a distance across counts for this share of one down.
ACROSS_WEIGHT = 0.15
MOST_HYPOTHESES, MOST_HITS = 8, 12
# How far the scale that one label suggests may differ from the paper's, for the paper's to be tried or preferred.
TRY_PAPER, PREFER_PAPER = 0.25, 0.2
# A first guess at the scale may be off by this share. A landmark in its column but not on its line counts this much.
SCALE_SLACK, OFF_ITS_LINE = 0.06, 0.4
# In heights of a line: the shortest distances that show the scale across and down.
LONG_ACROSS, LONG_DOWN = 8, 4
# How far the scale down may differ from that across: with more than a FEW_LANDMARKS, and with only those.
FEW_LANDMARKS, MOST_DISTORTION, LEAST_DISTORTION = 3, 0.3, 0.04
ROUGH_SCALES = (1.0, 0.9, 1.1, 0.8, 1.25, 0.7, 1.4, 0.6, 1.65, 0.5, 2.0)


@dataclass(frozen=True, slots=True)
class Anchor:
    """A place on the scaled sample page, and how far its print has moved on this page."""

    box: Box
    offset: Offset
    stretch: float = 1.0

    def carried(self, box: Box) -> Box:
        x, y = self.box.cx, self.box.cy
        return box.moved(-x, -y).scaled(self.stretch).moved(x + self.offset[0], y + self.offset[1])

    def reversed(self) -> "Anchor":
        return Anchor(self.carried(self.box), (-self.offset[0], -self.offset[1]), 1 / self.stretch)


@dataclass(frozen=True, slots=True)
class _Landmark:
    """A label's place on the sample, and the places on this page where it may be."""

    box: Box
    hits: Sequence[LabelHit]
    weight: float


@dataclass(frozen=True)
class Registration:
    """A scale for the whole page, and anchors that shift the zones near them: a receipt stretches in its middle."""

    sample: tuple[float, float]
    character: float
    line: float
    scale: tuple[float, float]
    anchors: tuple[Anchor, ...] = ()

    def pixels(self, length: Length, axis: int) -> float:
        """A length on this page, across (axis 0) or down (1)."""
        by_print = {"\\s": self.character, "\\t": 4 * self.character, "\\n": self.line}
        by_paper = {"px": 1.0, "w": self.sample[0], "h": self.sample[1]}
        return length.amount * (by_print.get(length.unit) or by_paper[length.unit] * self.scale[axis])

    def scaled(self, zone: Zone) -> Box:
        return Box(self.pixels(zone.x0, 0), self.pixels(zone.y0, 1), self.pixels(zone.x1, 0), self.pixels(zone.y1, 1))

    def anchors_near(self, box: Box, count: int, *, without_own: bool = False) -> list[Anchor]:
        """Print on the same level moves together, so height counts for more."""
        anchors = [anchor for anchor in self.anchors if not (without_own and anchor.box == box)]

        def distance(anchor: Anchor) -> float:
            return abs(anchor.box.cy - box.cy) + ACROSS_WEIGHT * max(-anchor.box.x_overlap(box), 0)

        return sorted(anchors, key=distance)[:count]

    def carried(self, box: Box) -> Box:
        """A box of the scaled sample page, where the nearest anchor puts it."""
        return next((anchor.carried(box) for anchor in self.anchors_near(box, 1)), box)

    def to_page(self, zone: Zone) -> Box:
        return self.carried(self.scaled(zone))

    def to_zone(self, box: Box) -> Zone:
        """A box on this page, in whole pixels of the sample page."""
        edges = replace(self, anchors=tuple(anchor.reversed() for anchor in self.anchors)).carried(box).corners
        return Zone(*(Length(max(round(edge / self.scale[k % 2]), 0)) for k, edge in enumerate(edges)))

    def misplacement(self, expected: Box, seen: Box) -> tuple[float, float] | None:
        """How many lines across and down `seen` is from where the other landmarks put it; None if there are none."""
        places = (anchor.carried(expected) for anchor in self.anchors_near(expected, 3, without_own=True))
        misses = [(_across(place, seen) / self.line, abs(place.cy - seen.cy) / self.line) for place in places]
        return min(misses, key=sum, default=None)

    def anchor_at(self, expected: Box, seen: Box) -> Anchor:
        """In a photo the near end of the page is larger, which a long label shows by its own width."""
        stretch = seen.width / max(expected.width, 1.0)
        measurable = LEAST_STRETCH < abs(stretch - 1) < MOST_STRETCH and expected.width > LONG_LABEL * self.line
        return Anchor(expected, (seen.cx - expected.cx, seen.cy - expected.cy), stretch if measurable else 1.0)


def misplacement_cost(miss: tuple[float, float] | None) -> float:
    """Across and down, a slight miss is free and the cost of a far one is capped."""
    if miss is None:
        return 0.0
    across, down = max(miss[0] - 0.7, 0), max(miss[1] - 0.3, 0)
    return min(0.25 * across, 0.9) + min(0.4 * math.sqrt(down), 0.9)


def into(zone: Box, box: Box) -> Offset:
    """The least move of the zone that takes in the box."""
    return min(box.x0 - zone.x0, 0) or max(box.x1 - zone.x1, 0), min(box.cy - zone.y0, 0) or max(box.cy - zone.y1, 0)


def register(root: Item, sample: tuple[int, int] | None, page_text: PageText, search: LabelSearch) -> Registration:
    """From the template's landmarks, or failing those from the labels in its rough zones."""
    width, height = max(page_text.paper.width, 1), max(page_text.paper.height, 1)
    size = sample or (width, height)
    registration = Registration(size, page_text.character, page_text.line, (width / size[0], height / size[1]))
    if page_text.on_sample:
        return replace(registration, anchors=(Anchor(page_text.paper, (0.0, 0.0)),))
    unscaled = replace(registration, scale=(1.0, 1.0))
    exact, rough = [], []
    for item, text, zone in _constants(root, None):
        hits = [hit for hit in search.hits(text) if hit.cost < GOOD_HIT_COST]
        weight = label_weight(text) ** 0.5
        if item.at and hits and weight and unscaled.scaled(item.at).width > 0:
            exact.append(_Landmark(unscaled.scaled(item.at), hits, weight))
        elif zone and weight > TELLING and hits and _unique(hits):
            rough.append(_Landmark(registration.scaled(zone), hits, weight))
    if exact:
        return _by_landmarks(registration, exact)
    return _by_rough_zones(registration, rough, (page_text.paper.x0, page_text.paper.y0))


def _constants(item: Item, zone: Zone | None) -> Iterator[tuple[Item, str, Zone | None]]:
    if isinstance(item.shape, Constant):
        yield item, item.shape.text, item.zone or zone
    elif isinstance(item.shape, Struct | Union) and not item.repeated:
        for child in item.shape.items:
            yield from _constants(child, item.zone or zone)


def _unique(hits: Sequence[LabelHit]) -> bool:
    return len(hits) == 1 or hits[1].cost - hits[0].cost > CLEAR_LEAD


def _across(expected: Box, seen: Box) -> float:
    return min(abs(expected.x0 - seen.x0), abs(expected.x1 - seen.x1))


def _stretched(box: Box, scale: tuple[float, float]) -> Box:
    return Box(box.x0 * scale[0], box.y0 * scale[1], box.x1 * scale[0], box.y1 * scale[1])


def _by_landmarks(registration: Registration, landmarks: list[_Landmark]) -> Registration:
    """The widest labels each suggest a scale and a place; the suggestion that most others bear out wins."""
    landmarks = sorted(landmarks, key=lambda mark: (not _unique(mark.hits), mark.hits[0].edits, -mark.weight))
    seeds = [(mark, hit.span.box) for mark in landmarks for hit in mark.hits[:2]][:MOST_HYPOTHESES]
    trials = []
    for mark, seen in seeds:
        own = seen.width / mark.box.width
        paper = registration.scale[0]
        for scale in (own, paper) if abs(own / paper - 1) < TRY_PAPER else (own,):
            trials.append((*_support(landmarks, mark.box, seen, scale, registration.line), scale, mark, seen))
    _, pairs, scale, first, seen = max(trials, key=lambda trial: trial[0])
    registration = replace(registration, scale=_fitted(pairs, scale, registration))
    registration = _anchored(registration, _stretched(first.box, registration.scale), seen)
    for mark in (mark for mark in landmarks if mark is not first):
        box = _stretched(mark.box, registration.scale)
        misses = [(registration.misplacement(box, hit.span.box), hit) for hit in mark.hits[:MOST_HITS]]
        miss, best = min(misses, key=lambda pair: pair[1].cost + misplacement_cost(pair[0]))
        distinct = mark.weight > DISTINCT and not best.edits and _unique(mark.hits)
        near = miss and miss[0] < 3 * ACROSS and (miss[1] < DOWN or distinct)
        if near or (miss and distinct and mark.weight > UNMISTAKABLE):
            registration = _anchored(registration, box, best.span.box)
    return registration


def _anchored(registration: Registration, expected: Box, seen: Box) -> Registration:
    return replace(registration, anchors=(*registration.anchors, registration.anchor_at(expected, seen)))


def _support(
    landmarks: list[_Landmark], origin: Box, seen: Box, scale: float, line: float
) -> tuple[float, list[tuple[Box, Box]]]:
    """How well the landmarks bear out that `origin` is `seen` at that scale, and where each of them then is."""
    support, pairs = 0.0, []
    for mark in landmarks:
        expected = mark.box.moved(-origin.cx, -origin.cy).scaled(scale).moved(seen.cx, seen.cy)
        slack = SCALE_SLACK * math.hypot(expected.cx - seen.cx, expected.cy - seen.cy)
        scores = []
        for hit in mark.hits[:MOST_HITS]:
            box = hit.span.box
            if _across(expected, box) < ACROSS * line + slack:
                on_its_line = abs(box.cy - expected.cy) < DOWN * line + slack
                scores.append(((1.0 if on_its_line else OFF_ITS_LINE) - hit.cost / 4, box))
        if scores:
            score, box = max(scores, key=lambda pair: pair[0])
            support += mark.weight * score
            pairs.append((mark.box, box))
    return support, pairs


def _fitted(pairs: list[tuple[Box, Box]], guess: float, registration: Registration) -> tuple[float, float]:
    """The median ratio of long distances. Down the page it is believed only if it is near the one across."""
    edges = np.array([(a.corners[k], b.corners[k]) for a, b in pairs for k in (0, 2)]).reshape(-1, 2)
    across = _ratio(edges, LONG_ACROSS * registration.line)
    if across is None:  # Too little print to measure: the paper's width is the better guide, unless it is far off.
        across = registration.scale[0] if abs(guess / registration.scale[0] - 1) < PREFER_PAPER else guess
    levels = np.array([(a.cy, b.cy) for a, b in pairs]).reshape(-1, 2)
    down = _ratio(levels, LONG_DOWN * registration.line)
    rigid = down is not None and np.ptp(levels[:, 1] - down * levels[:, 0]) < DOWN * registration.line
    allowed = MOST_DISTORTION if len(pairs) > FEW_LANDMARKS else LEAST_DISTORTION
    likely = down is not None and abs(down / across - 1) < allowed
    return across, down if down and rigid and likely else across


def _ratio(places: np.ndarray, least: float) -> float | None:
    before, after = (np.subtract.outer(places[:, k], places[:, k]) for k in (0, 1))
    long = (after > max(least, 0.4 * after.max(initial=0))) & (before > 0)
    return float(np.median(after[long] / before[long])) if long.any() else None


def _by_rough_zones(registration: Registration, landmarks: list[_Landmark], corner: Offset) -> Registration:
    """The scale nearest to the paper's, and the least shift from its corner, that put the labels in their zones."""
    if not landmarks:
        return replace(registration, anchors=(Anchor(Box(0, 0, 0, 0), corner),)) if any(corner) else registration
    trials = []
    for scale in ROUGH_SCALES:
        pairs = [(mark.box.scaled(scale), mark.hits[0].span.box) for mark in landmarks]
        x = median([corner[0], *(edge for zone, seen in pairs for edge in (seen.x0 - zone.x0, seen.x1 - zone.x1))])
        y = median([corner[1], *(edge for zone, seen in pairs for edge in (seen.cy - zone.y0, seen.cy - zone.y1))])
        moves = [into(zone.moved(x, y), seen) for zone, seen in pairs]
        strain = sum(min(math.hypot(*move) / registration.line, 2) for move in moves) + 2 * abs(math.log(scale))
        anchors = tuple(Anchor(zone, (x + move[0], y + move[1])) for (zone, _), move in zip(pairs, moves, strict=True))
        trials.append((strain, scale, anchors))
    _, scale, anchors = min(trials, key=lambda trial: trial[0])
    return replace(registration, scale=(registration.scale[0] * scale, registration.scale[1] * scale), anchors=anchors)
