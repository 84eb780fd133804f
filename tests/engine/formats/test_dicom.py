import io
from functools import partial

import imagecodecs
import numpy as np
import pytest
from pydicom import Dataset, uid
from pydicom.encaps import encapsulate

from pdfs import pdf, text
from scanward.errors import FileError


def dicom(samples=None, colours="MONOCHROME2", syntax=uid.ExplicitVRLittleEndian, change=None, bare=False, **elements):
    dataset = Dataset()
    dataset.SOPClassUID, dataset.SOPInstanceUID = uid.SecondaryCaptureImageStorage, "1.2.3"
    dataset.ensure_file_meta()
    dataset.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian
    if samples is not None:
        dataset.set_pixel_data(samples, colours, 8 * samples.itemsize)
    dataset.update(elements)
    if syntax == uid.RLELossless:
        dataset.compress(syntax)
    dataset.file_meta.TransferSyntaxUID = syntax
    if change:
        change(dataset)
    if bare:
        del dataset.file_meta
    content = io.BytesIO()
    dataset.save_as(content, enforce_file_format=not bare, implicit_vr=bare, little_endian=True)
    return content.getvalue()


def ramp(top=4000, kind=np.uint16):
    return np.tile(np.linspace(0, top, 8).astype(kind), (4, 1))


@pytest.mark.parametrize(
    "options", [{}, {"syntax": uid.RLELossless}, {"syntax": uid.DeflatedExplicitVRLittleEndian}, {"bare": True}]
)
def test_deep_grey_fills_the_range(opened, options):
    image = opened(dicom(ramp(), **options)).image(0)
    assert (image.shape, image[0, 0, 0], image[0, -1, 0]) == ((4, 8, 3), 0, 255)


def test_monochrome_1_is_inverted(opened):
    assert opened(dicom(ramp(), "MONOCHROME1")).image(0)[0, 0, 0] == 255


def test_each_frame_is_a_page(opened):
    frames = np.zeros((2, 4, 8, 3), np.uint8)
    frames[0, ..., 0] = frames[1, ..., 2] = 200
    source = opened(dicom(frames, "RGB"))
    assert [source.image(n)[0, 0].tolist() for n in range(source.page_count)] == [[200, 0, 0], [0, 0, 200]]


def test_a_palette_is_applied(opened):
    tables = {}
    for colour, top in (("Red", 0), ("Green", 0xFFFF), ("Blue", 0)):
        tables[f"{colour}PaletteColorLookupTableDescriptor"] = [2, 0, 16]
        tables[f"{colour}PaletteColorLookupTableData"] = np.array([0, top], "<u2").tobytes()
    assert opened(dicom(ramp(1, np.uint8), "PALETTE COLOR", **tables)).image(0)[0, -1].tolist() == [0, 255, 0]


def test_lettering_in_an_overlay_is_drawn(opened):
    def overlay(dataset):
        elements = ((0x10, "US", 1), (0x11, "US", 2), (0x50, "SS", [2, 1]), (0x100, "US", 1), (0x3000, "OW", b"\1\0"))
        for number, kind, value in elements:
            dataset.add_new((0x6000, number), kind, value)

    assert opened(dicom(ramp(), change=overlay)).image(0)[:3, 0, 0].tolist() == [0, 255, 0]


def test_an_encapsulated_pdf_is_that_pdf(opened):
    source = opened(dicom(EncapsulatedDocument=pdf(text("One"), text("Two"))))
    assert [source.page(index).text for index in range(source.page_count)] == ["One", "Two"]


def test_refusals_name_the_cause(opened):
    with pytest.raises(FileError, match="neither a picture nor a PDF"):
        opened(dicom(Modality="ECG"))
    with pytest.raises(FileError, match="too large"):
        opened(dicom(ramp(), Rows=60_000, Columns=60_000))
    with pytest.raises(FileError, match=r"MPEG2 .* which Scanward cannot read"):
        opened(dicom(syntax=uid.MPEG2MPML, Rows=4, Columns=4))


TWELVE_BIT = partial(imagecodecs.jpeg8_encode, level=98, bitspersample=12)
LOSSLESS = partial(imagecodecs.jpeg8_encode, lossless=True, bitspersample=12)
JPEG_2000 = partial(imagecodecs.jpeg2k_encode, codecformat="j2k")
JPEG_XL = uid.UID("1.2.840.10008.1.2.4.110")
ENCODINGS = [
    (uid.JPEGExtended12Bit, TWELVE_BIT),
    (uid.JPEGLossless, partial(LOSSLESS, predictor=4)),
    (uid.JPEGLosslessSV1, LOSSLESS),
    (uid.JPEGLSLossless, imagecodecs.jpegls_encode),
    (uid.JPEGLSNearLossless, partial(imagecodecs.jpegls_encode, level=2)),
    (uid.JPEG2000Lossless, JPEG_2000),
    (uid.HTJ2KLossless, partial(imagecodecs.htj2k_encode, reversible=True)),
    (JPEG_XL, partial(imagecodecs.jpegxl_encode, lossless=True)),
]


def compressed(syntax, encode, frames, colours="MONOCHROME2", **elements):
    """A file of 12-bit frames. Its syntax is swapped in afterwards, since pydicom does not write them all."""

    def put_streams(dataset):
        dataset.PixelData = encapsulate([bytes(encode(frame)) for frame in frames])
        dataset["PixelData"].VR = "OB"

    stand_in = uid.JPEGBaseline8Bit if len(syntax) <= len(uid.JPEGBaseline8Bit) else uid.HTJ2K
    samples = np.array(frames) if len(frames) > 1 else frames[0]
    content = dicom(samples, colours, stand_in, put_streams, BitsStored=12, HighBit=11, **elements)
    return content.replace(stand_in.encode(), syntax.encode(), 1)


def halves(left, right):
    frame = np.array([[left] * 16 + [right] * 16] * 32)
    return frame.astype(np.uint16)


def corners(image):
    return image[0, [0, -1]].astype(int)


@pytest.mark.parametrize(("syntax", "encode"), ENCODINGS)
def test_compressed_deep_grey_is_decoded_frame_by_frame(opened, syntax, encode):
    source = opened(compressed(syntax, encode, [halves(0, 4000), halves(4000, 2000)]))
    assert corners(source.image(0)) == pytest.approx(np.array([[0] * 3, [255] * 3]), abs=2)
    assert corners(source.image(1)) == pytest.approx(np.array([[255] * 3, [128] * 3]), abs=2)


RED_AND_BLUE = halves((4095, 0, 0), (0, 0, 4095))
RED_AND_BLUE_AS_YBR = halves((1224, 1357, 4095), (467, 4095, 1715))


@pytest.mark.parametrize(
    "content",
    [
        lambda: compressed(uid.JPEGExtended12Bit, TWELVE_BIT, [RED_AND_BLUE], "YBR_FULL"),
        lambda: compressed(uid.JPEGLosslessSV1, LOSSLESS, [RED_AND_BLUE], "RGB"),
        lambda: compressed(uid.JPEGLosslessSV1, LOSSLESS, [RED_AND_BLUE_AS_YBR], "YBR_FULL"),
        lambda: compressed(uid.JPEGLSLossless, imagecodecs.jpegls_encode, [RED_AND_BLUE], "RGB"),
        lambda: compressed(uid.JPEG2000Lossless, JPEG_2000, [RED_AND_BLUE], "RGB"),
        lambda: dicom(RED_AND_BLUE_AS_YBR, "YBR_FULL", BitsStored=12, HighBit=11),
    ],
)
def test_deep_colours_are_kept(opened, content):
    assert corners(opened(content()).image(0)) == pytest.approx(np.array([[255, 0, 0], [0, 0, 255]]), abs=4)


def test_negative_samples_of_a_lossless_jpeg_are_dark(opened):
    frame = halves(-1000, 1000) & 0xFFF
    source = opened(compressed(uid.JPEGLosslessSV1, LOSSLESS, [frame], PixelRepresentation=1))
    assert corners(source.image(0))[:, 0].tolist() == [0, 255]


@pytest.mark.parametrize(("syntax", "encode"), ENCODINGS)
def test_a_frame_cut_short_is_an_error_and_not_half_a_page(opened, syntax, encode):
    noise = np.random.default_rng(0).integers(0, 4096, (64, 64), np.uint16)
    with pytest.raises(FileError, match="damaged or cut short"):
        opened(compressed(syntax, lambda frame: encode(frame)[:2000], [noise])).image(0)


def test_a_frame_far_larger_than_the_header_says_is_not_decoded(opened):
    with pytest.raises(FileError, match="damaged"):
        opened(compressed(uid.JPEGExtended12Bit, TWELVE_BIT, [halves(0, 4000)], Rows=2, Columns=2)).image(0)


def test_a_jpeg_process_without_a_decoder_is_named(opened):
    def arithmetic(frame):
        return LOSSLESS(frame).replace(b"\xff\xc3", b"\xff\xcb", 1)

    with pytest.raises(FileError, match="arithmetic coding, which Scanward cannot read"):
        opened(compressed(uid.UID("1.2.840.10008.1.2.4.58"), arithmetic, [halves(0, 4000)])).image(0)
