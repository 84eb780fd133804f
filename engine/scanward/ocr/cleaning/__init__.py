"""Takes off a page what is not its print, before it is read. People always see the original.

Each step first looks for its kind of dirt, and hands back the very image that it got if there is none. What might be
print stays: a value with dirt beside it is asked about, but one that has lost its point looks clean.
"""

from scanward.ocr.cleaning.halftones import without_halftones
from scanward.ocr.cleaning.layers import Layers
from scanward.ocr.cleaning.show_through import without_show_through
from scanward.ocr.cleaning.specks import without_specks
from scanward.ocr.cleaning.stamps import without_stamps
from scanward.ocr.cleaning.streaks import without_streaks
from scanward.ocr.image import Image
from scanward.ocr.prepare import is_light_on_dark

SMALLEST_PAGE = 64


def cleaned(image: Image) -> Image:
    """The page without its dirt, pixel for pixel in the same place; the very same object if it has none.

    Give it the image as it was scanned, whichever way up: streaks are known by running straight along its edges.
    """
    if min(image.shape[:2]) < SMALLEST_PAGE or is_light_on_dark(image):
        return image
    image = without_streaks(image)
    layers = Layers(image)
    for step in (without_halftones, without_stamps, without_show_through, without_specks):
        if layers.image is not image:
            layers = Layers(image)
        if layers.letter:
            image = step(layers)
    return image
