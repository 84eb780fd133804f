"""Where a template's options stand, in the pixels of the cut-out on which marks are measured."""

import math
from dataclasses import dataclass
from functools import cached_property

from scanward.extraction.samples.places import box_on_sample
from scanward.odl.marks import is_placed
from scanward.odl.pen import pen_fields
from scanward.odl.tree import Marks, Template
from scanward.page import Box

# The smallest option is given this many pixels, unless the page would then be too coarse for a thin stroke, or huge.
OPTION_PIXELS, COARSEST_PAGE, MOST_PIXELS = 22, 1400, 5_000_000
MOST_FOR_STROKES = 1.5
"""How many times a coarse page is enlarged for the sake of thin strokes."""
LARGEST_MARK = 0.025
"""Of the page's size. People do not make larger marks for larger options."""
# In sizes of a mark: how far from its option a ring may run, and how far round a question other ink matters.
REACH, AROUND = 2.2, 0.7


@dataclass(frozen=True, slots=True)
class OptionPlace:
    """An option's print. `size` is that of a mark that would suit it."""

    name: str
    box: Box
    size: float

    @property
    def reach(self) -> Box:
        return self.box.padded(REACH * self.size, REACH * self.size)


@dataclass(frozen=True, slots=True)
class MarkQuestion:
    """A field with the numbers of its `places`, and the `area` in which ink may be meant for it."""

    path: str
    marks: Marks
    places: range
    area: Box


@dataclass(frozen=True)
class MarksLayout:
    """A page's options and questions. The sample's part `cut` holds them, and is seen at `scale` times its size."""

    cut: Box
    scale: float
    places: tuple[OptionPlace, ...]
    questions: tuple[MarkQuestion, ...]

    @cached_property
    def size(self) -> float:
        """Of the largest mark."""
        return max(place.size for place in self.places)

    def on_sample(self, box: Box) -> Box:
        return box.scaled(1 / self.scale).moved(self.cut.x0, self.cut.y0)


def layout_of(template: Template, width: int, height: int) -> MarksLayout | None:
    """For a one-page template and a sample of that size. None where no option has a place."""
    page_size = math.sqrt(width * height)
    places: list[OptionPlace] = []
    questions = []
    for placed in pen_fields(template):
        marks = placed.item.shape
        if not isinstance(marks, Marks) or not is_placed(marks):
            continue
        own = []
        for option in marks.options:
            assert option.at is not None
            box = box_on_sample(option.at, template, width, height)
            size = max(min(box.width, box.height, LARGEST_MARK * page_size), 1.0)
            own.append(OptionPlace(option.name, box, size))
        near = [place.box.padded(AROUND * place.size, AROUND * place.size) for place in own]
        near += [box_on_sample(placed.item.zone, template, width, height)] if placed.item.zone else []
        if all(Box(0, 0, width, height).contains(place.box.cx, place.box.cy) for place in own):
            numbers = range(len(places), len(places) + len(own))
            questions.append(MarkQuestion(placed.path, marks, numbers, Box.around(near)))
            places += own
    return _cut_out(places, questions, width, height) if places else None


def _cut_out(places: list[OptionPlace], questions: list[MarkQuestion], width: int, height: int) -> MarksLayout:
    whole = Box.around([*(place.reach for place in places), *(each.area for each in questions)])
    margin = REACH * max(place.size for place in places)
    cut = Box(
        round(max(whole.x0, -margin)),
        round(max(whole.y0, -margin)),
        round(min(whole.x1, width + margin)),
        round(min(whole.y1, height + margin)),
    )
    for_options = OPTION_PIXELS / min(place.size for place in places)
    for_strokes = min(COARSEST_PAGE / math.sqrt(width * height), MOST_FOR_STROKES)
    scale = max(for_options, for_strokes)
    scale = min(scale, math.sqrt(MOST_PIXELS / cut.area))

    def inside(box: Box) -> Box:
        return box.moved(-cut.x0, -cut.y0).scaled(scale)

    return MarksLayout(
        cut,
        scale,
        tuple(OptionPlace(each.name, inside(each.box), each.size * scale) for each in places),
        tuple(MarkQuestion(each.path, each.marks, each.places, inside(each.area)) for each in questions),
    )
