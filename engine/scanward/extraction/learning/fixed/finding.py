"""Where each typed value stands: the place at which every example reads as it was typed."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.kinds import interpret, squeezed
from scanward.extraction.learning.examples import places_in
from scanward.extraction.learning.fixed.captions import names_it
from scanward.extraction.learning.fixed.registered_example import ReadLine, RegisteredExample
from scanward.extraction.page_text import Span
from scanward.odl.tree import Variable
from scanward.page import Box

# What an example counts for where the place reads nearly as typed, as the same number, or only when read alone.
MISREAD, RESPELT, TRIMMED = 0.4, 0.7, 0.9
MOST_READINGS, SHORT, SURE = 24, 3, 0.85
# In heights of the print: what is read on either side of a place, at first and then; and how far a value may slide.
SIDES, SLIDE = (0.15, 1.0, 4.5), 0.5
MAJORITY_FROM = 3
"""With so many examples, most of them must show the value in a place."""
SAME_HEIGHT, IN_WORD = 0.6, 0.65
# One of several places wins if it is so much nearer to a neighbouring field, or so much larger.
NEARER, LARGER = 3.0, 1.5
SAME_PRINT, NEXT_LINE = 0.8, 2.5


@dataclass(frozen=True, slots=True, eq=False)
class ExampleBoxes:
    """A possible place of a field: its box on each example that shows the value there, by the example's number.

    It is `doubtful` if another is as good, or if no example reads quite as typed there.
    """

    boxes: Mapping[int, Box]
    merit: float
    doubtful: bool = False

    @property
    def box(self) -> Box:
        return Box.along(self.boxes.values())

    def shares_ink(self, other: "ExampleBoxes") -> bool:
        both = [(box, other.boxes[at]) for at, box in self.boxes.items() if at in other.boxes]
        return any(2 * a.shared_area(b) > min(a.area, b.area) for a, b in both or [(self.box, other.box)])


def places_of_values(pages: Sequence[RegisteredExample], variables: Mapping[str, Variable]) -> dict[str, ExampleBoxes]:
    """In the order of `variables`, less those that are nowhere. No ink serves two."""
    rivals: dict[str, list[ExampleBoxes]] = {}
    order = list(variables)
    for path in sorted(order, key=lambda path: -max(len(page.values.get(path, "")) for page in pages)):
        beside = (rivals.get(each) for each in order[max(order.index(path) - 1, 0) : order.index(path) + 2])
        rivals[path] = _Search(pages, path, variables[path], [each[0].box for each in beside if each]).places()
    chosen: dict[str, ExampleBoxes] = {}
    while best := _best_left(rivals, chosen):
        narrowed = {path: _narrowed(path, places, pages[0], chosen, order) for path, places in best.items()}
        path = min(narrowed, key=lambda path: (len(narrowed[path]) > 1, len(best[path]) > 1, -best[path][0].merit))
        chosen[path] = replace(narrowed[path][0], doubtful=len(narrowed[path]) > 1 or narrowed[path][0].doubtful)
    return {path: chosen[path] for path in variables if path in chosen}


def _best_left(
    rivals: Mapping[str, Sequence[ExampleBoxes]], chosen: Mapping[str, ExampleBoxes]
) -> dict[str, list[ExampleBoxes]]:
    best = {}
    for path in (path for path in rivals if path not in chosen):
        if free := [place for place in rivals[path] if not any(map(place.shares_ink, chosen.values()))]:
            most = max(place.merit for place in free)
            best[path] = [place for place in free if place.merit > most - MISREAD / 2]
    return best


def _narrowed(
    path: str,
    places: list[ExampleBoxes],
    page: RegisteredExample,
    chosen: Mapping[str, ExampleBoxes],
    order: Sequence[str],
) -> list[ExampleBoxes]:
    """Of places that all show the value, those that the field's name, its neighbours or their size speak for."""
    if len(places) == 1:
        return places
    places = [place for place in places if names_it(path, place.box, page)] or places
    at = order.index(path)
    same_prefix = (each for each in chosen if "_" in path and each.partition("_")[0] == path.partition("_")[0])
    beside = [chosen[each].box for each in (*order[max(at - 1, 0) : at + 2], *same_prefix) if each in chosen]

    def distance(place: ExampleBoxes) -> float:
        """To a neighbour in the same print, on its line or just over or under it."""
        own = place.box
        alike = (box for box in beside if min(box.height, own.height) > SAME_PRINT * max(box.height, own.height))
        near = (box for box in alike if own.y_overlap(box) > own.height / 2 or own.gap_to(box) < NEXT_LINE * own.height)
        return own.height + min((own.gap_to(box) for box in near), default=math.inf)

    places = sorted(places, key=lambda place: (distance(place), -place.box.height))
    places = [place for place in places if distance(place) <= NEARER * distance(places[0])]
    largest = max(places, key=lambda place: place.box.height)
    # A ring or a stroke of a drawing reads as one large digit.
    is_number = largest.box.width > largest.box.height
    outdone = all(place is largest or LARGER * place.box.height < largest.box.height for place in places)
    return [largest] if is_number and outdone else places


class _Search:
    """For one field. A place that one example suggests is read on the others.

    `beside` are the likely places of the fields that were typed next to it, on whose lines it may well stand.
    """

    def __init__(
        self, pages: Sequence[RegisteredExample], path: str, variable: Variable, beside: Sequence[Box]
    ) -> None:
        self._beside = beside
        self._pages = {at: page for at, page in enumerate(pages) if path in page.values}
        self._path, self._variable = path, variable
        typed = {page.values[path] for page in self._pages.values()}
        self._may_be_chance = len(typed) == 1 and len(min(typed)) < SHORT

    def places(self) -> list[ExampleBoxes]:
        """Best first. All the chains are read only where the reading of the whole page does not lead to the value."""
        found: list[ExampleBoxes] = []
        untried = False
        noticed = {at: self._noticed(page) for at, page in self._pages.items()}

        def support(box: Box) -> int:
            return sum(any(map(box.shared_area, boxes)) for boxes in noticed.values())

        for thorough, (at, page) in product((False, True), self._pages.items()):
            if any(place.merit > len(self._pages) - 1 + MISREAD * (len(self._pages) == 1) for place in found):
                break
            # A short number may be there twice, and the reading of the whole page may have missed the right one.
            seeds = self._seeds(page, noticed[at], thorough=thorough or len(page.values[self._path]) <= SHORT)
            fresh: list[Box] = []
            for seed in sorted(seeds, key=lambda seed: -support(seed)):
                if not any(_is_same_place(seed, other) for other in (*fresh, *(place.box for place in found))):
                    fresh.append(seed)
            if self._may_be_chance:
                fresh = [seed for seed in fresh if not self._is_in_a_word(page, seed)]
            most = max(MOST_READINGS // len(self._pages), 1)
            found += [self._tried(seed, at) for seed in fresh[:most]]
            untried = untried or len(fresh) > most
        found = [replace(each, doubtful=each.doubtful or (untried and len(self._pages) == 1)) for each in found]
        found.sort(key=lambda place: -place.merit)
        apart = [place for at, place in enumerate(found) if not any(map(place.shares_ink, found[:at]))]
        return [place for place in apart if 2 * len(place.boxes) > len(self._pages) or len(self._pages) < MAJORITY_FROM]

    def _noticed(self, page: RegisteredExample) -> list[Box]:
        """Where the reading of the whole page has it."""
        spans = places_in(page.page_text.rows, page.values[self._path], self._variable)
        return [page.place_of(span.box) for span in spans]

    def _seeds(self, page: RegisteredExample, noticed: Sequence[Box], *, thorough: bool) -> Iterator[Box]:
        for line in self._beside:
            yield from (box for _, box in self._shown(page, page.read(line, SIDES[-1])))
        for chain in page.chains:
            if thorough or any(3 * chain.shared_area(box) > min(chain.area, box.area) for box in noticed):
                yield from (box for _, box in self._shown(page, page.read(chain, SIDES[0])))
        yield from (found[1] for box in noticed if (found := self._at(page, box)))

    def _tried(self, seed: Box, source: int) -> ExampleBoxes:
        seen = {at: found for at, page in self._pages.items() if (found := self._at(page, seed))}
        seen.setdefault(source, (MISREAD, seed))
        merits = [merit for merit, _ in seen.values()]
        if self._may_be_chance and self._is_in_a_word(self._pages[source], seen[source][1]):
            merits = [MISREAD] * len(merits)
        return ExampleBoxes({at: box for at, (_, box) in sorted(seen.items())}, sum(merits), max(merits) == MISREAD)

    def _is_in_a_word(self, page: RegisteredExample, box: Box) -> bool:
        """Read by itself, the 2 of `K2` and the 0 of `100` look like values."""
        line = page.read(box, SIDES[-1])
        if line.row is None:
            return False
        text = f" {line.row.text} "
        middles = {at + 1: line.middle_of(Span(line.row, at, at + 1)) for at in range(len(line.row.text))}
        own = [at for at, middle in middles.items() if box.x0 - 1 <= middle <= box.x1 + 1 and text[at].isdigit()]
        if not own:
            return False
        before, after = own[0] - 1, own[-1] + 1
        # A slash may be read as a 1, and a blank may be passed over.
        joined = [before] if text[before].isalnum() and text[before] != "1" else []
        joined += [after] if text[after] in "023456789" else []
        return any(max(box.x0 - middles[at], middles[at] - box.x1) < IN_WORD * box.height for at in joined)

    def _at(self, page: RegisteredExample, place: Box) -> tuple[float, Box] | None:
        best = None
        for side in SIDES:
            for merit, box in self._shown(page, page.read(place, side)):
                near = box.x_overlap(place) > -SLIDE * place.height and box.height > SAME_HEIGHT * place.height / 2
                if near and (best is None or (merit, box.x_overlap(place)) > (best[0], best[1].x_overlap(place))):
                    best = merit, box
            if best and best[0] == 1:
                return best
        return (self._trimmed(page, best[1]) or best) if best and page.is_screen else best

    def _trimmed(self, page: RegisteredExample, box: Box) -> tuple[float, Box] | None:
        """A stroke or a bracket beside a number may be read as one more digit."""
        runs = page.read(box).runs
        for own in filter(None, (runs, runs[:-1], runs[1:])):
            line = page.read(replace(box, x0=own[0].x0 - 1, x1=own[-1].x1 + 1))
            if line.row and _key(line.row.text) == _key(page.values[self._path]):
                return TRIMMED, line.box_of(Span(line.row, 0, len(line.row.text)))
        return None

    def _shown(self, page: RegisteredExample, line: ReadLine) -> Iterator[tuple[float, Box]]:
        typed = page.values[self._path]
        if line.row is None:
            return
        spelt = " ?".join("[.,]?" if each in ".," else re.escape(each) for each in squeezed(typed))
        whole = re.finditer(rf"(?<![\d-])(?<!\d[.,]){spelt}(?![.,]?\d)", line.row.text, re.IGNORECASE)
        spans = [Span(line.row, *each.span()) for each in whole] or places_in([line.row], typed, self._variable)
        if not spans and len(typed) > 1:
            spans = [Span(line.row, *each.span()) for each in re.finditer(rf"[1|]?{spelt}[1|]?", line.row.text)]
        for span in spans:
            yield self._merit(span, typed), line.box_of(span)

    def _merit(self, span: Span, typed: str) -> float:
        if _key(span.text) == _key(typed):
            return MISREAD if len(typed) < SHORT and span.confidence < SURE else 1.0
        if _key(span.text) == _key(typed).replace(".", ""):
            return RESPELT
        seen, meant = interpret(self._variable, span.text), interpret(self._variable, typed)
        return RESPELT if seen and meant and seen.value and seen.value == meant.value else MISREAD


def _key(text: str) -> str:
    return text_key(text).replace(",", ".")


def _is_same_place(one: Box, other: Box) -> bool:
    same_line = one.y_overlap(other) > (1 + SAME_HEIGHT) / 2 * max(one.height, other.height)
    return same_line and 2 * one.x_overlap(other) > min(one.width, other.width)
