"""Images as scanners, faxes and phones make them."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
import PIL.Image
from numpy.typing import NDArray

from scanward.formats.images import jpeg
from scanward.formats.limits import MAX_FILE_BYTES, MAX_PAGES, check_pages, check_pixels
from scanward.formats.source import Content, Source, decoding
from scanward.ocr.image import Image

# Our own limit is checked from each frame's header, and gives a message that says what to do.
PIL.Image.MAX_IMAGE_PIXELS = None
# Scanners write odd tags, which do not harm the picture.
warnings.filterwarnings("ignore", module=r"PIL\.")

_FORMATS = ("PNG", "JPEG", "TIFF", "JPEG2000", "BMP", "GIF", "WEBP", "PPM", "AVIF")
"""Pillow knows more, and runs outside programs for some."""
_SUBFILE_TYPE, _PHOTOMETRIC, _ORIENTATION, _X_RESOLUTION, _Y_RESOLUTION = 254, 262, 274, 282, 283
_Turn = PIL.Image.Transpose
_UPRIGHTING = {
    2: _Turn.FLIP_LEFT_RIGHT,
    3: _Turn.ROTATE_180,
    4: _Turn.FLIP_TOP_BOTTOM,
    5: _Turn.TRANSPOSE,
    6: _Turn.ROTATE_270,
    7: _Turn.TRANSVERSE,
    8: _Turn.ROTATE_90,
}
_SIDEWAYS = (5, 6, 7, 8)
_THUMBNAIL_OR_MASK = 0b101
"""Bits of a TIFF frame's subfile type."""
_SQUARE_ENOUGH, _MOST_STRETCH = 1.02, 4.5
"""A pixel's long side over its short one. A fax's is about 2; beyond the second, the resolution is misstated."""
_FAINT_INK = 200


class RasterSource(Source):
    """An image file as pages. Holds no file open and no pixels."""

    def __init__(self, content: Content) -> None:
        self._content = content
        self._formats = (*_FORMATS, _heif()) if content.head(8).endswith(b"ftyp") else _FORMATS
        self._unusual_jpeg = _unusual_jpeg(content)
        with self._opened() as picture:
            self._frames = self._page_frames(picture)
        self.page_count = len(self._frames)

    def size(self, index: int) -> tuple[int, int]:
        with self._opened() as picture:
            picture.seek(self._frames[index])
            return _shown_size(picture)

    def image(self, index: int) -> Image:
        frame = self._frames[index]
        with self._opened() as picture:
            picture.seek(frame)
            size = _shown_size(picture)
            # Pillow turns a TIFF itself.
            turn = None if picture.format == "TIFF" else _UPRIGHTING.get(_orientation(picture))
            shown = self._decoded(picture)
            if turn is not None:
                shown = shown.transpose(turn)
            return np.array(shown if shown.size == size else shown.resize(size, PIL.Image.Resampling.BICUBIC))

    @contextmanager
    def _opened(self) -> Iterator[PIL.Image.Image]:
        with self._content.open() as file, decoding(self._content.path, "image"):
            if self._unusual_jpeg:
                stand_in = jpeg.with_ordinary_header(file.read(), self._unusual_jpeg)
                yield PIL.Image.open(io.BytesIO(stand_in), formats=["JPEG"])
            else:
                yield PIL.Image.open(file, formats=self._formats)

    def _decoded(self, picture: PIL.Image.Image) -> PIL.Image.Image:
        if not self._unusual_jpeg:
            try:
                return _on_paper(picture)
            except OSError:
                # Pillow refuses the JPEG 2000 of encoders that miscount their tile parts.
                if picture.format != "JPEG2000":
                    raise
        samples = jpeg.decode(self._content.path, self._content.whole(MAX_FILE_BYTES), picture.width * picture.height)
        levels = samples if samples.dtype == np.uint8 else eight_bits(samples)
        if picture.format == "JPEG" and picture.mode == "CMYK":  # JPEG stores its inks inverted.
            return PIL.Image.frombytes("CMYK", picture.size, (255 - levels).tobytes()).convert("RGB")
        return _on_paper(PIL.Image.fromarray(levels))

    def _page_frames(self, picture: PIL.Image.Image) -> list[int]:
        """A phone's JPEG carries previews and depth maps, and a TIFF may carry thumbnails: neither is a page."""
        frames = []
        for frame in range(MAX_PAGES + 1 if picture.format == "TIFF" else 1):
            try:
                picture.seek(frame)
            except EOFError:
                break
            check_pixels(self._content.path, *picture.size)
            check_pixels(self._content.path, *_shown_size(picture))
            if not _tags(picture).get(_SUBFILE_TYPE, 0) & _THUMBNAIL_OR_MASK:
                frames.append(frame)
        check_pages(self._content.path, len(frames) or 1)
        return frames or [0]


def _unusual_jpeg(content: Content) -> jpeg.FrameHeader | None:
    """The frame header of a JPEG that Pillow cannot decode."""
    with content.open() as file, decoding(content.path, "image"):
        header = jpeg.frame_header(file)
    if header is None or header.is_ordinary:
        return None
    jpeg.check_decodable(content.path, header)
    return header


def eight_bits(samples: NDArray[Any]) -> NDArray[np.uint8]:
    """Deep samples seldom fill their range, so the brightest one becomes white."""
    values = np.nan_to_num(samples.astype(np.float32), posinf=0, neginf=0)
    low, high = min(float(values.min()), 0), float(values.max())
    return ((values - low) * (255 / ((high - low) or 1))).round().astype(np.uint8)


@cache
def _heif() -> str:
    import pi_heif  # type: ignore[import-untyped, unused-ignore]

    pi_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
    return "HEIF"


def _tags(picture: PIL.Image.Image) -> Any:
    return getattr(picture, "tag_v2", {})


def _orientation(picture: PIL.Image.Image) -> int:
    # A PNG's own method decodes the pixels in search of late tags, which must wait for the check of its size.
    with suppress(Exception):
        return int(PIL.Image.Image.getexif(picture).get(_ORIENTATION, 1))
    return 1


def _shown_size(picture: PIL.Image.Image) -> tuple[int, int]:
    """With square pixels, and turned as the orientation tag says."""
    width, height = picture.size
    tags = _tags(picture)
    across, down = picture.info.get("dpi", (0, 0))
    if tags:
        across, down = tags.get(_X_RESOLUTION, 0), tags.get(_Y_RESOLUTION, 0)
    tallness = float(across) / float(down) if across and down else 1.0
    if _orientation(picture) in _SIDEWAYS:
        tallness = 1 / tallness
        if not tags:
            width, height = height, width
    if _SQUARE_ENOUGH < tallness < _MOST_STRETCH:
        return width, round(height * tallness)
    if _SQUARE_ENOUGH < 1 / tallness < _MOST_STRETCH:
        return round(width / tallness), height
    return width, height


def _on_paper(picture: PIL.Image.Image) -> PIL.Image.Image:
    if picture.mode.startswith(("I", "F")):
        white_is_zero = _tags(picture).get(_PHOTOMETRIC) == 0
        plane = eight_bits(np.asarray(picture))
        return PIL.Image.fromarray(255 - plane if white_is_zero else plane).convert("RGB")
    if not picture.has_transparency_data:
        return picture.convert("RGB")
    layer = picture.convert("RGBA")
    flat = _flattened(layer, "white")
    # White writing on nothing would vanish on white paper.
    if np.asarray(flat).min() > _FAINT_INK and np.ptp(np.asarray(layer.getchannel("A"))) > _FAINT_INK:
        return _flattened(layer, "black")
    return flat


def _flattened(layer: PIL.Image.Image, paper: str) -> PIL.Image.Image:
    flat = PIL.Image.new("RGB", layer.size, paper)
    flat.paste(layer, mask=layer)
    return flat
