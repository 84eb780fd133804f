"""A page and its sample, from which the same piece of the form can be cut."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.places import box_on_sample
from scanward.ocr.geometry.deskew import Matrix, carried, carried_box, inverse, shifting
from scanward.ocr.image import Image
from scanward.odl.tree import Template, Zone
from scanward.page import Box

MOST_SUPERSAMPLING = 4


@dataclass(frozen=True, eq=False)
class PenPage:
    """`image` is what was fitted to the sample of the one-page `template`; `to_upright` carries it to the upright page.

    Boxes that are passed in are in the sample's pixels.
    """

    template: Template
    image: Image
    fit: SampleFit
    to_upright: Matrix

    def boxed(self, zone: Zone) -> Box:
        return box_on_sample(zone, self.template, self.fit.sample.width, self.fit.sample.height)

    def cut(self, box: Box, scale: float = 1.0) -> Image:
        """The page's picture of a box, at `scale` times its size on the sample."""
        return cut_from(self.image, self.fit.matrix, self._followed(box), scale)

    def on_page(self, box: Box) -> Box:
        """Where it lies on the upright page."""
        return carried_box(self.to_upright @ self.fit.matrix, self._followed(box))

    def all_on_page(self, boxes: Sequence[Box], cut: Box) -> list[Box]:
        """The same for boxes that were found on the picture of `cut`."""
        offset = self.fit.offset_near(cut)
        return [carried_box(self.to_upright @ self.fit.matrix, box.moved(*offset)) for box in boxes]

    def shows(self, box: Box) -> bool:
        """Whether it lies on the picture, among print that is the form's."""
        height, width = self.image.shape[:2]
        corners = carried(self.fit.matrix, np.array([(x, y) for x in (box.x0, box.x1) for y in (box.y0, box.y1)]))
        on_picture = ((corners >= 0) & (corners <= (width, height))).all()
        return bool(on_picture) and self.fit.holds_near(box)

    def _followed(self, box: Box) -> Box:
        return box.moved(*self.fit.offset_near(box))


def cut_from(image: Image, matrix: Matrix, box: Box, scale: float) -> Image:
    """The part of `image` that `matrix` carries the box to. It may be a single plane."""
    # A box that was moved must not come out a pixel larger.
    size = max(round(round(box.width, 4) * scale), 1), max(round(round(box.height, 4) * scale), 1)
    # Warping skips pixels where it shrinks, and would lose a thin stroke.
    shrinking = (carried_box(matrix, box).area / (size[0] * size[1])) ** 0.5
    times = int(np.clip(round(shrinking), 1, MOST_SUPERSAMPLING))
    step = 1 / (scale * times)
    from_cut = np.array([[step, 0, box.x0 + step / 2], [0, step, box.y0 + step / 2], [0, 0, 1]])
    to_image = shifting(-0.5, -0.5) @ matrix @ from_cut
    large = cv2.warpPerspective(
        image, inverse(to_image), (size[0] * times, size[1] * times), borderMode=cv2.BORDER_REPLICATE
    )
    return np.asarray(cv2.resize(large, size, interpolation=cv2.INTER_AREA), np.uint8)
