"""Whether two pages are of one kind: by the words that they print in the same places, or else by their pictures."""

import re
from collections import Counter
from dataclasses import dataclass
from statistics import median

from scanward.extraction.page_text import folded
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.page import Box, Page

SURE = 0.9
FEWEST_SHARED = 4
# How far a word may stand from its place: in heights of its print, and as a share of its distance from the middle.
ACROSS, DOWN, SLACK = 1.0, 0.7, 0.03
SAME_WORDING = 0.4
SAME_PICTURE = 0.3
LEGIBLE = 20
"""With fewer sure words than this, they do not tell what kind of page it is."""
_WORD = re.compile(r"[^\W\d_]{3,}")
_CODE = re.compile(r"(?=.*[A-Z])\w{3,}")


@dataclass(frozen=True, slots=True, eq=False)
class Wording:
    """The words that a page prints once, and that were read surely, with their boxes."""

    boxes: dict[str, Box]

    @staticmethod
    def of(page: Page) -> "Wording":
        found = [
            (folded(name[0]), word.box)
            for word in page.words
            if word.confidence >= SURE and (name := _WORD.search(word.text) or _CODE.fullmatch(word.text))
        ]
        counts = Counter(text for text, _ in found)
        return Wording({text: box for text, box in found if counts[text] == 1})

    def can_tell_from(self, other: "Wording") -> bool:
        """Whether the words decide. They weigh more than a picture, in which two forms of one maker are alike."""
        fewer, more = sorted((len(self.boxes), len(other.boxes)))
        shared = len(self.boxes.keys() & other.boxes.keys())
        return fewer >= LEGIBLE or more >= 2 * LEGIBLE or 2 * shared >= LEGIBLE

    def likeness(self, other: "Wording") -> float:
        """The share of their words that both have in the same place. A block may lie lower, as under a longer list."""
        shared, usual = self.boxes.keys() & other.boxes.keys(), (len(self.boxes) + len(other.boxes)) / 2
        if len(shared) < max(FEWEST_SHARED, SAME_WORDING * usual):  # Most pairs of pages end here, which is quick.
            return 0.0
        pairs = [(self.boxes[text], other.boxes[text]) for text in sorted(shared)]
        return _count_in_place(sorted(pairs, key=lambda pair: pair[0].cy)) / usual


def _count_in_place(pairs: list[tuple[Box, Box]]) -> int:
    scale = _scale(pairs)
    line = median(theirs.height for _, theirs in pairs)
    shift = median(theirs.x0 - scale * ours.x0 for ours, theirs in pairs)
    middle = median(theirs.x0 for _, theirs in pairs)
    drops = [
        theirs.cy - scale * ours.cy
        for ours, theirs in pairs
        if abs(theirs.x0 - scale * ours.x0 - shift) < ACROSS * line + SLACK * abs(theirs.x0 - middle)
    ]
    neighbours = ((drop, (*drops[max(at - 2, 0) : at], *drops[at + 1 : at + 3])) for at, drop in enumerate(drops))
    return sum(any(abs(drop - other) < DOWN * line for other in near) for drop, near in neighbours)


def _scale(pairs: list[tuple[Box, Box]]) -> float:
    """From words that lie far apart across the page, or else from their own widths."""
    across = sorted(pairs, key=lambda pair: pair[0].x0)
    far = zip(across, across[len(across) // 2 :], strict=False)
    ratios = [
        (their_right.x0 - their_left.x0) / (right.x0 - left.x0)
        for (left, their_left), (right, their_right) in far
        if right.x0 - left.x0 > 2 * left.width
    ]
    return median(ratios or [theirs.width / max(ours.width, 1.0) for ours, theirs in pairs])


def have_one_picture(one: RegistrationImage, other: RegistrationImage) -> bool:
    fit = fit_to(one, other)
    return fit is not None and fit.share >= SAME_PICTURE
