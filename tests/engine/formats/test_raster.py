import io
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from PIL import Image, Jpeg2KImagePlugin

from scanward.errors import FileError
from scanward.formats import limits

Turn = Image.Transpose
STORED_AS = {2: Turn.FLIP_LEFT_RIGHT, 3: Turn.ROTATE_180, 4: Turn.FLIP_TOP_BOTTOM, 5: Turn.TRANSPOSE}
STORED_AS |= {6: Turn.ROTATE_90, 7: Turn.TRANSVERSE, 8: Turn.ROTATE_270}


def marked():
    """White, with black in its top left corner only."""
    image = Image.new("L", (64, 32), 255)
    image.paste(0, (0, 0, 16, 8))
    return image


def encoded(image, kind, **options):
    content = io.BytesIO()
    image.save(content, kind, **options)
    return content.getvalue()


def is_marked(pixels):
    return pixels.shape == (32, 64, 3) and np.abs(pixels - np.array(marked().convert("RGB"), int)).mean() < 4


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_all_eight_orientations_come_out_upright(opened, kind, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    stored = marked().transpose(STORED_AS[orientation]) if orientation > 1 else marked()
    source = opened(encoded(stored, kind, exif=exif))
    assert is_marked(source.image(0))
    assert source.size(0) == (64, 32)


@pytest.mark.parametrize(
    ("mode", "kind", "options"),
    [
        ("1", "TIFF", {"compression": "group4"}),
        ("1", "TIFF", {"compression": "group3"}),
        ("1", "PPM", {}),
        ("P", "PNG", {}),
        ("P", "GIF", {}),
        ("CMYK", "JPEG", {}),
        ("CMYK", "TIFF", {"compression": "tiff_lzw"}),
        ("RGB", "JPEG2000", {}),
        ("RGB", "JPEG2000", {"no_jp2": True}),
        ("RGB", "BMP", {}),
        ("F", "TIFF", {}),
    ],
)
def test_colour_models_and_formats(opened, mode, kind, options):
    source = opened(encoded(marked().convert(mode), kind, **options), "résumé 患者.txt")
    assert is_marked(source.image(0))
    assert source.page(0) is None


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
@pytest.mark.parametrize("step", [16, 257])
def test_deep_grey_is_not_clipped_or_left_dark(opened, kind, step):
    samples = np.array(marked(), np.uint16) * step
    samples[20, 20] //= 2
    pixels = opened(encoded(Image.fromarray(samples), kind)).image(0)
    assert is_marked(pixels)
    assert 120 < pixels[20, 20, 0] < 135


@pytest.mark.parametrize(("ink", "paper"), [(0, 255), (255, 0)])
def test_writing_on_a_clear_ground_stays_visible(opened, ink, paper):
    image = Image.merge("LA", (Image.new("L", (64, 32), ink), marked().point(lambda level: 255 - level)))
    pixels = opened(encoded(image, "PNG")).image(0)
    assert (pixels[2, 2, 0], pixels[20, 40, 0]) == (ink, paper)


def test_fax_pixels_are_made_square(opened):
    source = opened(encoded(marked().resize((64, 16)).convert("1"), "TIFF", dpi=(204, 102), compression="group3"))
    assert source.image(0).shape == (32, 64, 3)


def test_every_frame_of_a_tiff_is_a_page(opened):
    frames = [Image.new("L", (10 + n, 10), 50 * n) for n in range(3)]
    source = opened(encoded(frames[0], "TIFF", save_all=True, append_images=frames[1:]))
    assert [(source.image(n).shape[1], source.image(n)[0, 0, 0]) for n in (2, 0, 1)] == [(12, 100), (10, 0), (11, 50)]
    assert source.page_count == 3


def test_a_phones_heic_is_turned_once(opened):
    """The file is `marked` on its side, with orientation 6; the decoder in use cannot write one."""
    assert is_marked(opened(Path(__file__).with_name("turned.heic").read_bytes()).image(0))


def test_a_phone_photos_preview_is_no_page(opened):
    photo = marked().convert("RGB")
    assert opened(encoded(photo, "MPO", save_all=True, append_images=[photo.resize((8, 4))])).page_count == 1


def test_the_second_jpeg_2000_decoder_gives_the_same_colours(opened, monkeypatch):
    def refuse(_picture):
        raise OSError("broken data stream")

    stream = encoded(Image.new("RGB", (40, 40), (200, 30, 10)), "JPEG2000")
    monkeypatch.setattr(Jpeg2KImagePlugin.Jpeg2KImageFile, "load", refuse)
    assert opened(stream).image(0)[5, 5].tolist() == [200, 30, 10]


TWELVE_BIT = partial(imagecodecs.jpeg8_encode, level=98, bitspersample=12)
LOSSLESS = partial(imagecodecs.jpeg8_encode, lossless=True, bitspersample=16)


def deep(image):
    return np.array(image, np.uint16) * 16


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("encode", [TWELVE_BIT, LOSSLESS, imagecodecs.jpegls_encode])
def test_a_deep_jpeg_is_decoded(opened, encode, mode):
    source = opened(bytes(encode(deep(marked().convert(mode)))))
    assert is_marked(source.image(0))
    assert source.size(0) == (64, 32)


def test_a_deep_jpeg_comes_out_upright(opened):
    exif = Image.Exif()
    exif[274] = 6
    segment = b"\xff\xe1" + struct.pack(">H", len(exif.tobytes()) + 2) + exif.tobytes()
    stream = bytes(TWELVE_BIT(deep(marked().transpose(STORED_AS[6]))))
    assert is_marked(opened(stream[:2] + segment + stream[2:]).image(0))


def test_a_deep_jpeg_that_is_cut_short_is_damaged(opened):
    noise = np.random.default_rng(0).integers(0, 4096, (200, 200), np.uint16)
    with pytest.raises(FileError, match="damaged or cut short"):
        opened(bytes(TWELVE_BIT(noise))[:5000]).image(0)


def test_subsampled_jpeg_ls_is_not_called_damaged(opened):
    stream = bytearray(imagecodecs.jpegls_encode(np.array(marked().convert("RGB"))))
    first_sampling_factor = stream.index(b"\xff\xf7") + 11
    stream[first_sampling_factor] = 0x22
    with pytest.raises(FileError, match="JPEG-LS, which Scanward cannot read"):
        opened(bytes(stream)).image(0)


def test_a_jpeg_process_without_a_decoder_is_named(opened):
    with pytest.raises(FileError, match="hierarchical JPEG, which Scanward cannot read"):
        opened(encoded(marked(), "JPEG").replace(b"\xff\xc0", b"\xff\xc5", 1))


def test_a_file_cut_short_is_an_error_and_not_half_a_page(opened):
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 255, (200, 200), np.uint8))
    with pytest.raises(FileError, match="damaged or cut short"):
        opened(encoded(noise, "JPEG")[:5000]).image(0)


def test_too_many_pages(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAGES", 2)
    with pytest.raises(FileError, match="has more than 2 pages"):
        opened(encoded(marked(), "TIFF", save_all=True, append_images=[marked()] * 2))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory cap")
def test_a_huge_tiff_is_refused_from_its_header_under_a_memory_cap(saved):
    tags = {256: 37_000, 257: 49_000, 258: 8, 259: 8, 262: 1, 273: 8, 278: 49_000, 279: 1}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    path = saved(b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4))
    script = (
        "import os, resource; os.environ['OPENBLAS_NUM_THREADS'] = '1';"
        "resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9)); from scanward.cli import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "read", path], capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert "37,000 x 49,000 pixels, and Scanward reads pages of up to 150 million" in done.stderr
