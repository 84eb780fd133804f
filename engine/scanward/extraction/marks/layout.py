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
LARGEST_MARK = 0.025
"""Of the page's size. People do not make larger marks for larger options."""
# In sizes of a mark: how far from its option a ring may run, and how far round a question other ink matters.
REACH, AROUND = 2.2, 0.7


@dataclass(frozen=True, slots=True)
class Spot:
    """An option's print. `size` is that of a mark that would suit it."""

    name: str
    box: Box
    size: float

    @property
    def reach(self) -> Box:
        return self.box.padded(REACH * self.size, REACH * self.size)


@dataclass(frozen=True, slots=True)
class MarkQuestion:
    """A field with the numbers of its `spots`, and the `area` in which ink may be meant for it."""

    path: str
    marks: Marks
    spots: range
    area: Box


@dataclass(frozen=True)
class Layout:
    """The part `cut` of the sample holds all options, and is looked at `scale` times its size."""

    cut: Box
    scale: float
    spots: tuple[Spot, ...]
    questions: tuple[MarkQuestion, ...]

    @cached_property
    def size(self) -> float:
        """Of the largest mark."""
        return max(spot.size for spot in self.spots)

    def on_sample(self, box: Box) -> Box:
        return box.scaled(1 / self.scale).moved(self.cut.x0, self.cut.y0)


def layout_of(template: Template, width: int, height: int) -> Layout | None:
    """For a one-page template and a sample of that size. None where no option has a place."""
    page_size = math.sqrt(width * height)
    spots: list[Spot] = []
    questions = []
    for placed in pen_fields(template):
        if not (isinstance(marks := placed.item.shape, Marks) and is_placed(marks)):
            continue
        own = []
        for option in marks.options:
            assert option.at is not None
            box = box_on_sample(option.at, template, width, height)
            size = max(min(box.width, box.height, LARGEST_MARK * page_size), 1.0)
            own.append(Spot(option.name, box, size))
        near = [spot.box.padded(AROUND * spot.size, AROUND * spot.size) for spot in own]
        near += [box_on_sample(placed.item.zone, template, width, height)] if placed.item.zone else []
        if all(Box(0, 0, width, height).contains(spot.box.cx, spot.box.cy) for spot in own):
            questions.append(
                MarkQuestion(placed.path, marks, range(len(spots), len(spots) + len(own)), Box.around(near))
            )
            spots += own
    return _cut_out(spots, questions, width, height) if spots else None


def _cut_out(spots: list[Spot], questions: list[MarkQuestion], width: int, height: int) -> Layout:
    whole = Box.around([*(spot.reach for spot in spots), *(each.area for each in questions)])
    margin = REACH * max(spot.size for spot in spots)
    cut = Box(
        round(max(whole.x0, -margin)),
        round(max(whole.y0, -margin)),
        round(min(whole.x1, width + margin)),
        round(min(whole.y1, height + margin)),
    )
    scale = max(OPTION_PIXELS / min(spot.size for spot in spots), min(COARSEST_PAGE / math.sqrt(width * height), 1.5))
    scale = min(scale, math.sqrt(MOST_PIXELS / cut.area))

    def inside(box: Box) -> Box:
        return box.moved(-cut.x0, -cut.y0).scaled(scale)

    return Layout(
        cut,
        scale,
        tuple(Spot(each.name, inside(each.box), each.size * scale) for each in spots),
        tuple(MarkQuestion(each.path, each.marks, each.spots, inside(each.area)) for each in questions),
    )
