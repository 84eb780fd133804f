"""DICOM: each frame of an image is a page, and an encapsulated PDF is that PDF."""

import warnings
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
import pydicom
from pydicom.encaps import get_frame
from pydicom.pixels.decoders.base import get_decoder
from pydicom.pixels.processing import apply_color_lut, convert_color_space
from pydicom.pixels.utils import pixel_array

from scanward.errors import FileError
from scanward.formats.images import jpeg
from scanward.formats.images.raster import eight_bits
from scanward.formats.limits import check_pages, check_pixels
from scanward.formats.source import Content, Source, decoding
from scanward.ocr.image import Image, resized

# Devices bend the standard in ways that do not harm the picture, and the warnings quote patients' details.
warnings.filterwarnings("ignore", module=r"pydicom\b")

_OVERLAY_GROUPS = range(0x6000, 0x6020, 2)
_OVERLAY_ORIGIN, _OVERLAY_DATA = 0x0050, 0x3000
_MOST_STRETCH = 4
_REMEDY = "Export it from its viewer as a PDF"
_ITEM_TAG, _FIRST_ITEM_WITHIN = b"\xfe\xff\x00\xe0", 16
_YBR = ("YBR_FULL", "YBR_FULL_422")

# The transfer syntaxes whose frames go to `jpeg.decode` where pydicom's own decoders fall short.
_JPEG, _JPEG_LS, _JPEG_2000, _JPEG_XL = (
    {f"1.2.840.10008.1.2.4.{number}" for number in numbers}
    for numbers in (range(50, 71), (80, 81), (90, 91, 201, 202, 203), (110, 111, 112))
)
_JPEG_FAMILY = _JPEG | _JPEG_LS | _JPEG_2000 | _JPEG_XL


def open_dicom(content: Content, password: str | None) -> Source:
    with content.open() as file, decoding(content.path, "DICOM file"):
        header = pydicom.dcmread(file, stop_before_pixels=True, force=True)
        if document := header.get("EncapsulatedDocument"):
            if b"%PDF-" not in document[:1024]:
                raise FileError(content.path, f"is a DICOM file whose document is not a PDF. {_REMEDY}")
            from scanward.formats.pdf.document import PdfSource

            return PdfSource(Content(content.path, document), password)
        if "Rows" not in header:
            cause = "is a DICOM file with neither a picture nor a PDF, such as a waveform or a structured report"
            raise FileError(content.path, f"{cause}. {_REMEDY}")
        return _DicomSource(content, header, pixel_data_at=file.tell())


class _DicomSource(Source):
    """An open DICOM image, with a page for each frame."""

    def __init__(self, content: Content, header: Any, pixel_data_at: int) -> None:
        self._content, self._header, self._pixel_data_at = content, header, pixel_data_at
        self.page_count = int(header.get("NumberOfFrames") or 1)
        check_pages(content.path, self.page_count)
        check_pixels(content.path, header.Columns, header.Rows)
        self._syntax = header.file_meta.get("TransferSyntaxUID")
        if self._syntax and self._syntax not in _JPEG_FAMILY and not _pydicom_decodes(self._syntax):
            raise jpeg.no_decoder(content.path, self._syntax.name)

    def image(self, index: int) -> Image:
        with self._content.open() as file, decoding(self._content.path, "DICOM image"):
            image = _shown(self._samples(file, index), self._header)
            _burn_overlays(image, self._header, index)
            down, across = self._header.get("PixelAspectRatio") or (1, 1)
            if down != across and across and 1 / _MOST_STRETCH < down / across < _MOST_STRETCH:
                return resized(image, image.shape[1], image.shape[0] * down / across)
            return image

    def _samples(self, file: BinaryIO, index: int) -> Any:
        """One frame, with its colours as RGB."""
        if self._syntax not in _JPEG_FAMILY:
            return self._pydicom_samples(file, index)
        if _pydicom_decodes(self._syntax):
            with suppress(RuntimeError, ValueError):
                return self._pydicom_samples(file, index)
        return self._jpeg_samples(file, index)

    def _pydicom_samples(self, file: BinaryIO, index: int) -> Any:
        streams = self._syntax and not self._syntax.is_deflated and self._header.preamble
        # pydicom converts colours of 8 bits only.
        deep_ybr = _is_ybr(self._header) and self._header.BitsAllocated > 8
        samples = pixel_array(file if streams else _whole_dataset(file), index=index, raw=deep_ybr)
        return _ybr_to_rgb(samples, self._header) if deep_ybr else samples

    def _jpeg_samples(self, file: BinaryIO, index: int) -> Any:
        header = self._header
        file.seek(self._pixel_data_at)
        # The element's header is shorter on devices that leave out its type.
        file.seek(self._pixel_data_at + file.read(_FIRST_ITEM_WITHIN).index(_ITEM_TAG))
        stream = get_frame(file, index, number_of_frames=self.page_count)
        samples = jpeg.decode(self._content.path, stream, header.Rows * header.Columns, as_stored=True)
        if _is_ybr(header) and self._syntax not in _JPEG_XL:  # That decoder gives RGB.
            return _ybr_to_rgb(samples, header)
        if header.get("PixelRepresentation") and samples.dtype.kind == "u":
            return _signed(samples, header.BitsStored)
        return samples


def _is_ybr(header: Any) -> bool:
    return header.get("PhotometricInterpretation") in _YBR


def _ybr_to_rgb(samples: Any, header: Any) -> Any:
    levels = samples >> max(header.BitsStored - 8, 0)
    return convert_color_space(levels.astype(np.uint8), "YBR_FULL", "RGB")


def _signed(samples: Any, bits: int) -> Any:
    """JPEG has no sign, so a negative sample is stored as its two's complement."""
    sign = 1 << (bits - 1)
    values = samples.astype(np.int32)
    return (values & (sign - 1)) - (values & sign)


def _pydicom_decodes(syntax: Any) -> bool:
    try:
        return get_decoder(syntax).is_available
    except NotImplementedError:
        return False


def _whole_dataset(file: BinaryIO) -> Any:
    dataset = pydicom.dcmread(file, force=True)
    if "TransferSyntaxUID" not in dataset.file_meta:
        implicit, little_endian = dataset.original_encoding
        explicit = pydicom.uid.ExplicitVRLittleEndian if little_endian else pydicom.uid.ExplicitVRBigEndian
        dataset.file_meta.TransferSyntaxUID = pydicom.uid.ImplicitVRLittleEndian if implicit else explicit
    return dataset


def _shown(samples: Any, header: Any) -> Image:
    """The whole range is shown, not the file's window: burned-in text often lies outside it."""
    colours = header.get("PhotometricInterpretation", "")
    if colours == "PALETTE COLOR":
        samples = apply_color_lut(samples, header)[..., :3]
    levels = samples if samples.dtype == np.uint8 and samples.max() > 1 else eight_bits(samples)
    if colours == "MONOCHROME1":
        levels = 255 - levels
    return np.array(levels if levels.ndim == 3 else np.dstack([levels] * 3), np.uint8, order="C")


def _burn_overlays(image: Image, header: Any, index: int) -> None:
    """Some devices keep their lettering in planes of one bit, which a viewer draws in white."""
    for group in _OVERLAY_GROUPS:
        if (group, _OVERLAY_DATA) not in header:
            continue
        plane = header.overlay_array(group)
        rows, columns = np.nonzero(plane[min(index, len(plane) - 1)] if plane.ndim == 3 else plane)
        top, left = header[group, _OVERLAY_ORIGIN].value if (group, _OVERLAY_ORIGIN) in header else (1, 1)
        rows, columns = rows + top - 1, columns + left - 1
        inside = (rows >= 0) & (rows < image.shape[0]) & (columns >= 0) & (columns < image.shape[1])
        image[rows[inside], columns[inside]] = 255
