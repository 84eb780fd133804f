"""What a template's labels say of a filled-in page: how it lies, and whether its layout is the sample's."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from scanward.extraction.matching.matcher import match
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.making import FilledPage
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.samples.places import places_of
from scanward.ocr.geometry.deskew import Matrix, carried_box, inverse, warped
from scanward.odl.tree import Constant, Template, Zone
from scanward.page import Box, Page

# In heights of a label: how far from its place it may be printed, and be read on the very page that it was drawn on.
MOVED, UNMOVED = 0.7, 0.25
MOST_MOVED = 0.25
"""A share of the labels, since one that is printed many times may be found in the wrong place."""
FEWEST_LABELS = 2


@dataclass(frozen=True, kw_only=True)
class FittedRegistration(Registration):
    """Where zones fall on a page that fits the sample. Its `scale` leads to the sample's pixels."""

    fit: SampleFit

    def carried(self, box: Box) -> Box:
        return carried_box(self.fit.matrix, box.moved(*self.fit.offset_near(box)))

    def to_zone(self, box: Box) -> Zone:
        box = carried_box(inverse(self.fit.matrix), box)
        across, down = self.fit.offset_near(box)
        return Registration(self.sample, self.character, self.line, self.scale).to_zone(box.moved(-across, -down))


def registration_by(fit: SampleFit, template: Template, line: float) -> Registration:
    """For a template of one page. `line` is the height of its print on the sample."""
    width, height = template.page or (fit.sample.width, fit.sample.height)
    scale = fit.sample.width / width, fit.sample.height / height
    return FittedRegistration((width, height), line / 2, line, scale, fit=fit)


def as_template_lies(template: Template, drawn_on: FilledPage) -> RegistrationImage | None:
    """The page that a template was drawn on, in the pixels that its zones refer to. None where that cannot be told."""
    assert template.page is not None
    matrix = lies_by_labels(template, drawn_on.page)
    if matrix is None and not places_of(template, *template.page).labels and _has_size(drawn_on.page, template.page):
        return RegistrationImage(drawn_on.image)
    return None if matrix is None else RegistrationImage(warped(drawn_on.image, matrix, template.page))


def lies_by_labels(template: Template, page: Page) -> Matrix | None:
    """What carries the page's pixels to the template's, if one shift, turn and scale puts its labels in place."""
    assert template.page is not None
    pairs = _labels_found(template, page, *template.page)
    if pairs and _has_size(page, template.page) and _mostly_within(pairs, UNMOVED):
        return np.eye(3)
    if len(pairs) < FEWEST_LABELS:
        return None
    ours, theirs = (_ends(boxes) for boxes in zip(*pairs, strict=True))
    similarity, _ = cv2.estimateAffinePartial2D(theirs, ours, method=cv2.LMEDS)
    if similarity is None:
        return None
    matrix = np.vstack([similarity, (0.0, 0, 1)])
    return matrix if _mostly_within([(own, carried_box(matrix, seen)) for own, seen in pairs], UNMOVED) else None


def _has_size(page: Page, size: tuple[int, int]) -> bool:
    return size == (round(page.width), round(page.height))


def _ends(boxes: Iterable[Box]) -> Matrix:
    return np.array([(x, box.cy) for box in boxes for x in (box.x0, box.x1)])


def has_labels_in_place(template: Template, page: Page, fit: SampleFit) -> bool:
    """A receipt's head registers as well as a form does, but its total moves."""
    pairs = _labels_found(template, page, fit.sample.width, fit.sample.height, spare=False)
    expected = [(carried_box(fit.matrix, own.moved(*fit.offset_near(own))), seen) for own, seen in pairs]
    return _mostly_within(expected, MOVED)


def _labels_found(
    template: Template, page: Page, width: int, height: int, *, spare: bool = True
) -> list[tuple[Box, Box]]:
    """Each label's box on a sample of that size, and on the page. `spare` ones lead to no value."""
    pairs = []
    for claim in match(template, page).claims:
        if claim.span and claim.item.at and isinstance(claim.item.shape, Constant):
            if claim.item.optional and not spare:
                continue
            alone = Template(claim.item, page=template.page)
            pairs += [(label.box, claim.span.box) for label in places_of(alone, width, height).labels]
    return pairs


def _mostly_within(pairs: list[tuple[Box, Box]], heights: float) -> bool:
    return sum(_miss(own, seen) > heights * own.height for own, seen in pairs) <= MOST_MOVED * len(pairs)


def _miss(own: Box, seen: Box) -> float:
    """A reader is less sure of where a word begins than of its line."""
    return max(min(abs(own.x0 - seen.x0), abs(own.x1 - seen.x1)) / 2, abs(own.cy - seen.cy))
