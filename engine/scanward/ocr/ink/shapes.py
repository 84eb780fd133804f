"""The strokes of digits and signs, in no typeface in particular, drawn at every width that they may have."""

import unicodedata
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from scanward.ocr.image import Plane

# Print is scaled so that a digit stands between rows TOP and BASE of a strip of ROWS.
HEIGHT, TOP, ROWS = 24, 24, 72
BASE = TOP + HEIGHT
# The rows that a character may reach, with its accent or its tail, and its greatest width.
CELL = slice(TOP - 8, BASE + 9)
WIDEST = 34
# How far a typeface's stroke may lie from the one drawn here, in pixels.
LEEWAY = 3.0

# Each form of a character is strokes parted by ";". A stroke is points "x,y", from 0,0 at the top left to 10,10.
_RING = "5,0 1.5,1 0,3.5 0,6.5 1.5,9 5,10 8.5,9 10,6.5 10,3.5 8.5,1 5,0"
_BOWL = "4.5,4.5 8.5,5.5 10,7.3 8.5,9.3 4.5,10 0,8.8"
_LOOP = "0,6.5 1.5,9.2 5,10 8.5,9.2 10,6.8 8.5,4.5 5,3.9 0,5.5"
_HOOP = "10,3.5 8.5,0.8 5,0 1.5,0.8 0,3.2 1.5,5.5 5,6.1 10,4.5"
_FORMS = {
    "0": (_RING, f"{_RING}; 8,2 2,8", f"{_RING}; 2,2 8,8", f"{_RING}; 5,4.5 5,5.5"),
    "1": ("0,2.3 10,0 10,10", "0.5,1.5 5,0 5,10; 0,10 10,10", "0,0 5,0 5,10; 0,10 10,10"),
    "2": ("0.3,2 2,0.4 5,0 8.3,0.8 9.5,2.8 7.5,5.2 2.5,8 0,10 10,10", "0,1 5,0 10,1.5 10,4 0,6 0,10 10,10"),
    "3": (f"0.5,1.3 4.5,0 8,0.7 9,2.4 7.5,4 4,4.7; {_BOWL}", f"0.5,0 9.5,0 4,4.2; {_BOWL}"),
    "4": ("7.5,10 7.5,0 0,7.2 10,7.2", "4.5,0 0,7.2 10,7.2; 7.5,4 7.5,10", "0,0 0,5.5 10,5.5; 9,0 9,10"),
    "5": ("9,0 2,0 0.8,4.4 5,3.7 8.5,4.6 10,6.8 8.5,9.2 4.5,10 0,8.9",),
    "6": (f"9,0.8 5.5,0 2,1.2 0,4 0,6.5; {_LOOP}", f"7,0 3,2.5 0,6.5; {_LOOP}"),
    "7": ("0,0 10,0 6,5 3.5,10", "0,2 0,0 10,0 5,10"),
    "8": ("5,4.6 1.5,3.7 0.7,2.2 2,0.5 5,0 8,0.5 9.3,2.2 8.5,3.7 5,4.6 1.3,5.6 0,7.4 1.5,9.4 5,10; " + _BOWL,),
    "9": (f"1,9.2 4.5,10 8,8.8 10,6 10,3.5; {_HOOP}", f"3,10 7,7.5 10,3.5; {_HOOP}"),
    ".": ("5,9.8", "5,9.8 3,11.5"),
    ",": ("5,9.8", "6,9.5 3,11.5"),
    "-": ("0,4.5 10,4.5", "0,5.6 10,5.6", "0,6.7 10,6.7"),
    "/": ("10,0 0,10", "10,-0.5 0,11.5", "10,1.5 0,8.5"),
}
_WIDTHS = {"1": range(5, 21, 2), "-": range(4, 27, 2), "/": range(5, 20, 2)} | dict.fromkeys(".,", range(3, 9))
_DIGIT_WIDTHS = (7, 9, 10, 12, 13, 15, 16, 18, 20, 22, 24)
_BARE_ONE = "5,0 5,10"
_NARROW, _BROAD = "iIlj!|'’‘`;()[]°", "mwMW%@&—_…"
# Old-style figures are as low as an x, or hang below the line: their top and bottom, in heights of a 6.
_OLD_STYLE = dict.fromkeys("012", (0.25, 1.0)) | dict.fromkeys("34579", (0.25, 1.25))


@dataclass(frozen=True, slots=True)
class Drawings:
    """Every form of one character at every width, each column by column in a cell that is `WIDEST` wide.

    `strokes` is where there must be ink. `cover` is above 0 where there may be, and 1 where it is expected.
    """

    widths: tuple[int, ...]
    strokes: Plane
    cover: Plane


def has_shape(character: str) -> bool:
    """Other characters differ too much between typefaces: any ink in their cell is taken to be theirs."""
    return character in _FORMS


@cache
def drawings(character: str, pen: int, old_style: bool) -> Drawings:
    """`pen` is the width of a stroke."""
    if not has_shape(character):
        return _cells(_widest(character))
    forms = [(form, width) for form in _FORMS[character] for width in _WIDTHS.get(character, _DIGIT_WIDTHS)]
    if character == "1":
        forms.append((_BARE_ONE, pen + 1))
    elif character.isdigit():  # Any narrower, it would fit on every upright stroke.
        forms = [(form, width) for form, width in forms if width >= 2 * pen + 2]
    extent = _OLD_STYLE.get(character, (0.0, 1.0)) if old_style else (0.0, 1.0)
    strokes = np.stack([_drawn(form, width, pen, extent) for form, width in forms])
    cover = np.stack([_cover(drawn, width, pen) for drawn, (_, width) in zip(strokes, forms, strict=True)])
    return Drawings(
        tuple(width for _, width in forms), strokes.transpose(0, 2, 1).copy(), cover.transpose(0, 2, 1).copy()
    )


def _widest(character: str) -> int:
    if character == ":":
        return 10
    if character in _NARROW:
        return 18  # On a typewriter, even an i is as wide as this.
    if character in _BROAD or unicodedata.east_asian_width(character) == "W":
        return WIDEST
    return 22 if character.islower() else 28


@cache
def _cells(widest: int) -> Drawings:
    widths = tuple(range(2, widest + 1, 2))
    cover = np.ones((len(widths), WIDEST, CELL.stop - CELL.start), np.float32)
    return Drawings(widths, np.zeros_like(cover), cover)


def _drawn(form: str, width: int, pen: int, extent: tuple[float, float]) -> Plane:
    cell = np.zeros((CELL.stop - CELL.start, WIDEST), np.uint8)
    inset = min(pen, width) / 2
    top, bottom = (TOP - CELL.start + share * HEIGHT for share in extent)
    size, corner = np.array([width - 2 * inset, bottom - top - pen]), np.array([inset, top + pen / 2])
    for stroke in form.split(";"):
        points = np.array([point.split(",") for point in stroke.split()], float) / 10 * size + corner
        cv2.polylines(cell, [np.floor(points[[0, *range(len(points))]]).astype(np.int32)], False, (1,))
    return cell.astype(np.float32)


def _cover(strokes: Plane, width: int, pen: int) -> Plane:
    away = cv2.distanceTransform((strokes == 0).astype(np.uint8), cv2.DIST_L2, 3)
    cover = np.clip(1 - (away - pen / 2) / (LEEWAY + 0.5), 0, 1).astype(np.float32)
    cover[:, width:] = 0
    return np.asarray(cover, np.float32)
