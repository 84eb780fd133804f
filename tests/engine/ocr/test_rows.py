"""Each value stays on its own row, however the page is tilted or curled."""

import math
from dataclasses import replace

import numpy as np
import PIL.Image
import PIL.ImageDraw
import pytest

from drawing import LINE, pixels, typeset
from scanward.ocr.detection import Outline
from scanward.ocr.geometry.tilt import tilt
from scanward.ocr.words import rows_of
from scanward.page import Box

TESTS = ["Sodium", "Chloride", "Creatinine", "Bicarbonate", "Urea", "Haemoglobin", "Iron", "Ferritin"]


def table(chance, degrees):
    """A table of random proportions, turned, and the outlines of its cells."""
    pitch, rows = chance.integers(30, 44), chance.integers(4, 9)
    columns = np.cumsum([60, *chance.integers(220, 460, 2)])
    image, outlines = PIL.Image.new("RGB", (1200, 520), "white"), []
    pen, turn = PIL.ImageDraw.Draw(image), np.exp(1j * math.radians(degrees))
    for row, test in enumerate(chance.permutation(TESTS)[:rows]):
        low = chance.integers(1, 200)
        for x, text in zip(columns, (test, str(low + 3), f"{low} - {low + 20}"), strict=True):
            pen.text((x, 90 + row * pitch), text, "black", font_size=26)
            box = Box(*pen.textbbox((x, 90 + row * pitch), text, font_size=26)).padded(5, 5)
            centre = complex(box.cx - 600, box.cy - 260) * turn + complex(600, 260)
            outlines.append(Outline(centre.real, centre.imag, box.width, box.height, degrees + chance.normal(0, 0.7)))
    return pixels(image.rotate(-degrees, PIL.Image.Resampling.BICUBIC, fillcolor="white")), outlines


@pytest.mark.parametrize("seed", range(12))
def test_a_table_is_levelled_by_its_lines_not_by_the_pattern_of_its_columns(seed):
    degrees = (0, 0, 3, -2)[seed % 4]
    skew, keystone = tilt(*table(np.random.default_rng(seed), degrees))
    assert skew == pytest.approx(degrees, abs=0.3)
    assert abs(keystone) < 0.03


def texts(words):
    return [" ".join(word.text for word in row) for row in rows_of(words)]


def bent(words, drop):
    return [replace(word, box=word.box.moved(0, drop(word.box.cx, word.box.cy))) for word in words]


REPORT = "\n".join(
    f"{test + ' in serum':26}{n}.5 H{'':9}mmol/L{'':9}{n} - {n + 9}{'':9}final" for n, test in enumerate(TESTS)
)


@pytest.mark.parametrize(
    "drop",
    [
        lambda x, y: 70 * (x / 900) ** 3,
        lambda x, y: -((x / 900) ** 2) * (40 + y / 8),
        lambda x, y: 22 * math.sin(x / 260),
    ],
)
def test_rows_are_followed_over_a_curled_sheet(drop):
    words = typeset(REPORT.replace("\n", "\n\n")).words
    assert texts(bent(words, drop)) == texts(words)


def test_a_column_that_lies_between_two_rows_is_given_to_neither():
    words = bent(typeset(REPORT.replace("\n", "\n\n")).words, lambda x, y: LINE * (x > 800))
    assert texts(words).count("final") == len(TESTS)
