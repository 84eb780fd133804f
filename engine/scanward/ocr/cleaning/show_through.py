"""Show-through: the print on the back of a thin sheet. It is known by being mirrored, since real print may be faint."""

from functools import cached_property

import cv2
import numpy as np

from scanward.ocr.cleaning.layers import VISIBLE, Components, Layers
from scanward.ocr.image import Image, Mask, coloured
from scanward.ocr.masks import grown, straight_lines
from scanward.ocr.ppocr.page_reader import confidences

# Show-through is no darker than this share of the print on the front.
FAINT = 0.55
# In letters: the gaps within a word, the shortest word, the heights of a line, and the shortest rule.
GAP, WORD, LOWEST, HIGHEST, RULE = 0.3, 2.0, 0.6, 3.0, 4
# The share of its box that a word's ink covers at least, and the share of it that dark print may cover in a sample.
INKED, COVERED = 0.2, 0.02
# So many words must read in a mirror, before as many prove not to.
PROOF = 3
FEWEST_CHARACTERS, LONGEST_STRIP = 3, 5
LEGIBLE, CLEARLY = 0.9, 0.03
# Edges this much softer than those of the front's print have come through the paper.
BLURRED = 0.8


def without_show_through(layers: Layers) -> Image:
    """On a page with mirrored words, faint marks go if they are blurred as those are, or are mirrored themselves."""
    front = grown(layers.darkness > FAINT * layers.black, 1, 1)
    faint = (layers.darkness > VISIBLE) & ~grown(front, 1, 1)
    # What has come through paper is never as thin as a grid's lines or the grain of a scan.
    broad = cv2.erode(faint.view(np.uint8), np.ones((2, 2), np.uint8))
    if np.count_nonzero(broad) < PROOF * WORD * layers.letter**2 * INKED:
        return layers.image
    rules = grown(straight_lines(faint, RULE * layers.letter), 1, 1)
    words = _FaintWords(layers, faint & ~rules)
    sample = words.clearest(front)
    turns = _mirrored_turns([words.strip(number) for number in sample[: 2 * PROOF]])
    if turns is None:
        return layers.image
    limit = BLURRED * words.sharpness(np.s_[:, :], layers.letters)
    ghosts = np.array([words.is_ghost(number, turns, limit) for number in range(len(words.length))])
    level = float(np.percentile(layers.darkness[words.marks.mask(ghosts) & faint], 99)) if ghosts.any() else 0
    darker = grown(layers.darkness > min(level + VISIBLE / 2, FAINT * layers.black), 1, 1)
    others = words.marks.mask(~ghosts) & faint
    return layers.erased(grown(words.marks.mask(ghosts), 3, 3) & ~darker & ~grown(others, 1, 1))


class _FaintWords:
    """The faint marks of a page, joined along its lines."""

    def __init__(self, layers: Layers, faint: Mask) -> None:
        self._layers, self._faint = layers, faint
        self.marks = marks = Components(layers.along_lines(faint, GAP, 0))
        self.length, self._height = (marks.height, marks.width) if layers.sideways else (marks.width, marks.height)
        self._line_high = (self._height > LOWEST * layers.letter) & (self._height < HIGHEST * layers.letter)

    def clearest(self, front: Mask) -> list[int]:
        """Whole words that stand free of dark print, those with most ink first."""
        ink = self.marks.overlap(self._faint)
        clear = self._line_high & (self.length > (WORD + 2 * GAP) * self._layers.letter)
        clear &= (ink > INKED * self.length * self._height) & (self.marks.overlap(front) < COVERED * self.marks.area)
        return [number for number in np.argsort(-ink / self._height**2).tolist() if clear[number]]

    def is_ghost(self, number: int, turns: int, sharpest: float) -> bool:
        """Pencil, a faded digit and grey print have sharp edges, and do not read better in a mirror."""
        window = self.marks.window(number)
        if self.sharpness(window, self._faint[window] & (self.marks.labels[window] == number + 1)) < sharpest:
            return True
        return bool(self._line_high[number]) and _is_mirrored(np.rot90(self.strip(number), turns))

    def sharpness(self, window: tuple[slice, slice], ink: Mask) -> float:
        """The steepest edges of the ink, as a share of its darkness."""
        steepest, darkest = (np.percentile(plane[window][ink], 95) for plane in (self._edges, self._layers.darkness))
        return float(steepest / darkest)

    @cached_property
    def _edges(self) -> Image:
        cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
        return np.asarray(cv2.morphologyEx(self._layers.darkness, cv2.MORPH_GRADIENT, cross), np.uint8)

    def strip(self, number: int) -> Image:
        """The start of one word, lying level and at full contrast."""
        window = self.marks.window(number, self._layers.letter // 4)
        own = grown(self.marks.labels[window] == number + 1, 1, 1)
        darkness = np.rot90(np.where(own, self._layers.darkness[window], 0), int(self._layers.sideways))
        darkness = darkness[:, : LONGEST_STRIP * len(darkness)]
        strongest = max(float(np.percentile(darkness, 98)), VISIBLE)
        return coloured(np.clip(255 - darkness * (255 / strongest), 0, 255).astype(np.uint8))


def _mirrored_turns(strips: list[Image]) -> int | None:
    """The quarter turns, 0 or 2, after which enough of the words read only in a mirror; else None."""
    proofs = {0: 0, 2: 0}
    for tried, strip in enumerate(strips):
        if max(proofs.values()) + len(strips) - tried < PROOF or tried - max(proofs.values()) >= PROOF:
            return None
        for turns in sorted(proofs, key=lambda turns: -proofs[turns]):
            if _is_mirrored(np.rot90(strip, turns)):
                proofs[turns] += 1
                break
        if PROOF in proofs.values():
            return max(proofs, key=lambda turns: proofs[turns])
    return None


def _is_mirrored(strip: Image) -> bool:
    mirrored = confidences(strip[:, ::-1])
    if len(mirrored) < FEWEST_CHARACTERS or np.mean(mirrored) < LEGIBLE:
        return False
    # The reader copes with print that is upside down, so both ways up must do worse.
    plain = (confidences(np.rot90(strip, turns)) or [0.0] for turns in (0, 2))
    return all(np.mean(mirrored) > np.mean(reading) + CLEARLY for reading in plain)
