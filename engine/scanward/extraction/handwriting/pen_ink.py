"""What is left in a space once the form's lines are taken away."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanward.extraction.handwriting.form_lines import VISIBLE, FormLines, form_lines
from scanward.extraction.handwriting.spaces import LINE, InkPiece, Space, darkness_of, pieces_of
from scanward.ocr.image import Mask, Plane, crop
from scanward.ocr.masks import grown, opened
from scanward.page import Box

CLEAR = 0.32
"""A stroke is this dark somewhere; watermarks and show-through are not."""
FIRM = 0.4
"""A pen that writes this dark does not write faintly in the same cell."""
SMALLEST_CHARACTER = LINE / 5
CROSSING = 9
"""The thickest line that a stroke is carried across."""
BREAK = 6
"""The longest gap in a stroke."""
# Shares of a piece: that lies in the space if it is the space's, and if it may be; and that hugs the form's lines.
INSIDE, PARTLY_INSIDE, ALONG_LINES = 0.5, 0.15, 0.85
# Shares of a space that is black, and of the writing's height that lies above and below a line that strikes it out.
COVERED, ASTRIDE = 0.25, 0.25
TWO_CELLS_WIDE = 1.25
FAINT_GAIN, FAINT_HEIGHT, MUCH_MORE = 2.0, LINE / 4, 1.3

IS_FAINT = "some of it is very faint"
IS_COVERED = "its space is blacked out"
IS_STRUCK = "a line runs through it, so it may be crossed out"
RUNS_OVER = "some ink runs over the edge of its space"


@dataclass(frozen=True, slots=True)
class Strokes:
    """The ink of one cell or of a whole line, alone on its paper, and its box in the cut.

    Its `darkness` is made full; `strength` is how dark it was.
    """

    darkness: Plane
    box: Box
    strength: float = 1.0


@dataclass(frozen=True, slots=True)
class PenInk:
    """The writing in a space: that of each cell of a comb, or None for an empty one. A line is one cell.

    `doubt` says why that may not be all, or may not be meant.
    """

    cells: tuple[Strokes | None, ...]
    doubt: str = ""

    @property
    def written(self) -> list[Strokes]:
        return [each for each in self.cells if each]

    @property
    def extent(self) -> float:
        """The width of all its strokes, with a thin one counted as a character."""
        columns = (each.darkness.any(axis=0).sum() for each in self.written)
        return float(sum(max(width, LINE / 3) for width in columns))

    @property
    def box(self) -> Box | None:
        return Box.around(each.box for each in self.written) if self.written else None


def all_pen_ink(space: Space) -> PenInk:
    """Faint pencil too. Watermarks are as pale, so it is only taken where it adds a good deal, and is a doubt."""
    ink, faint = pen_ink(space), pen_ink(space, FAINT_GAIN)
    pairs = zip(ink.cells, faint.cells, strict=True)
    faint = PenInk(tuple(dark if dark and dark.strength > FIRM else pale for dark, pale in pairs))
    is_large = any(each.box.height > FAINT_HEIGHT for each in faint.written)
    return PenInk(faint.cells, IS_FAINT) if is_large and faint.extent > MUCH_MORE * ink.extent else ink


def pen_ink(space: Space, gain: float = 1.0) -> PenInk:
    """With a `gain`, all ink counts as so many times darker."""
    darkness, solid = darkness_of(space.image)
    darkness = np.minimum(darkness * np.float32(gain), 1)
    lines = form_lines(space, darkness, solid)
    beside_lines = grown(lines.across | lines.down, 2, 2)
    pieces = [
        piece
        for piece in pieces_of(_without(darkness > VISIBLE, lines))
        if piece.of(darkness).max() > CLEAR and piece.of(beside_lines).mean() <= ALONG_LINES
    ]
    own = [piece for piece in pieces if piece.share_in(lines.box) > INSIDE]
    walls = [(c.box.x0 + at * c.pitch, c.box.x0 + (at + 1) * c.pitch) for c in lines.comb for at in range(c.count)]
    groups = [_in_cell(own, left, right) for left, right in walls] or [own]
    ink = PenInk(tuple(strokes_of(group, darkness) for group in groups))
    if crop(solid, lines.box).mean() > COVERED:
        return PenInk(ink.cells, IS_COVERED)
    if ink.box and _is_struck(ink.box, lines.box, lines.across & (darkness > CLEAR)):
        return PenInk(ink.cells, IS_STRUCK)
    straying = (piece for piece in pieces if PARTLY_INSIDE < piece.share_in(lines.box) <= INSIDE)
    return PenInk(ink.cells, RUNS_OVER) if any(piece.size > 2 * SMALLEST_CHARACTER for piece in straying) else ink


def _without(ink: Mask, lines: FormLines) -> Mask:
    """A stroke that comes out on the other side of a line is kept whole."""
    rest = ink & ~lines.across & ~lines.down
    # The ragged edge of a line leaves slivers, one pixel thin, on both its sides.
    over_rules = lines.across & _between(opened(rest, 1, 3))
    over_walls = lines.down & ~lines.across & _between(opened(rest, 3, 1).T).T
    return np.asarray(rest | (ink & (over_rules | over_walls)))


def _between(mask: Mask) -> Mask:
    """Pixels with ink close above and close below."""
    wide = grown(mask, 1, 0)
    above, below = np.zeros_like(mask), np.zeros_like(mask)
    for step in range(1, CROSSING):
        above[step:] |= wide[:-step]
        below[:-step] |= wide[step:]
    return above & below


def _is_struck(writing: Box, space: Box, long_lines: Mask) -> bool:
    """A tail below the frame does not make its floor such a line."""
    writing = Box(writing.x0, max(writing.y0, space.y0), writing.x1, min(writing.y1, space.y1))
    middle = crop(long_lines, writing.padded(0, -ASTRIDE * writing.height))
    return bool(middle.any(axis=0).mean() > INSIDE)


def _in_cell(pieces: Sequence[InkPiece], left: float, right: float) -> list[InkPiece]:
    """A piece goes to the cell that holds most of it. One that fills two cells is two characters, and is cut."""
    found = []
    for piece in pieces:
        cell = Box(left, piece.box.y0, right, piece.box.y1)
        if piece.box.width > TWO_CELLS_WIDE * cell.width:
            found += piece.parts_in(cell)
        elif piece.share_in(cell) > INSIDE:
            found.append(piece)
    return found


def strokes_of(pieces: Sequence[InkPiece], darkness: Plane) -> Strokes | None:
    """Specks count only close to the strokes, where they may be a point or a part of a broken stroke."""
    strokes = [piece for piece in pieces if _with_neighbours(piece, pieces) >= SMALLEST_CHARACTER]
    if not strokes:
        return None
    near = Box.around([stroke.box for stroke in strokes]).padded(LINE / 10, LINE / 8)
    kept = [piece for piece in pieces if piece.box.shared_area(near)]
    box, mask = Box.around([piece.box for piece in kept]), np.zeros(darkness.shape, np.bool_)
    for piece in kept:
        crop(mask, piece.box)[piece.mask] = True
    ink, strength = crop(darkness * mask, box), float(np.percentile(darkness[mask], 80))
    return Strokes(np.clip(ink / strength, 0, 1).astype(np.float32), box, strength)


def _with_neighbours(piece: InkPiece, pieces: Sequence[InkPiece]) -> float:
    """The size of the stroke that a piece may have broken from."""
    if piece.size >= SMALLEST_CHARACTER:
        return piece.size
    reach = piece.box.padded(BREAK / 2, BREAK)
    box = Box.around(other.box for other in pieces if other.box.shared_area(reach))
    return max(box.width, box.height)
