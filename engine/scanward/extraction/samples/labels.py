"""Is a label on the page the sample's? Comparing ink is quicker than reading, and works on the smallest print."""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.extraction.samples.fitting import best_place
from scanward.ocr.image import Image, Plane, crop, grey, rescaled
from scanward.page import Box

# In heights of the label: how far it is sought, how much both are blurred, and the blank that sets it apart.
REACH, BLUR, CLEAR = 0.6, 0.05, 0.3
# A correlation for print that looks like the label; and how much no stroke may differ, of full ink, in the very same.
SIMILAR, STROKE = 0.62, 0.36
FAINT = 0.3
"""Of full ink: how much more there may be beside the label than on the sample."""
LEAST_BLUR = 0.7
"""Pixels."""


@dataclass(frozen=True, slots=True)
class LabelMatch:
    """What stands where a label should, at `box`. The `same` ink differs in no stroke, in it or beside it."""

    box: Box
    similar: bool
    same: bool


def match_label(sample: Image, own: Box, page: Image, expected: Box, text: str = "") -> LabelMatch:
    """`own` is the label's box on the sample, and `expected` where that falls on the registered page."""
    line = expected.height
    left, top = round(expected.x0), round(expected.y0)
    part, scale = crop(sample, own), line / own.height
    label = _softened(rescaled(part, scale), line)
    reach = round((REACH + CLEAR) * line)
    area = Box(max(left - reach, 0), max(top - reach, 0), left + label.shape[1] + reach, top + len(label) + reach)
    around = _softened(crop(page, area), line)
    if around.shape[0] < label.shape[0] or around.shape[1] < label.shape[1] or not np.ptp(label):
        return LabelMatch(expected, similar=False, same=False)
    likeness, x, y = best_place(label, around)
    if likeness < SIMILAR:
        return LabelMatch(expected, similar=False, same=False)
    box = Box(0, 0, label.shape[1], len(label)).moved(area.x0 + x, area.y0 + y)
    margin = round(CLEAR * line)
    wide = crop(sample, own.padded(margin / scale, 0))
    wide_label = _softened(rescaled(wide, scale), line)
    middle = x + (label.shape[1] - 1) / 2, y + (len(label) - 1) / 2
    seen = np.asarray(cv2.getRectSubPix(around, (label.shape[1] + 2 * margin, len(label)), middle), np.float32)
    clutter = _beside(wide_label, margin, closed=False)
    same = _is_the_same(label, seen, margin, clutter, closed=text.endswith((":", "=")))
    return LabelMatch(box, similar=True, same=same)


def _softened(part: Image, line: float) -> Plane:
    return np.asarray(cv2.GaussianBlur(grey(part).astype(np.float32), (0, 0), max(BLUR * line, LEAST_BLUR)), np.float32)


def _is_the_same(label: Plane, wider: Plane, margin: int, clutter: tuple[float, float], *, closed: bool) -> bool:
    """`wider` has a `margin` on either side, which may hold no more ink than the sample's `clutter` there."""
    own = slice(margin, margin + label.shape[1])
    # The page's tones are mapped onto the sample's, so that paler ink or darker paper makes no difference.
    wider = (wider - wider[:, own].mean()) * label.std() / max(float(wider[:, own].std()), 1.0) + label.mean()
    full = float(np.ptp(label))
    if np.abs(wider[:, own] - label).max() > STROKE * full:
        return False
    return all(
        seen < usual + FAINT * full for seen, usual in zip(_beside(wider, margin, closed=closed), clutter, strict=True)
    )


def _beside(wider: Plane, margin: int, *, closed: bool) -> tuple[float, float]:
    """The contrast in the margins. A label that is `closed` by a colon may have its value right behind it."""
    width = max(margin - 1, 1)
    return float(np.ptp(wider[:, :width])), 0.0 if closed else float(np.ptp(wider[:, -width:]))
