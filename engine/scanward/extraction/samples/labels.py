"""Is a label on the page the sample's? Comparing ink is quicker than reading, and works on the smallest print."""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.extraction.samples.fitting import best_place
from scanward.extraction.samples.pictures import Plane
from scanward.ocr.image import Image, crop, grey, resized
from scanward.page import Box

# In heights of the label: how far it is sought, how much both are blurred, and the blank that sets it apart.
REACH, BLUR, CLEAR = 0.6, 0.05, 0.3
# A correlation for print that looks like the label; and how much no stroke may differ, of full ink, in the very same.
SIMILAR, STROKE = 0.62, 0.36
FAINT, SAME_SIGN, SIGN_BLANK = 0.3, 0.7, 0.15
SIGN_REACH = 0.2
"""Less than a digit's width, so that a 1 beside a slash is not taken for it."""


@dataclass(frozen=True, slots=True)
class LabelLook:
    """What stands where a label should, at `box`. The `same` ink differs in no stroke, and has blank on either side."""

    box: Box
    similar: bool
    same: bool


def look_for(sample: Image, own: Box, page: Image, expected: Box, text: str = "") -> LabelLook:
    """`own` is the label's box on the sample, and `expected` where that falls on the registered page."""
    line = expected.height
    left, top = round(expected.x0), round(expected.y0)
    is_sign = bool(text) and not any(map(str.isalnum, text))
    # A stroke alone is narrower than the blur, and has no shape without the blank beside it.
    beside = min(round(SIGN_BLANK * own.height), int(own.x0)) if is_sign else 0
    part = crop(sample, own.padded(beside, 0))
    scale = line / own.height
    label = _softened(resized(part, part.shape[1] * scale, part.shape[0] * scale), line)
    inset = round(beside * scale)
    label = label[:, inset : label.shape[1] - inset]
    reach = round((SIGN_REACH if is_sign else REACH + CLEAR) * line)
    area = Box(max(left - reach, 0), max(top - reach, 0), left + label.shape[1] + reach, top + len(label) + reach)
    around = _softened(crop(page, area), line)
    if around.shape[0] < label.shape[0] or around.shape[1] < label.shape[1] or not np.ptp(label):
        return LabelLook(expected, similar=False, same=False)
    likeness, x, y = best_place(label, around)
    if likeness < SIMILAR:
        return LabelLook(expected, similar=False, same=False)
    box = Box(0, 0, label.shape[1], len(label)).moved(area.x0 + x, area.y0 + y)
    if is_sign:  # A stroke or a bracket has no near twin, and values stand close by.
        return LabelLook(box, similar=True, same=likeness >= SAME_SIGN)
    closed = text.endswith((":", "="))
    return LabelLook(box, similar=True, same=_is_the_same(label, around, (x, y), round(CLEAR * line), closed=closed))


def _softened(part: Image, line: float) -> Plane:
    return np.asarray(cv2.GaussianBlur(grey(part).astype(np.float32), (0, 0), max(BLUR * line, 0.7)), np.float32)


def _is_the_same(label: Plane, around: Plane, corner: tuple[float, float], margin: int, *, closed: bool) -> bool:
    """A label that is `closed` by a colon may have its value right behind it."""
    (height, width), (x, y) = label.shape, corner
    middle = x + (width - 1) / 2, y + (height - 1) / 2
    wider = cv2.getRectSubPix(around, (width + 2 * margin, height), middle)
    seen = wider[:, margin : margin + width]
    # The page's tones are mapped onto the sample's, so that paler ink or darker paper makes no difference.
    wider = (wider - seen.mean()) * label.std() / max(float(seen.std()), 1.0) + label.mean()
    full = float(np.ptp(label))
    if np.abs(wider[:, margin : margin + width] - label).max() > STROKE * full:
        return False
    beside = np.delete(wider, slice(margin - 1, None if closed else margin + width + 1), axis=1)
    return bool(np.ptp(beside) < FAINT * full) if beside.size else False
