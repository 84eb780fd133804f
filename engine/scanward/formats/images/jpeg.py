"""The kinds of JPEG that Pillow cannot decode: 12-bit, lossless, JPEG-LS, JPEG XL and some JPEG 2000."""

import io
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from scanward.errors import FileError

_START, _END = b"\xff\xd8", b"\xff\xd9"
_JPEG_2000_STARTS = (b"\xffO\xffQ", b"\0\0\0\x0cjP  ")
_MARKER_START = 0xFF
_ORDINARY_BITS = 8

# The marker of the frame header says how the picture is coded.
_EXTENDED, _LOSSLESS, _JPEG_LS = 0xC1, 0xC3, 0xF7
_LOSSY = (0xC0, _EXTENDED, 0xC2, 0xC9, 0xCA)
_WITHOUT_DECODER = {
    **dict.fromkeys((0xC5, 0xC6, 0xC7, 0xCD, 0xCE, 0xCF, 0xDE), "hierarchical JPEG"),
    0xCB: "lossless JPEG with arithmetic coding",
    0xF9: "extended JPEG-LS",
}
_FRAME_MARKERS = {*_LOSSY, _LOSSLESS, _JPEG_LS, *_WITHOUT_DECODER}
_FRAME_HEADER = struct.Struct(">xB2xBH2xB")
_MOST_BYTES_PER_PIXEL = 8


@dataclass(frozen=True, slots=True)
class FrameHeader:
    """How a JPEG or JPEG-LS picture is coded. `offset` is the header's place in the stream."""

    offset: int
    marker: int
    bits: int
    height: int
    channels: int

    @property
    def is_ordinary(self) -> bool:
        """Whether Pillow decodes it."""
        return self.marker in (*_LOSSY, _LOSSLESS) and self.bits == _ORDINARY_BITS and self.height > 0


def frame_header(file: BinaryIO) -> FrameHeader | None:
    """None where the file is neither JPEG nor JPEG-LS, or breaks off before the header."""
    if file.read(len(_START)) != _START:
        return None
    offset = len(_START)
    while True:
        file.seek(offset)
        segment = file.read(_FRAME_HEADER.size)
        if len(segment) < _FRAME_HEADER.size or segment[0] != _MARKER_START:
            return None
        if segment[1] in _FRAME_MARKERS:
            return FrameHeader(offset, *_FRAME_HEADER.unpack(segment))
        is_padding = segment[1] == _MARKER_START
        offset += 1 if is_padding else 2 + int.from_bytes(segment[2:4])


def with_ordinary_header(stream: bytes, header: FrameHeader) -> bytes:
    """A copy from which Pillow reads the size, the resolution and EXIF. Its pixels are not to be decoded."""
    copy = bytearray(stream)
    marker_at, bits_at = header.offset + 1, header.offset + 4
    copy[marker_at], copy[bits_at] = _EXTENDED, _ORDINARY_BITS
    return bytes(copy)


def no_decoder(path: Path, compression: str) -> FileError:
    return FileError(path, f"is compressed as {compression}, which Scanward cannot read. Export it without compression")


def check_decodable(path: Path, header: FrameHeader) -> None:
    if header.marker in _WITHOUT_DECODER:
        raise no_decoder(path, _WITHOUT_DECODER[header.marker])
    if not header.height:
        raise no_decoder(path, "JPEG that gives its height at the end")


def decode(path: Path, stream: bytes, pixels: int, as_stored: bool = False) -> NDArray[Any]:
    """The samples, at their own depth. A stream that claims far more than `pixels` is refused.

    `as_stored` leaves a JPEG's colours unconverted, for a container that says what they are.
    """
    import imagecodecs  # Few files need it.

    # The decoders refuse a buffer that is too small, and the system backs only the part that they fill.
    room: Any = np.zeros(pixels * _MOST_BYTES_PER_PIXEL, np.uint8).data
    if stream.startswith(_JPEG_2000_STARTS):
        return imagecodecs.jpeg2k_decode(stream, out=room)
    if not stream.startswith(_START):
        return imagecodecs.jpegxl_decode(stream, out=room)
    header = frame_header(io.BytesIO(stream))
    # libjpeg would fill the rest of a page that is cut short with grey.
    if header is None or _END not in stream[header.offset :]:
        raise ValueError("cut short")
    check_decodable(path, header)
    if header.marker == _JPEG_LS:
        try:
            return imagecodecs.jpegls_decode(stream, out=room)
        except imagecodecs.JpeglsError as error:
            if "not supported" in str(error):
                raise no_decoder(path, "a rare kind of JPEG-LS") from error
            raise
    unconverted = "RGB" if as_stored and header.channels == 3 else None
    return imagecodecs.jpeg8_decode(stream, colorspace=unconverted, outcolorspace=unconverted, out=room)
