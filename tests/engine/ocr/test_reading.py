import sys
import tempfile
from dataclasses import replace

import cv2
import numpy as np
import PIL.Image
import PIL.ImageDraw
import pytesseract
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import drawn, pixels
from extracting import extract
from scanward import ocr
from scanward.errors import ReaderError
from scanward.ocr import tesseract as wrapper
from scanward.ocr.geometry.deskew import transform
from scanward.ocr.image import crop
from scanward.ocr.prepare import has_coloured_grid, ink, without_grid
from scanward.ocr.rereading import FIRST_LOOKS
from scanward.odl.parser import parse
from scanward.page import Box, Pose

TEXT = "Ventricular rate     63 bpm\nP                    96 ms\nQT/QTc interval      373/461 ms"
LINES = ["Ventricular rate 63 bpm", "P 96 ms", "QT/QTc interval 373/461 ms"]


def read(image, name="ppocr"):
    return ocr.read_page(pixels(image) if isinstance(image, PIL.Image.Image) else image, ocr.get_reader(name))


def test_words_come_in_rows_with_boxes_on_their_ink():
    image = pixels(drawn(TEXT))
    page = read(image)
    assert [line.text for line in page.lines] == LINES
    assert page.pose == Pose()
    rest = image.copy()
    for word in page.words:
        assert len(word.glyphs) == len(word.text)
        assert ink(crop(image, word.box)).mean() > 0.1
        crop(rest, word.box.padded(2, 6))[:] = 255
    assert rest.min() > 128


@pytest.mark.parametrize("degrees", [90, 180, 274])
def test_a_turned_page_is_made_upright(degrees):
    image = drawn(TEXT, size=20).rotate(degrees, PIL.Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    page = read(image)
    assert [line.text for line in page.lines] == LINES
    assert ocr.upright(pixels(image), page.pose).shape[:2] == (page.height, page.width)


def test_the_lines_of_a_photo_taken_at_an_angle_are_levelled():
    names = ["Sodium", "Potassium", "Chloride", "Creatinine", "Glucose", "Albumin"]
    flat = pixels(drawn("\n".join(f"{name + ' in serum':40}{101 + n} units" for n, name in enumerate(names)), size=20))
    height, width = flat.shape[:2]
    corners = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
    slant = cv2.getPerspectiveTransform(corners, corners + np.float32([[0, 0], [0, 35], [0, -35], [0, 0]]))
    page = read(cv2.warpPerspective(flat, slant, (width, height), borderValue=(255, 255, 255)))
    assert [line.text for line in page.lines] == [f"{name} in serum {101 + n} units" for n, name in enumerate(names)]
    assert page.pose.keystone


def test_a_blank_page_is_a_page_without_words():
    assert read(np.full((60, 40, 3), 255, np.uint8)).words == ()
    assert read(np.zeros((1, 1, 3), np.uint8)).words == ()


@given(st.integers(2, 3000), st.integers(2, 3000), st.integers(0, 3), st.floats(-30, 30), st.floats(-0.3, 0.3))
def test_making_a_page_upright_cuts_nothing_off(width, height, turns, skew, keystone):
    matrix, new_width, new_height = transform(
        width, height, Pose(turns, skew, keystone * (width < 4 * height < 16 * width))
    )
    corners = np.array([[0, 0, 1], [width, 0, 1], [width, height, 1], [0, height, 1]]) @ matrix.T
    corners = corners[:, :2] / corners[:, 2:]
    assert (corners > -1e-6).all()
    assert (corners < np.array([new_width, new_height]) + 1e-6).all()


def on_a_grid():
    image = pixels(drawn(TEXT))
    grid = np.full_like(image, 255)
    grid[::8] = grid[:, ::8] = 250, 120, 120
    return np.minimum(image, grid)


def test_the_threshold_of_each_channel_removes_a_red_grid():
    assert has_coloured_grid(on_a_grid())
    assert not has_coloured_grid(pixels(drawn(TEXT, paper="lightyellow")))
    cleaned = without_grid(on_a_grid())
    assert cleaned[:30].min() == 255
    assert (cleaned == 0).any()


def test_tesseract_reads_a_page_on_a_grid_and_leaves_no_file(tesseract, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    page = read(on_a_grid(), "tesseract")
    assert {"Ventricular", "63", "373/461"} <= {word.text for word in page.words}
    assert all(len(word.glyphs) == len(word.text) for word in page.words)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(("script", "message"), [("exit 139", "crashed"), ("exec sleep 30", "no answer")])
def test_a_tesseract_that_crashes_or_hangs_is_an_error_not_an_empty_page(
    tesseract, tmp_path, monkeypatch, script, message
):
    reader, program, scratch = ocr.get_reader("tesseract"), tmp_path / "tesseract", tmp_path / "scratch"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    scratch.mkdir()
    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", str(program))
    monkeypatch.setattr(wrapper, "TIMEOUT", 0.3 if "sleep" in script else 60)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    with pytest.raises(ReaderError, match=message):
        reader.read_lines([pixels(drawn("63"))])
    assert not list(scratch.iterdir())


def test_a_missing_language_comes_with_its_install_command(tesseract):
    with pytest.raises(ReaderError, match=r"no language 'xyz'.*install"):
        ocr.get_reader("tesseract", "xyz")


def test_a_drawn_box_is_read_in_the_page_s_pixels():
    words = ocr.read_box(pixels(drawn(TEXT)), Box(360, 30, 520, 78), ocr.get_reader())
    assert [word.text for word in words] == ["63", "bpm"]
    assert 360 < words[0].box.x0 < 400


def test_no_crop_is_read_twice():
    image, cache, box = pixels(drawn("373/461")), {}, Box(38, 44, 150, 70)
    first = ocr.Rereader(lambda: image, cache).readings([box], FIRST_LOOKS)
    assert first[0][0].text == "373/461"
    assert ocr.Rereader(lambda: pytest.fail("read again"), cache).readings([box], FIRST_LOOKS) == first


def misread(page, old, new, confidence):
    words = (replace(w, text=new, glyphs=(), confidence=confidence) if w.text == old else w for w in page.words)
    return replace(page, words=tuple(word for word in words if word.text))


@pytest.fixture(scope="module")
def scan():
    image = pixels(drawn(TEXT))
    return read(image), ocr.Rereader(lambda: image, readers=["ppocr"])


@pytest.mark.parametrize(
    ("new", "text", "status", "reason"),
    [("53", "63", "review", "readings differ"), ("", "", "review", "ink"), ("63", "63", "ok", "")],
)
def test_a_doubtful_value_is_read_again_without_tesseract(scan, new, text, status, reason):
    template = parse('source struct t { "Ventricular rate"; int rate optional; "bpm"; };')
    (value,) = extract([template], misread(scan[0], "63", new, 0.9), scan[1]).values
    assert (value.text, value.status) == (text, status)
    assert reason in value.reason
    assert "63" in (value.text, *value.candidates)


def test_a_digit_under_a_blot_is_not_dropped_in_silence(scan):
    page, image = scan[0], drawn(TEXT)
    box = next(word.box for word in page.words if word.text == "373/461")
    PIL.ImageDraw.Draw(image).ellipse((box.x0 + 13, box.y0 - 2, box.x0 + 31, box.y1 + 2), "black")
    template = parse('source struct t { "QT/QTc interval"; int qt; "/"; int qtc; };')
    sure = misread(page, "373/461", "33/461", 1.0)
    qt, qtc = extract([template], sure, ocr.Rereader(lambda: pixels(image))).values
    assert (qt.status, qt.reason, qtc.status) == ("review", "a blot may hide a part of it", "ok")
