"""Dirt goes before a page is read; print that looks like dirt stays."""

import numpy as np
import PIL.Image
import PIL.ImageDraw
import PIL.ImageFilter
import PIL.ImageFont
import PIL.ImageOps
import pytest

from drawing import drawn, pixels
from extracting import extract
from scanward import ocr
from scanward.ocr.cleaning import cleaned
from scanward.ocr.reading import Scan, cleaned_upright
from scanward.odl.parser import parse

TEXT = """
Potassium       4.1     mmol/L
Base excess     -3.6    mmol/L
Creatinine      111     umol/L
Troponin        .25     ng/mL
Haemoglobin     13,7    g/dL
"""
BACK = "Patient address\nPlease return this\nLaboratory hours\nTelephone number"
VALUES = 285, 40, 365, 250
VIOLET = 110, 70, 190


def page():
    return drawn(TEXT)


def text_of(image):
    return [line.text for line in ocr.read_page(image, ocr.get_reader(), turns=0).lines]


def dark(image):
    return image.max(axis=2) < 128


def lost(original, result):
    """The share of the original's black that is no longer dark."""
    return (result.min(axis=2)[original.max(axis=2) < 60] > 160).mean()


def with_faint_print(mirrored, blur):
    back = PIL.Image.new("RGB", page().size, "white")
    back.paste(drawn(BACK, ink=(165, 165, 165)), (70, 21))
    back = (PIL.ImageOps.mirror(back) if mirrored else back).filter(PIL.ImageFilter.GaussianBlur(blur))
    return np.minimum(pixels(page()), pixels(back))


def with_colour(draw):
    layer = PIL.Image.new("RGB", page().size, "white")
    draw(PIL.ImageDraw.Draw(layer))
    return np.minimum(pixels(page()), pixels(layer))


def stamp(pen):
    pen.rectangle((215, 72, 400, 122), outline=VIOLET, width=3)
    pen.text((228, 80), "PAID 17 04", VIOLET, PIL.ImageFont.load_default(30), stroke_width=1)


def speckled(image):
    chance, pen = np.random.default_rng(3), PIL.ImageDraw.Draw(image)
    for x, y, size in chance.random((350, 3)) * (*image.size, 3):
        pen.ellipse((x, y, x + size + 1, y + size + 1), "black")
    return pixels(image)


def ruled():
    image = pixels(page())
    image[:, 280:282] = image[:, 400:402] = image[78:80] = image[160:162] = 0
    return image


def dot_matrix():
    image = pixels(drawn(TEXT, size=40))
    image[::3] = image[:, ::3] = 255
    return image


UNTOUCHED = {
    "clean": lambda: pixels(page()),
    "blank": lambda: np.full((200, 300, 3), 255, np.uint8),
    "screen": lambda: pixels(drawn(TEXT, paper="black", ink="lime")),
    "violet print": lambda: pixels(drawn(TEXT, ink=VIOLET)),
    "table rules": ruled,
    "dot matrix": dot_matrix,
    "grey print": lambda: with_faint_print(mirrored=False, blur=1),
    "red result": lambda: with_colour(lambda pen: pen.text((360, 40), "188.5", "red", font_size=26)),
    "pen stroke": lambda: with_colour(lambda pen: pen.line((280, 60, 350, 52), VIOLET, 3)),
    "pen ring": lambda: with_colour(lambda pen: pen.ellipse((285, 35, 345, 75), outline=VIOLET, width=2)),
}


@pytest.mark.parametrize("kind", UNTOUCHED)
def test_a_page_without_dirt_is_handed_back_as_it_is(kind):
    image = UNTOUCHED[kind]()
    assert cleaned(image) is image


@pytest.mark.parametrize("turns", [0, 1])
def test_a_streak_goes_and_the_print_under_it_stays(turns):
    original, image = pixels(page()), pixels(page())
    image[:, 316:318] = np.minimum(image[:, 316:318], 70)
    before = image.copy()
    result = np.rot90(cleaned(np.rot90(image, turns)), -turns)
    assert result[:40].min() > 240
    assert lost(original, result) < 0.002
    assert (image == before).all()


def test_second_readings_get_the_pixels_that_a_tilted_page_was_read_from():
    image = pixels(page().rotate(2, PIL.Image.Resampling.BICUBIC, fillcolor="white"))
    image[:, 316:318] = 70
    scan = Scan(image, ocr.get_reader(), turns=0)
    read = scan.read()
    assert {"4.1", "-3.6", "111"} <= {word.text for word in read.words}
    assert dark(scan.image[:30]).any()
    assert not dark(scan.cleaned[:30]).any()
    assert (cleaned_upright(image, read.pose, scan.image) == scan.cleaned).all()


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_specks_go_but_no_point_comma_or_minus_sign(turns):
    original, image = pixels(page()), speckled(page())
    result = np.rot90(cleaned(np.ascontiguousarray(np.rot90(image, turns))), -turns)
    assert (dark(result) & ~dark(original)).sum() < 0.4 * (dark(image) & ~dark(original)).sum()
    x0, y0, x1, y1 = VALUES
    assert lost(original[y0:y1, x0:x1], result[y0:y1, x0:x1]) == 0


def test_show_through_is_not_read():
    assert text_of(with_faint_print(mirrored=True, blur=1)) == text_of(pixels(page()))


def test_faint_print_on_the_front_outlives_the_show_through():
    image = PIL.Image.fromarray(with_faint_print(mirrored=True, blur=1))
    PIL.ImageDraw.Draw(image).text((40, 250), "1.8", (170, 170, 170), font_size=26)
    image = pixels(image)
    result = cleaned(image)
    assert result is not image
    assert (result[250:, :90] == image[250:, :90]).all()


def test_a_value_is_read_through_a_stamp():
    assert text_of(with_colour(stamp))[1] == "Base excess -3.6 mmol/L"


def test_a_red_result_beside_a_stamp_stays():
    def draw(pen):
        stamp(pen)
        pen.text((345, 120), "8.5", "red", font_size=26)

    image = with_colour(draw)
    red = (image == (255, 0, 0)).all(axis=2)
    assert cleaned(image) is not image
    assert (cleaned(image)[red] == (255, 0, 0)).all()


def test_a_copied_highlighter_becomes_paper():
    original, image = pixels(page()), pixels(page())
    patch = image[203:243, 280:365]
    patch[np.random.default_rng(1).random(patch.shape[:2]) < 0.25] = 0
    result = cleaned(image)
    assert (dark(result) & ~dark(original)).sum() < 0.2 * (dark(image) & ~dark(original)).sum()
    assert "13" in text_of(image)[4]
    assert dark(result)[229:238, 326:336].sum() > 5, "the comma"


def test_a_value_that_a_black_streak_crossed_is_asked_about_however_clean_it_looks():
    image = pixels(drawn("Lactate in serum     6.8 mmol/L\nChloride    104 mmol/L\n\n\n"))
    left = np.flatnonzero(dark(image)[40:75, 370:].any(axis=0))[0] + 370
    image[:, left + 1 : left + 4] = 0
    template = parse('source struct t { "Lactate in serum"; float a; "mmol/L"; "Chloride"; int b; "mmol/L"; };')
    read = ocr.read_page(image, ocr.get_reader(), turns=0)
    crossed, clear = extract([template], read, ocr.Rereader(lambda: image, readers=["ppocr"])).values
    assert (crossed.status, crossed.reason) == ("review", "a streak, stamp or smudge lies over it")
    assert (clear.text, clear.status) == ("104", "ok")
