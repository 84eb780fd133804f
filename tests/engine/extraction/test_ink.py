"""Every stroke in and beside a value is accounted for, and every character has its strokes."""

import math
import random
from dataclasses import replace
from itertools import accumulate

import pytest
from PIL import Image, ImageDraw, ImageFont, ImageOps

from drawing import pixels
from extracting import extract
from scanward import ocr
from scanward.odl.parser import parse
from scanward.page import Box, Page, Word

SIZE, DIGIT = 28, 20
FONT = ImageFont.load_default(SIZE)
LEFT, BASE = 260, 90
MIDDLE = BASE - DIGIT / 2
PENS = ("black", "navy", "firebrick", "dimgray")


def edges(text, left=LEFT):
    return list(accumulate(map(FONT.getlength, text), initial=left))


def printed(text, paper="white"):
    image = Image.new("RGB", (620, 160), paper)
    draw = ImageDraw.Draw(image)
    draw.text((40, BASE), "Result", "black", FONT, "ls")
    for character, left in zip(text, edges(text), strict=False):
        draw.text((left, BASE), character, "black", FONT, "ls")
    return image, draw


def judged(image, read, shown=None, field="float result", reader="ppocr", cache=None):
    """The value when a reader is sure that `read` stands where `shown` is printed."""
    words = (
        Word("Result", Box(40, BASE - 22, edges("Result", 40)[-1], BASE + 5)),
        Word(read, Box(LEFT, BASE - 22, edges(shown or read)[-1], BASE + 5)),
    )
    template = parse(f'source struct t {{ "Result"; {field}; }};')
    rereader = ocr.Rereader(lambda: pixels(image), cache, readers=["ppocr"])
    (value,) = extract([template], Page(620, 160, words, reader), rereader).values
    return value


def ink_doubt(*args, **kwargs):
    """The reason of a doubt that points at some ink."""
    value = judged(*args, **kwargs)
    return value.reason if value.mark else ""


def grid(draw, right):
    for at in range(0, 620, 8):
        draw.line((at, 0, at, 160), "pink")
        draw.line((0, at, 620, at), "pink")


FORM_PRINT = {
    "nothing": lambda draw, right: None,
    "underline": lambda draw, right: draw.line((LEFT - 40, BASE + 4, right + 60, BASE + 4), "black", 2),
    "cell": lambda draw, right: draw.rectangle((LEFT - 8, BASE - 32, right + 8, BASE + 12), None, "black", 2),
    "ring": lambda draw, right: draw.ellipse((LEFT - 18, BASE - 34, right + 18, BASE + 14), None, "navy", 2),
    "highlighter": lambda draw, right: draw.rectangle((LEFT - 9, BASE - 26, right + 9, BASE + 6), "yellow"),
    "leader": lambda draw, right: draw.text((LEFT - 4, BASE), "." * 16, "black", FONT, "rs"),
    "grid": grid,
}


@pytest.mark.parametrize("text", ["440", "-17.35", "2968"])
@pytest.mark.parametrize("name", FORM_PRINT)
def test_the_form_s_own_print_is_no_doubt(name, text):
    image, draw = printed("")
    FORM_PRINT[name](draw, edges(text)[-1])
    draw.text((LEFT, BASE), text, "black", FONT, "ls")
    assert ink_doubt(image, text) == ""
    assert ink_doubt(ImageOps.invert(image), text) == ""


@pytest.mark.parametrize("pen", PENS)
@pytest.mark.parametrize(("text", "field"), [("150", "int result"), ("7", "int result"), ("Warfarin", "text result")])
def test_a_value_that_is_struck_out_is_asked_and_the_line_is_marked(text, field, pen):
    image, draw = printed(text)
    draw.line((LEFT - 14, MIDDLE + 4, edges(text)[-1] + 14, MIDDLE - 1), pen, 2)
    value = judged(image, text, field=field)
    assert (value.status, value.reason) == ("review", "a line runs through it, so it may be crossed out")
    assert value.mark.contains(value.box.cx, MIDDLE + 1.5)


@pytest.mark.parametrize("text", ["7", "50", "83"])
def test_a_typeset_strike_out_is_no_longer_than_its_value(text):
    image, draw = printed(text)
    draw.line((LEFT, MIDDLE + 2, edges(text)[-1], MIDDLE + 2), "black", 2)
    assert "crossed out" in ink_doubt(image, text)


@pytest.mark.parametrize(
    ("shown", "read", "reason"), [("-42", "42", "minus sign"), ("36.8", "368", "decimal point"), ("582", "82", "ink")]
)
def test_what_the_ink_shows_and_the_reader_lacks_is_proposed(shown, read, reason):
    value = judged(printed(shown)[0], read, shown)
    assert (value.text, value.status) == (shown, "review")
    assert reason in value.reason
    assert read in value.candidates


def test_a_faded_first_digit_is_proposed():
    image, draw = printed("64")
    draw.text((LEFT, BASE), "2", (222, 222, 222), FONT, "rs")
    value = judged(image, "64")
    assert (value.text, value.status) == ("264", "review")
    assert value.mark.x1 <= LEFT + 2


@pytest.mark.parametrize(("shown", "read"), [("368", "36.8"), ("42", "-42"), ("", "71")])
def test_a_character_without_ink_is_asked(shown, read):
    assert ink_doubt(printed(shown)[0], read, shown or read)


def test_the_rim_of_a_hole_is_not_a_nought():
    image, draw = printed("4.6")
    draw.ellipse((LEFT - 34, MIDDLE - 25, LEFT + 16, MIDDLE + 25), "whitesmoke", "gray", 2)
    assert ink_doubt(image, "0.6")


@pytest.mark.parametrize(("shown", "read", "at"), [("2580", "280", 1), ("67.94", "67.4", 3), ("205.3", "20.3", 2)])
def test_a_digit_that_was_whited_out_leaves_a_gap(shown, read, at):
    image, draw = printed(shown)
    draw.rectangle((edges(shown)[at], 0, edges(shown)[at + 1], 160), "white")
    assert "gap" in ink_doubt(image, read, shown)


def test_a_tick_box_beside_a_choice_is_asked():
    image, draw = printed("Positive")
    field = '{ "Positive" | "Negative" } result'
    assert ink_doubt(image, "Positive", field=field) == ""
    draw.rectangle((LEFT - 40, BASE - 21, LEFT - 19, BASE), None, "black", 2)
    assert judged(image, "Positive", field=field).mark.x1 < LEFT


def test_a_pdf_s_text_must_be_what_its_page_shows():
    image, _ = printed("86.5")
    assert judged(image, "86.5", reader="pdf").status == "ok"
    value = judged(image, "36.5", reader="pdf")
    assert (value.status, "86.5" in (value.text, *value.candidates)) == ("review", True)


def test_a_page_is_judged_again_without_its_picture():
    image, cache = printed("582")[0], {}
    first = judged(image, "82", "582", cache=cache)
    assert judged(None, "82", "582", cache=cache) == first


@pytest.mark.parametrize("box", [Box(0, 0, 1, 1), Box(600, 150, 700, 190), Box(900, 900, 950, 920), Box(5, 5, 5, 5)])
def test_a_word_of_no_size_or_off_the_page_is_asked(box):
    words = (Word("Result", replace(box, x0=box.x0 - 9, x1=box.x0 - 2)), Word("12", box))
    template = parse('source struct t { "Result"; int result; };')
    rereader = ocr.Rereader(lambda: pixels(Image.new("RGB", (620, 160), "white")), readers=["ppocr"])
    assert all(value.status == "review" for value in extract([template], Page(620, 160, words), rereader).values)


def spoil(draw, text, left, base, chance):
    """Puts arbitrary ink at a value. Returns whether that cancels it, so that only asking is right."""
    places, pen, width = edges(text, left), chance.choice(PENS), chance.choice((2, 3))
    right, middle, at = places[-1], base - DIGIT / 2, chance.randrange(len(text))
    x, y = chance.uniform(left - 30, right + 30), chance.uniform(base - 35, base + 15)
    kind = chance.choice(("strike", "wave", "line", "blot", "ring", "hole", "erasure", "fading", "specks", "stamp"))
    if kind == "strike":
        tilt, over = chance.uniform(-6, 6), chance.uniform(2, 12)
        draw.line((left - over, middle + tilt, right + over, middle - tilt), pen, width)
    elif kind == "wave":
        draw.line([(x, middle + 5 * math.sin(x / 4)) for x in range(round(left) - 4, round(right) + 5)], pen, width)
    elif kind == "line":
        draw.line((x, y, x + chance.uniform(-70, 70), y + chance.uniform(-70, 70)), pen, width)
    elif kind == "blot":
        radius = chance.uniform(5, 14)
        draw.circle((x, y), radius, pen)
    elif kind == "ring":
        room = chance.uniform(2, 20)
        draw.ellipse((left - room, base - 30, right + room, base + 10), None, pen, width)
    elif kind == "hole":
        radius = chance.uniform(18, 28)
        draw.circle((places[1] - radius, middle), radius, chance.choice(("black", "gainsboro", "white")), "gray", 2)
    elif kind in ("erasure", "fading"):
        # Nothing can tell that a first or last character has gone without a trace.
        if kind == "fading" or 0 < at < len(text) - 1:
            draw.rectangle((places[at], base - 24, places[at + 1], base + 5), "white")
        if kind == "fading":
            draw.text((places[at], base), text[at], (chance.randrange(170, 225),) * 3, FONT, "ls")
    elif kind == "specks":
        for _ in range(6):
            draw.circle((chance.uniform(left - 20, right + 20), chance.uniform(base - 25, base + 5)), 1.5, "black")
    else:
        draw.text((x, y), "FILED 17", "slateblue", FONT, "mm")
    return kind in ("strike", "wave")


LABELS = ("Sodium", "Urea", "Glucose", "Calcium", "Lactate", "Albumin", "Ferritin", "Weight", "Pulse", "Dose")
SLIP = parse("source struct t { " + " ".join(f'{{ "{each}"; float {each.lower()}; }};' for each in LABELS) + " };")


def spoiled_slip(seed):
    """A page, and for each value what is right: None where it was cancelled."""
    chance = random.Random(seed)
    image = Image.new("RGB", (560, 90 * len(LABELS) + 60), "white")
    draw, truth = ImageDraw.Draw(image), []
    for row, label in enumerate(LABELS):
        base = BASE + 90 * row
        text = f"{chance.choice((1, 1, -1)) * chance.uniform(10, 900):.{chance.randrange(3)}f}"
        draw.text((40, base), label, "black", FONT, "ls")
        for character, left in zip(text, edges(text), strict=False):
            draw.text((left, base), character, "black", FONT, "ls")
        truth.append(None if spoil(draw, text, LEFT, base, chance) else text)
    return pixels(image), truth


@pytest.mark.parametrize("seed", range(4))
def test_a_value_amid_arbitrary_ink_is_right_or_asked(seed):
    image, truth = spoiled_slip(seed)
    page = ocr.read_page(image, ocr.get_reader("ppocr"))
    values = extract([SLIP], page, ocr.Rereader(lambda: ocr.upright(image, page.pose), readers=["ppocr"])).values
    trusted = [(value.text, text) for value, text in zip(values, truth, strict=True) if value.status == "ok"]
    assert [pair for pair in trusted if pair[0] != pair[1]] == []
