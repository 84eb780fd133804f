"""The ink of a line whose values have exact places, on a registered page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scanward.extraction.samples.places import ValueArea
from scanward.ocr import isolation
from scanward.ocr.image import Image, Plane, crop, crop_corner
from scanward.ocr.masks import Run
from scanward.ocr.parting_signs import parting_signs
from scanward.ocr.reader import Reader
from scanward.ocr.words import moved
from scanward.page import Box, Word

# In heights of the line: the surroundings that are looked at, across and down.
ACROSS, DOWN = 4.0, 0.7
# The widest gap within a number and within a phrase, and the least between pieces that are read apart.
IN_NUMBER, IN_PHRASE, APART = 0.35, 0.9, 1.6
SMALLEST_PIECE = 0.3
# The paper round a piece that is read.
MARGIN_ACROSS, MARGIN_DOWN = 0.35, 0.25
ROUND_A_LONE_DIGIT = 1.8
"""So much more, or the reader is unsure of it."""


@dataclass(frozen=True, slots=True, eq=False)
class InkedLine:
    """The `ink` in the whole pixels of `box`, and the `pieces` of the page that are to be read, from left to right.

    `band` is where the line was found to lie. Its `signs` were known by their shape, and are taken out of the ink.
    """

    box: Box
    ink: Plane
    pieces: tuple[Box, ...]
    band: Box
    signs: tuple[Word, ...] = ()


def inked_line(
    image: Image, area: ValueArea, labels: Sequence[Box], known: Sequence[Box], *, wordy: bool, alone: bool = False
) -> InkedLine:
    """`labels` may have a colour of their own, and those that are `known` are left out.

    Print that runs on over the area's edge is followed, since half a number would look like a whole one. Where it is
    not `wordy`, that is only digits and signs of the same size, and not a trace or a scale that stands close by.
    With `alone`, nothing is followed.
    """
    band, line = area.band, area.band.height
    box = _whole(band.padded(ACROSS * line * (4 if wordy else 1), DOWN * line), image)
    part = crop(image, box)
    colours = [each for place in (*area.values, *labels) if (each := isolation.ink_colour(image, place)) is not None]
    inks = [isolation.inkiness(part, colour, line) for colour in _distinct(colours)]
    ink = np.maximum.reduce(inks) if inks else np.zeros(part.shape[:2], np.float32)
    top, bottom = round(band.y0 - box.y0), round(band.y1 - box.y0)
    first, last = max(round(band.x0 - box.x0), 0), max(round(band.x1 - box.x0), 0)
    own = Box.around(area.values).moved(-box.x0, 0)
    shift = isolation.band_shift(ink[:, max(round(own.x0), 0) : max(round(own.x1), 0)], top, bottom)
    top, bottom = top + shift, bottom + shift
    ink = isolation.within_band(ink, top, bottom)
    cuts = [(max(round(label.x0 - box.x0), 0), max(round(label.x1 - box.x0), 0)) for label in known]
    for start, end in cuts:
        isolation.rub_out(ink, (start, end))
    signs = parting_signs(ink, (top, bottom)) if area.signs and not wordy else []
    signs = [(sign, place) for sign, place in signs if sign in area.signs and first - line < place.cx < last + line]
    for _, place in signs:
        cuts.append((round(place.x0), round(place.x1)))
        isolation.rub_out(ink, cuts[-1])
    if not alone:
        first, last = _followed(ink, (first, last), (top, bottom), cuts, wordy=wordy)
    ink[:, :first] = ink[:, last:] = 0
    extents = ((run, isolation.rows_inked(ink, run)) for run in _parted(ink, APART * line, cuts))
    pieces = (
        Box(run[0], min(top, rows[0]), run[1], max(bottom, rows[1])).moved(box.x0, box.y0)
        for run, rows in extents
        if max(run[1] - run[0], rows[1] - rows[0]) >= SMALLEST_PIECE * line
    )
    words = tuple(Word(sign, replace(place, y0=top, y1=bottom).moved(box.x0, box.y0)) for sign, place in signs)
    return InkedLine(box, ink, tuple(pieces), Box(first, top, last, bottom).moved(box.x0, box.y0), words)


def words_of(line: InkedLine, paper: Image | None, reader: Reader) -> Iterator[Word]:
    """Read from the `paper`. A screen has none, and its line is read from the ink alone."""
    yield from line.signs
    for piece in line.pieces:
        room = piece.height * (ROUND_A_LONE_DIGIT if paper is None and piece.width < piece.height else 1)
        box = piece.padded(MARGIN_ACROSS * room, MARGIN_DOWN * room)
        if paper is None:
            part, left, top = _on_white(line, piece, box)
        else:
            part = crop(paper, box)
            left, top = crop_corner(box)
        (words,) = reader.read_lines([np.ascontiguousarray(part)])
        yield from (moved(each, left, top) for each in words)


def _on_white(line: InkedLine, piece: Box, box: Box) -> tuple[Image, int, int]:
    """The piece with white margins as far as `box`, and the place of their corner."""
    across, down = round(piece.x0 - box.x0), round(piece.y0 - box.y0)
    own = piece.padded(1, 1).moved(-line.box.x0, -line.box.y0)
    part = np.pad(crop(line.ink, own), ((down, down), (across, across)))
    left, top = max(int(own.x0), 0) + int(line.box.x0), max(int(own.y0), 0) + int(line.box.y0)
    return isolation.as_print(part), left - across, top - down


def _whole(box: Box, image: Image) -> Box:
    height, width = image.shape[:2]
    x0, y0 = (int(np.clip(edge, 0, most - 1)) for edge, most in ((box.x0, width), (box.y0, height)))
    return Box(x0, y0, int(np.clip(box.x1, x0 + 1, width)), int(np.clip(box.y1, y0 + 1, height)))


def _distinct(colours: Sequence[Plane]) -> list[Plane]:
    kept: list[Plane] = []
    for colour in colours:
        if all(np.linalg.norm(colour - other) > 1.5 * isolation.LEAST_CONTRAST for other in kept):
            kept.append(colour)
    return kept


def _parted(ink: Plane, gap: float, cuts: Sequence[Run]) -> list[Run]:
    """No piece goes across a label that was left out."""
    pieces: list[Run] = []
    for start, end in isolation.runs_of(ink):
        if pieces and start - pieces[-1][1] <= gap and not _is_cut(pieces[-1][1], start, cuts):
            pieces[-1] = pieces[-1][0], end
        else:
            pieces.append((start, end))
    return pieces


def _is_cut(start: int, end: int, cuts: Sequence[Run]) -> bool:
    return any(start <= (left + right) / 2 <= end for left, right in cuts)


def _followed(ink: Plane, columns: Run, rows: Run, cuts: Sequence[Run], *, wordy: bool) -> Run:
    (first, last), line = columns, rows[1] - rows[0]
    runs = isolation.runs_of(ink)
    inside = [at for at, (start, end) in enumerate(runs) if end > first and start < last]
    if not inside:
        return columns
    stroke = isolation.thickness(ink, columns)

    def reached(onward: Sequence[Run], *, may_end_in_a_sign: bool) -> list[Run]:
        """`onward` begins with the outermost run that is inside. A flat trace looks like one sign after another."""
        taken: list[Run] = []
        sign: list[Run] = []
        for before, run in zip((None, *onward), onward, strict=False):
            start, end = (min(before[1], run[1]), max(before[0], run[0])) if before else (0, 0)
            if before and (end - start >= (IN_PHRASE if wordy else IN_NUMBER) * line or _is_cut(start, end, cuts)):
                break
            if wordy or isolation.is_digit(ink, run, rows, stroke):
                taken, sign = [*taken, *sign, run], []
            elif not sign and isolation.is_sign(ink, run, rows):
                sign = [run]
            else:
                break
        return taken + sign if may_end_in_a_sign else taken

    left = reached(runs[inside[0] :: -1], may_end_in_a_sign=True)
    right = reached(runs[inside[-1] :], may_end_in_a_sign=False)
    return max(min([first, *(start - 1 for start, _ in left)]), 0), max([last, *(end + 1 for _, end in right)])
