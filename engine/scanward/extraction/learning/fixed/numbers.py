"""The numbers that a screen shows, and the places in which they differ from one picture of it to the next."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from scanward.extraction.learning.fixed.boxes import VALUE, numbers_of
from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.page_text import Span
from scanward.ocr.isolation import FINE_PRINT
from scanward.page import Box

SURE = 0.85
MOST_CHAINS = 200
SEED_PAGES = 2
"""On so many pages all print is looked at. On the others, only that in the places of their numbers."""
# What two numbers in one place share of the greater height and width.
SAME_LINE, SAME_WIDTH = 0.65, 0.6
SIDES = 0.3
"""In heights of the print: what is read on either side of a number whose edges are a guess."""
_RUN_TOGETHER = re.compile(r"\d\.\d+\.\d|[/-]\d{3,}:\d\d")


@dataclass(frozen=True, slots=True)
class PrintedNumber:
    """Its `box` is on the sample. It is `exact` if it was measured on the ink, and not guessed by the reader."""

    text: str
    box: Box
    exact: bool


class ShownNumbers:
    """Those of one page. Small print that the reading of the whole page is sure of is not read again, which is slow."""

    def __init__(self, page: RegisteredExample, between_lines: Callable[[], object]) -> None:
        self._page, self._between_lines = page, between_lines
        self._of = cache(self._of_chain)

    def all(self) -> list[PrintedNumber]:
        return [number for chain in self._page.chains[:MOST_CHAINS] for number in self._of(chain)]

    def near(self, place: Box) -> list[PrintedNumber]:
        """Dim print makes no chain."""
        chains = (chain for chain in self._page.chains if _overlap(chain, place) > 0)
        found = [number for chain in chains for number in self._of(chain) if _overlap(number.box, place) > 0]
        return found or (self._read_on(place) if self._is_read(place) else [])

    def exact_box(self, number: PrintedNumber) -> Box | None:
        """None where a reading of its own line does not bear it out."""
        if number.exact:
            return number.box
        self._between_lines()
        line = self._page.read(number.box, SIDES)
        start = line.row.text.find(number.text) if line.row else -1
        return line.box_of(Span(line.row, start, start + len(number.text))) if line.row and start >= 0 else None

    def _of_chain(self, chain: Box) -> list[PrintedNumber]:
        if self._is_read(chain):
            return self._read_on(chain)
        self._between_lines()
        return [PrintedNumber(text, box, exact=True) for text, box in numbers_of(chain, self._page)]

    def _is_read(self, line: Box) -> bool:
        words = [word for word, box in self._page.words if _lies_on(line, box)]
        are_sound = all(word.confidence >= SURE and not _RUN_TOGETHER.search(word.text) for word in words)
        return line.height <= FINE_PRINT and bool(words) and are_sound

    def _read_on(self, line: Box) -> list[PrintedNumber]:
        own = (number for number in self._read if _lies_on(line, number.box))
        return [replace(number, box=replace(number.box, y0=line.y0, y1=line.y1)) for number in own]

    @cached_property
    def _read(self) -> list[PrintedNumber]:
        spans = (Span(row, *found.span()) for row in self._page.page_text.rows for found in VALUE.finditer(row.text))
        return [PrintedNumber(span.text, self._page.place_of(span.box), exact=False) for span in spans]


def varying(pages: Sequence[ShownNumbers], known: Collection[Box]) -> Iterator[dict[int, PrintedNumber]]:
    """For each place at which most pages have a number, and not the same one, those numbers by page."""

    @cache
    def support(place: Box) -> int:
        """One page may run two numbers together, or cut one short, but few do so alike."""
        return sum(any(_is_same(number.box, place) for number in page.near(place)) for page in pages)

    seeds = dict.fromkeys(number.box for page in pages[:SEED_PAGES] for number in page.all())
    places: list[Box] = []
    for seed in sorted(seeds, key=lambda seed: (-support(seed), -seed.width)):
        is_usual = 2 * sum(bool(page.near(seed)) for page in pages) > len(pages) and support(seed) >= min(2, len(pages))
        if is_usual and not any(_touches(seed, other) for other in (*known, *places)):
            places.append(seed)
    for place in places:
        others = [other for other in (*known, *places) if other is not place]
        apart = (
            [each for each in page.near(place) if not any(_touches(each.box, o) for o in others)] for page in pages
        )
        numbers = {at: max(own, key=lambda number: number.box.width) for at, own in enumerate(apart) if own}
        if len({number.text for number in numbers.values()}) > 1 or len(pages) == len(numbers) == 1:
            yield numbers


def _lies_on(chain: Box, read: Box) -> bool:
    """The reader's box may be as high as two lines."""
    return chain.x_overlap(read) > 0 and abs(chain.cy - read.cy) < SAME_LINE * chain.height


def _overlap(one: Box, other: Box) -> float:
    return one.x_overlap(other) * (one.y_overlap(other) > SAME_LINE * max(one.height, other.height))


def _is_same(one: Box, other: Box) -> bool:
    return _overlap(one, other) > SAME_WIDTH * max(one.width, other.width)


def _touches(one: Box, other: Box) -> bool:
    return 3 * one.shared_area(other) > min(one.area, other.area)
