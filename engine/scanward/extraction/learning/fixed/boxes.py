"""The fields in a box that is drawn on a screen, whose numbers the reading of the whole page may have missed."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.learning.fixed.captions import captions_of
from scanward.extraction.learning.fixed.drafting import LineDrafter, lines_of
from scanward.extraction.learning.fixed.finding import ExampleBoxes
from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.learning.inference import name_for, variable_for
from scanward.extraction.page_text import Span
from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.making import FilledPage
from scanward.ocr.reading import get_reader
from scanward.odl.tree import Item
from scanward.page import Box

# Of a chain: the share that must be in the box, and its least height against the largest print there.
INSIDE, MAIN_PRINT = 0.6, 0.6
SURE, SIDES, OWN_HEIGHT = 0.6, 0.8, 0.7
VALUE = re.compile(r"(?<![^\W_])(?<![@.,])(?:\d+([-/.])\d+\1\d+|\d+(?::\d\d)+|-?\d+(?:[.,]\d+)?)(?!\d)")


def fields_in(
    box: Box, page: FilledPage, fit: SampleFit | None = None, taken: Collection[str] = (), known: Collection[Box] = ()
) -> list[Item]:
    """With exact places, for the numbers in the largest print in the box. Alarm limits beside them are left out.

    The items are in the pixels of the sample that the page `fit`s, or else in the page's own, and so are the `known`
    places of other fields. Nothing is found on paper.
    """
    registered = RegisteredExample(page, fit, {}, get_reader())
    texts: dict[str, str] = {}
    places: dict[str, ExampleBoxes] = {}
    for text, own in _numbers_in(registered.place_of(box), registered):
        others = (*known, *(each.box for each in places.values()))
        if not any(own.shared_area(other) * 3 > own.area for other in others):
            key = str(len(places))
            places[key], texts[key] = ExampleBoxes({0: own}, 1.0), text
    registered.values = texts
    fields = {key: Item(variable_for("", [text])) for key, text in texts.items()}
    return named_items([registered], places, fields, taken)


def named_items(
    pages: Sequence[RegisteredExample],
    places: Mapping[str, ExampleBoxes],
    fields: dict[str, Item],
    taken: Collection[str],
) -> list[Item]:
    """A group for each line of `places`, whose `fields` are named after its label or caption."""
    lines = sorted(lines_of(places), key=lambda line: (round(places[line[0]].box.y0), places[line[0]].box.x0))
    drafters = [LineDrafter(pages, places, line, fields) for line in lines]
    captions = captions_of([each.box for each in drafters], [""] * len(lines), pages)
    names = list(taken)
    for at, (line, drafter) in enumerate(zip(lines, drafters, strict=True)):
        label = drafter.label or (captions[at].text if at in captions else "")
        for key in line:
            kind = kind_of(fields[key].shape)
            names.append(name_for(drafter.label or kind if kind in ("date", "time") else label, names, "value"))
            fields[key] = Item(fields[key].shape, names[-1])
    return [drafter.item(captions.get(at)) for at, drafter in enumerate(drafters)]


def _numbers_in(box: Box, page: RegisteredExample) -> Iterator[tuple[str, Box]]:
    """The largest first."""
    tallest = 0.0
    for chain in (each for each in page.chains if each.shared_area(box) > INSIDE * min(each.area, box.area)):
        if chain.height < MAIN_PRINT * tallest or chain.height > box.height:
            continue
        for text, own in numbers_of(chain, page):
            if box.contains(own.cx, own.cy):
                tallest = max(tallest, own.height)
                yield text, own


def numbers_of(chain: Box, page: RegisteredExample) -> Iterator[tuple[str, Box]]:
    """What lies between the slashes and brackets of large print is read apart, lest one of them become a 1."""
    line = page.read(chain, SIDES)
    if cuts := sorted(edge for _, sign in line.signs for edge in (sign.x0, sign.x1)):
        edges = [line.runs[0].x0, *cuts, line.runs[-1].x1]
        parts = (Box(left, chain.y0, right, chain.y1) for left, right in zip(edges[::2], edges[1::2], strict=True))
        lines = [page.read(part) for part in parts if part.width > chain.height / 4]
    else:
        lines = [line]
    for each in lines:
        if each.row is None:
            continue
        for found in VALUE.finditer(each.row.text):
            span = Span(each.row, *found.span())
            if min(glyph.confidence for glyph, c in zip(span.glyphs, span.text, strict=True) if c.isdigit()) >= SURE:
                own = each.box_of(span)
                # Marks of two lines may chain up, and a neighbour that is read with the chain may be cut short.
                if own.height > OWN_HEIGHT * chain.height and own.x_overlap(chain) > 0:
                    yield span.text, own
