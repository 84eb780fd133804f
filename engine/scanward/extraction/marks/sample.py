"""What a sample keeps of the options: their print, sharp, and none of the marks on the pages that it is made from."""

from collections.abc import Sequence

import cv2
import numpy as np

from scanward.extraction.marks.added import added_to
from scanward.extraction.marks.blank import INKED, blank_of, patch_of
from scanward.extraction.marks.ink import broad_part, ink_of, paper_of, rules, shading_of, spread, widened
from scanward.extraction.marks.layout import MarksLayout
from scanward.extraction.pen.page import cut_from
from scanward.ocr.image import Image, Mask, Plane
from scanward.ocr.masks import window
from scanward.page import Box

LACKING = 30
"""In percent of the other pages: ink that so many lack is not the form's."""
SHORT_RULE = 1.5
"""In sizes of a mark."""


class BlankOptions:
    """The options as they are printed, from images that lie as the sample does. The first lies so exactly."""

    def __init__(self, layout: MarksLayout, images: Sequence[Image]) -> None:
        self._layout = layout
        first = self._ink(images[0])
        self._blank = blank_of(first, layout)
        self._pens, others = [first > self._blank + INKED / 2], []
        shading = shading_of(self._blank, layout.size)
        for image in images[1:]:
            added = added_to(self._blank, self._ink(image), layout)
            others.append((np.minimum(1.5 * spread(added.page, 2) / added.gain + shading, 1) * 255).astype(np.uint8))
            self._pens.append(added.pen)
        if others:
            shared = np.sort(np.stack(others), axis=0)[len(others) * LACKING // 100]
            self._blank = np.minimum(self._blank, shared / np.float32(255))

    def unmarked(self, number: int, image: Image) -> Image:
        """That one of the images, with paper in the place of its marks."""
        return self._painted(image, widened(self._pens[number], 3), np.zeros_like(self._blank))

    def drawn_on(self, sample: Image, words: Sequence[Box]) -> Image:
        """With the ruled lines round them, but for those through one of the `words`."""
        layout = self._layout
        near, kept = np.zeros((2, *self._blank.shape), bool)
        for place in layout.places:
            near[window(place.reach)] = kept[window(patch_of(place))] = True
        for word in words:
            near[window(word.moved(-layout.cut.x0, -layout.cut.y0).scaled(layout.scale))] = False
        thin = self._blank - broad_part(self._blank, 7, 7) > INKED
        lines = rules(thin, SHORT_RULE * layout.size, SHORT_RULE * layout.size)
        return self._painted(sample, kept | (near & widened(lines, 1)), self._blank)

    def _ink(self, image: Image) -> Plane:
        return ink_of(self._cut(image), self._layout.size)

    def _cut(self, image: Image) -> Image:
        return cut_from(image, np.eye(3), self._layout.cut, self._layout.scale)

    def _painted(self, image: Image, where: Mask, ink: Plane) -> Image:
        cut, scale = self._layout.cut, self._layout.scale
        picture = (paper_of(self._cut(image), self._layout.size) * (1 - ink[..., None])).astype(np.uint8)
        half = 0.5 / scale - 0.5
        back = np.array([[1 / scale, 0, cut.x0 + half], [0, 1 / scale, cut.y0 + half]])
        size = image.shape[1], image.shape[0]
        inside = cv2.warpAffine(where.view(np.uint8), back, size, flags=cv2.INTER_NEAREST) > 0
        laid = cv2.warpAffine(picture, back, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
        return np.asarray(np.where(inside[..., None], laid, image), np.uint8)
