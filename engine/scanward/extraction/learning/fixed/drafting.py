"""Writes the items for values that have exact places: one group for each line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, takewhile

from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.fixed.captions import Caption
from scanward.extraction.learning.fixed.finding import ExampleBoxes
from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.learning.fixed.surroundings import LineNeighbours, Neighbour
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.learning.zones import zone_of
from scanward.extraction.page_text import folded
from scanward.ocr.parting_signs import SIGNS
from scanward.odl.tree import NUMBERS, Constant, Item, Struct, Variable
from scanward.page import Box

# In heights of the print: the widest gap between values that are read as one line; the room for a longer number
# and for a longer text; and the zone's margin over and under the print.
ONE_LINE, NUMBER_ROOM, TEXT_ROOM, MARGIN = 2.6, 1.6, 12.0, 0.2
SAME_LEVEL, SPACE = 0.72, 0.25


def lines_of(places: Mapping[str, ExampleBoxes]) -> list[list[str]]:
    """The fields that stand close together in print of one size, each line from left to right."""
    lines: list[list[str]] = []
    for path in sorted(places, key=lambda path: places[path].box.x0):
        if (line := next((each for each in lines if _follows(places[each[-1]], places[path])), None)) is None:
            lines.append([path])
        else:
            line.append(path)
    order = list(places)
    return sorted(lines, key=lambda line: min(map(order.index, line)))


def _follows(first: ExampleBoxes, second: ExampleBoxes) -> bool:
    one, other = first.box, second.box
    height, together = max(one.height, other.height), first.boxes.keys() & second.boxes.keys()
    return bool(together) and one.y_overlap(other) > SAME_LEVEL * height and -one.x_overlap(other) < ONE_LINE * height


class LineDrafter:
    """The group for one line of `places`. `fields` are the items of its values, without their places."""

    def __init__(
        self,
        pages: Sequence[RegisteredExample],
        places: Mapping[str, ExampleBoxes],
        line: Sequence[str],
        fields: Mapping[str, Item],
    ) -> None:
        self._pages, self._places, self._line, self._fields = pages, places, line, fields
        showing = [at for at in range(len(pages)) if all(at in places[path].boxes for path in line)]
        boxes = {at: [places[path].boxes[at] for path in line] for at in showing}
        boxes = boxes or {next(iter(places[line[0]].boxes)): [places[path].box for path in line]}
        self._around = LineNeighbours(pages, boxes, [place.box for path, place in places.items() if path not in line])

    @property
    def box(self) -> Box:
        return Box.around(self._places[path].box for path in self._line)

    @property
    def label(self) -> str:
        return " ".join(neighbour.text for neighbour in self._around.before(words=True) if neighbour.is_fixed)

    def item(self, caption: Caption | None = None, *, labelled: bool = True) -> Item:
        """Without its labels, a line rests on the sample alone."""
        around, own = self._around, self.box
        before, after = around.before(words=labelled), around.after(words=labelled)
        items = [*_leading(before)]
        for at, path in enumerate(self._line):
            following = around.between(at) if at + 1 < len(self._line) else after
            items += [self._field(path, following), *_floating(following)]
        rooms = [TEXT_ROOM if self._is_text(path) else NUMBER_ROOM for path in (self._line[0], self._line[-1])]
        has_label = any(item.at and not item.optional for item in items if isinstance(item.shape, Constant))
        left, right = around.zone([*before, *after], MARGIN if has_label else min(rooms[0], 2 * NUMBER_ROOM), rooms[1])
        if "(" in (neighbour.text for neighbour in before) and ")" not in (neighbour.text for neighbour in after):
            items.append(Item(Constant(")"), optional=True))  # It touched the print beside it.
        margin = MARGIN * around.line
        zone = zone_of(Box(min(left, own.x0), own.y0 - margin, max(right, own.x1), own.y1 + margin))
        group = Item(Struct(tuple(items)), zone=zone) if len(items) > 1 else replace(items[0], zone=zone)
        if caption is None or any(neighbour.is_fixed and folded(neighbour.text) for neighbour in (*before, *after)):
            return group
        return Item(Struct((Item(Constant(caption.text), at=zone_of(caption.box), optional=True), group)))

    def _is_text(self, path: str) -> bool:
        return kind_of(self._fields[path].shape) == "text"

    def _field(self, path: str, following: Sequence[Neighbour]) -> Item:
        place, item = self._places[path], self._fields[path]
        unit = following[0].text if following and following[0].is_fixed else ""
        if unit and is_unmistakable_unit(unit) and kind_of(item.shape) in NUMBERS:
            item = replace(item, unit=unit)
        texts = [page.values[path] for page in self._pages if path in page.values]
        if isinstance(item.shape, Variable) and item.shape.precision and all("." in t and "," not in t for t in texts):
            item = replace(item, shape=replace(item.shape, decimal_mark="."))  # Blur makes a point look like a comma.
        return replace(item, at=zone_of(place.box))


def _leading(neighbours: Sequence[Neighbour]) -> Iterator[Item]:
    """A label that stands still keeps its place, so that it is known by its ink."""
    label = list(takewhile(lambda each: each.is_fixed, neighbours))
    if not (any(folded(neighbour.text) for neighbour in label) and label[0].stays_put):
        yield from _floating(neighbours)
        return
    first = next(iter(set.intersection(*(set(neighbour.boxes) for neighbour in label))), None)
    boxes = [each.boxes[first] if first is not None else next(iter(each.boxes.values())) for each in label]
    yield Item(Constant(_phrase(label)), at=zone_of(Box.around(boxes)))
    yield from _floating(neighbours[len(label) :])


def _floating(neighbours: Sequence[Neighbour]) -> Iterator[Item]:
    """Print that moves with the values. A number that nobody typed is taken and dropped."""
    for (is_fixed, is_sign), group in groupby(neighbours, lambda each: (each.is_fixed, each.text in SIGNS)):
        run = list(group)
        if is_fixed and is_sign:
            # Without its slash, the first of two numbers may have taken that for a 1.
            yield from (Item(Constant(each.text), optional=each.text != "/") for each in run)
        elif is_fixed:
            yield Item(Constant(_phrase(run)), optional=True)
        else:
            kinds = (variable_for("", list(neighbour.texts.values())) for neighbour in run)
            yield from (Item(kind, optional=True) for kind in kinds if kind.kind != "text")


def _phrase(neighbours: Sequence[Neighbour]) -> str:
    text = neighbours[0].text
    for last, neighbour in pairwise(neighbours):
        gaps = [(box.x0 - last.boxes[at].x1) / box.height for at, box in neighbour.boxes.items() if at in last.boxes]
        text += " " * (min(gaps, default=1) > SPACE and neighbour.text != ":") + neighbour.text
    return text
