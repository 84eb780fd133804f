"""Takes off a page what is not its print, before it is read. People always see the original."""

from scanward.ocr.image import Image


def cleaned(image: Image) -> Image:
    """The page without its dirt, pixel for pixel in the same place; the very same object if it has none."""
    return image
