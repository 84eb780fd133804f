"""The blank form from a filled-in one. A marked box is mended from an empty twin, and strokes are told by shape."""

from collections.abc import Collection, Sequence

import cv2
import numpy as np

from scanward.extraction.marks.ink import broad_part, length_of, rules, shading_of, spread, surrounding, widened
from scanward.extraction.marks.layout import MarksLayout, OptionPlace
from scanward.ocr.image import Mask, Plane
from scanward.ocr.masks import pieces, window
from scanward.odl.tree import Marks
from scanward.page import Box

# In sizes of a mark: the margin that is mended with an option, and how far a twin's print may lie off.
MARGIN, SLACK = 0.15, 0.2
SAME_SIZE = 0.15
INKED, CLEARLY_MORE = 0.1, 0.14
# A mark, as against the differences between two printings: its length in sizes, or its share of the option's ink.
MARK_LENGTH, MARK_MASS, FULLER = 0.35, 0.22, 0.04
# Shares of the darkness of an option's print, for its middle.
EMPTY, SOLID = 0.12, 0.85
MIDDLE = 0.26
"""The part of each side of an option that its frame may take."""
# In sizes of a mark: the shortest ruled line, and how far beyond its option a stroke must go to be the pen's.
RULE, STICKS_OUT = 1.7, 0.35
LONGEST_INSIDE = 2
"""Characters of a name that may be printed in its box."""
RING, SAME_PRINT = 0.6, 0.85


def blank_of(ink: Plane, layout: MarksLayout) -> Plane:
    """The ink of a form's cut-out without its marks. A blank form is left as it is."""
    shading = shading_of(ink, layout.size)
    blank, mended = ink.copy(), _models(np.maximum(ink - shading, 0), layout)
    for place, model in mended.items():
        patch = window(patch_of(place))
        blank[patch] = np.minimum(model + shading[patch], spread(ink[patch], 1))
    kept = np.zeros(ink.shape, bool)
    for place in layout.places:
        kept[window(patch_of(place) if place in mended else place.box.padded(2, 2))] = True
    blank[widened(_strokes(ink, layout, mended), 2) & ~kept] = 0
    return blank


def patch_of(place: OptionPlace) -> Box:
    """In whole pixels."""
    return Box(*map(round, place.box.padded(MARGIN * place.size, MARGIN * place.size).corners))


def _alike(places: Sequence[OptionPlace]) -> list[list[OptionPlace]]:
    """Those of one name and size."""
    groups: list[list[OptionPlace]] = []
    for place in places:
        named = (group for group in groups if group[0].name == place.name)
        own = next((group for group in named if _has_size_of(place.box, group[0].box)), None)
        if own is None:
            groups.append([place])
        else:
            own.append(place)
    return groups


def _has_size_of(box: Box, other: Box) -> bool:
    return abs(box.width / other.width - 1) < SAME_SIZE and abs(box.height / other.height - 1) < SAME_SIZE


def _models(ink: Plane, layout: MarksLayout) -> dict[OptionPlace, Plane]:
    """For each marked option, the print of an empty one: of the same name if it can be, since that may stand in it."""
    twin = {place: _cleanest(ink, twins) for twins in _alike(layout.places) for place in twins}
    models = {}
    for question in layout.questions:
        own = [layout.places[at] for at in question.places]
        middles = {place: _middle(ink, twin[place]) for place in own}
        for place in own:
            plainest = min((each for each in own if _has_size_of(each.box, place.box)), key=middles.__getitem__)
            # No form has print in some of a question's boxes and none in others, nor a box that is solid.
            is_bare = middles[plainest] < EMPTY or middles[place] > SOLID
            model = ink[window(patch_of(twin[plainest if is_bare else place]))]
            if _is_bare_box(place, question.marks) or middles[plainest] > SOLID:
                model = _emptied(model, place)
            laid = _laid(model, ink, place)
            if _has_more(ink[window(patch_of(place))], laid, place.size):
                models[place] = laid
    return models


def _is_bare_box(place: OptionPlace, marks: Marks) -> bool:
    """Where all of a question's boxes may be marked at once, none need be there to show how an empty one looks."""
    return marks.kind != "one" and len(place.name) > LONGEST_INSIDE and place.box.width < 1.25 * place.box.height


def _cleanest(ink: Plane, twins: Sequence[OptionPlace]) -> OptionPlace:
    """A usual one of those with little ink, since the very least may be badly printed."""
    ranked = sorted((float(ink[window(patch_of(place))].mean()), at) for at, place in enumerate(twins))
    clean = [at for mass, at in ranked if mass <= (1 + MARK_MASS) * ranked[0][0]]
    return twins[clean[(len(clean) - 1) // 2]]


def _middle(ink: Plane, place: OptionPlace) -> float:
    """How dark an option is inside, as a share of its darkest print."""
    patch = ink[window(patch_of(place))]
    paper, darkest = np.percentile(patch, (5, 95))
    inside = ink[window(place.box.padded(-MIDDLE * place.box.width, -MIDDLE * place.box.height))]
    return float((inside.mean() - paper) / max(darkest - paper, INKED))


def _emptied(patch: Plane, place: OptionPlace) -> Plane:
    inset = round((MARGIN + MIDDLE * 0.7) * place.size)
    frame = patch.copy()
    frame[inset:-inset, inset:-inset] = 0
    return frame


def _laid(model: Plane, ink: Plane, place: OptionPlace) -> Plane:
    """The model at the size of the option's patch, shifted to where most of it is inked."""
    own = ink[window(patch_of(place))]
    (height, width), slack = own.shape, round(SLACK * place.size)
    middle = (model.shape[1] - 1) / 2, (model.shape[0] - 1) / 2
    wider = cv2.getRectSubPix(np.pad(model, 1), (width + 2 * slack, height + 2 * slack), (middle[0] + 1, middle[1] + 1))
    shared = np.asarray(cv2.matchTemplate(wider, np.minimum(own, model.max()), cv2.TM_CCORR), np.float64)
    # Under a blot any shift does, and the least is taken.
    steps = np.arange(-slack, slack + 1) / max(slack, 1)
    shared *= 1 - 0.08 * np.hypot(*np.meshgrid(steps, steps))
    x, y = cv2.minMaxLoc(shared)[3]
    return np.asarray(wider[y : y + height, x : x + width], np.float32)


def _has_more(own: Plane, model: Plane, size: float) -> bool:
    """Whether it has all of the model's print, and a mark besides."""
    printed = model > max(0.6 * model.max(), INKED)
    if printed.any() and (spread(own, 2)[printed] > 0.5 * model[printed]).mean() < SAME_PRINT:
        return False
    more = (own - 1.2 * spread(model, 2) > CLEARLY_MORE) & ~widened(printed, 2)
    return length_of(more) > MARK_LENGTH * size or _inked_share(own) > (1 + MARK_MASS) * _inked_share(model) + FULLER


def _inked_share(patch: Plane) -> float:
    """However pale or dark its print is."""
    return float((patch > max(float(np.percentile(patch, 95)) / 2, INKED)).mean())


def _strokes(ink: Plane, layout: MarksLayout, mended: Collection[OptionPlace]) -> Mask:
    """What rings an option, or runs out of one."""
    inked = ink - broad_part(ink, 7, 7) > INKED
    inked |= ink > 3 * INKED
    lines = rules(inked, RULE * layout.size, RULE * layout.size)
    for place in mended:
        lines[window(patch_of(place))] = False
    loose = inked & ~lines
    # A stroke goes on across a ruled line.
    numbers, boxes = pieces(loose | (lines & widened(loose, 3)))
    drawn = np.zeros(len(boxes), bool)
    for place in layout.places:
        rows, columns = window(place.reach)
        near, bounds = numbers[rows, columns], place.box.padded(STICKS_OUT * place.size, STICKS_OUT * place.size)
        touching = np.unique(numbers[window(place.box)])
        for number in np.unique(near[near > 0]):
            box = boxes[number]
            if number in touching:
                drawn[number] |= place in mended or box.shared_area(bounds) < box.area
            if not drawn[number] and box.contains(place.box.cx, place.box.cy) and box.area > place.box.area:
                drawn[number] = surrounding(near == number, place.box.moved(-columns.start, -rows.start)) > RING
    return np.asarray(drawn[numbers] & loose)
