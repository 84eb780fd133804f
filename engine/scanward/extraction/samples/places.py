"""Where on its sample a template's labels and values stand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.registration.by_labels import Registration
from scanward.ocr.parting_signs import SIGNS
from scanward.odl.flow import within
from scanward.odl.pen import is_pen_field, pen_fields, pen_places
from scanward.odl.resolve import resolved
from scanward.odl.tree import Constant, Formula, Item, Skip, Struct, Template, Union, Variable, Zone
from scanward.page import Box

# The height of a line where no label gives it, as a share of the page's shorter side.
USUAL_LINE = 0.016
# For a field with a place and no zone, in heights of its print.
ROOM = 1.5
SAME_LINE = 0.7
"""The share of their height that the values of one line have in common."""
FOLLOWING = 6
"""Heights of a line: the room for a field that has no zone, after one that has."""


@dataclass(frozen=True, slots=True)
class SampleLabel:
    """A constant with the exact box that it has on the sample."""

    text: str
    box: Box
    optional: bool


@dataclass(frozen=True, slots=True)
class ValueArea:
    """A part of the form that holds values. With `values`, their exact boxes, it is the one line that they stand on.

    It is `wordy` where one of them is a text. `signs` are the slashes and brackets that the template has in it.
    """

    box: Box
    values: tuple[Box, ...] = ()
    wordy: bool = False
    signs: str = ""

    @property
    def band(self) -> Box:
        """The line, as wide as the area and as high as its print."""
        return replace(Box.along(self.values), x0=self.box.x0, x1=self.box.x1)


@dataclass(frozen=True, slots=True)
class Places:
    """The labels and areas of a one-page template. It is `complete` where no field may stand outside the areas.

    `pen` are the places of its pen fields, where no print is read, and `spaces` those of them that are written in.
    """

    labels: tuple[SampleLabel, ...]
    areas: tuple[ValueArea, ...]
    line: float
    complete: bool
    pen: tuple[Box, ...] = ()
    spaces: tuple[Box, ...] = ()

    @property
    def boxes(self) -> tuple[Box, ...]:
        return (*(label.box for label in self.labels), *(area.box for area in self.areas), *self.pen)


def places_of(template: Template, width: int, height: int) -> Places:
    """In the pixels of a sample of that size."""
    root, registration = resolved(template), _registration(template, width, height)
    labels = tuple(
        SampleLabel(item.shape.text, registration.scaled(item.at), item.optional)
        for item in within(root)
        if isinstance(item.shape, Constant) and item.at
    )
    areas = list(_areas(root, None, registration))
    flows = any(item.table or item.continues or item.flow for item in within(root))
    line = median(label.box.height for label in labels) if labels else registration.line
    pen = tuple(registration.scaled(zone) for each in pen_fields(template) for zone in pen_places(each.item))
    spaces = tuple(registration.scaled(pen_places(item)[0]) for item in within(root) if item.handwritten)
    complete = None not in areas and not flows
    return Places(labels, _joined([area for area in areas if area]), line, complete, pen, spaces)


def box_on_sample(zone: Zone, template: Template, width: int, height: int) -> Box:
    return _registration(template, width, height).scaled(zone)


def _registration(template: Template, width: int, height: int) -> Registration:
    size, usual = template.page or (width, height), USUAL_LINE * min(width, height)
    return Registration(size, usual / 2, usual, (width / size[0], height / size[1]))


def where_things_stand(template: Template) -> Places:
    """In the template's own lengths. Two versions of it with the same places need the same print read."""
    return places_of(template, *(template.page or (1000, 1000)))


def _areas(item: Item, zone: Zone | None, registration: Registration) -> Iterator[ValueArea | None]:
    """None for what may stand anywhere."""
    zone = item.zone or zone
    if isinstance(item.shape, Formula | Skip) or (isinstance(item.shape, Constant) and item.at and not zone):
        return
    if is_pen_field(item):
        if not pen_places(item):
            yield None
    elif item.at and not isinstance(item.shape, Constant):
        own, wordy = registration.scaled(item.at), kind_of(item.shape) in ("text", "choice")
        yield ValueArea(registration.scaled(zone) if zone else own.padded(ROOM * own.height, 0), (own,), wordy)
    elif isinstance(item.shape, Struct | Union):
        last = None
        for child in item.shape.items:
            follows = last and zone is None and child.zone is None and isinstance(child.shape, Variable | Constant)
            if last and follows and not child.at:  # It stands on the line of the field before it.
                own = registration.scaled(last)
                yield ValueArea(Box(own.x0, own.y0, own.x1 + FOLLOWING * registration.line, own.y1))
            else:
                last = child.zone if isinstance(child.shape, Variable) and not child.at else None
                yield from _areas(child, zone, registration)
    else:
        text = item.shape.text if isinstance(item.shape, Constant) else ""
        yield ValueArea(registration.scaled(zone), signs=text if text in SIGNS else "") if zone else None


def _joined(areas: list[ValueArea]) -> tuple[ValueArea, ...]:
    """One area for each zone, or for each line of it where its values have exact places."""
    joined: list[ValueArea] = []
    for area in sorted(areas, key=lambda area: not area.values):
        same = (at for at, other in enumerate(joined) if other.box == area.box and _on_one_line(other, area))
        if (at := next(same, None)) is None:
            joined.append(area)
        else:
            own = joined[at]
            joined[at] = ValueArea(
                area.box, (*own.values, *area.values), own.wordy or area.wordy, own.signs + area.signs
            )
    return tuple(joined)


def _on_one_line(first: ValueArea, second: ValueArea) -> bool:
    if not second.values:
        return True
    return first.band.y_overlap(second.band) > SAME_LINE * max(first.band.height, second.band.height)
