"""A pen that writes digits, and a clinic's form with combs and lines for it."""

import random

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scanward.page import Box, Page, Word

# Each stroke as points on a grid of 0 to 9 across and down.
STROKES = {
    "0": "50 21 04 07 39 68 85 82 50",
    "1": "50 45 49",
    "2": "12 30 60 72 55 19 99",
    "3": "11 40 71 63 34 75 87 59 18",
    "4": "40 06 96,72 69",
    "5": "80 20 14 53 85 78 49 08",
    "6": "70 32 06 29 69 87 65 35 17",
    "7": "00 80 54 39",
    "8": "71 40 11 23 76 78 49 18 26 63 71",
    "9": "82 50 11 13 45 74 82 76 59",
    "X": "01 98,91 08",
    ".": "49 59",
    "/": "80 19",
}
BLUE, SIZE = (25, 35, 120), (1000, 760)
SPACES = {
    "oral": Box(300, 130, 420, 174),
    "drip": Box(300, 200, 420, 244),
    "total": Box(300, 270, 420, 314),
    "seen_on": Box(300, 340, 668, 384),
    "weight": Box(300, 410, 480, 454),
    "remarks": Box(300, 480, 800, 524),
}
CELLS = {name: [SPACES[name].x0 + 40 * at for at in range(3)] for name in ("oral", "drip", "total")}
CELLS["seen_on"] = [300, 340, 404, 444, 508, 548, 588, 628]
PRINT = {
    (60, 40): "Ward fluid chart",
    (640, 50): "Northfield Hospital, form 27",
    **{(60, box.y0 + 10): name.replace("_", " ").capitalize() for name, box in SPACES.items()},
    (490, 420): "kg",
    (640, 150): "Write one digit in each box.",
    (640, 220): "Cross out unused boxes.",
    (60, 600): "Please hand this sheet to the nurse in charge before the night shift begins.",
    (60, 680): "Keep with the notes. Do not fold, staple or photocopy this page.",
}
TEMPLATE = """page 1000 x 760;

source struct fluids {
    int oral handwritten cells(3) in <300, 130, 420, 174>;
    int drip handwritten cells(3) in <300, 200, 420, 244>;
    int total handwritten cells(3) in <300, 270, 420, 314>;
    date("dmy") seen_on handwritten cells(2, ".", 24px, 2, ".", 24px, 4) in <300, 340, 668, 384>;
    float weight unit "kg" handwritten in <300, 410, 480, 454>;
    text remarks handwritten in <300, 480, 800, 524>;
    check oral + drip = total;
};

sample "blank.png";
"""
_FONT = ImageFont.load_default(22)


def write(image, text, lefts, top, height=28, ink=BLUE, seed=0):
    """Each character at its left edge, a little shaky."""
    pen, shake = ImageDraw.Draw(image), random.Random(seed)
    for character, left in zip(text, lefts, strict=False):
        for stroke in STROKES[character].split(",") if character != " " else ():
            grid = np.array([(int(x) + shake.uniform(-0.3, 0.3), int(y)) for x, y in stroke.split()], float)
            for _ in range(2 * (character not in "47")):  # Cutting its corners rounds it.
                cut = np.stack([0.8 * grid[:-1] + 0.2 * grid[1:], 0.2 * grid[:-1] + 0.8 * grid[1:]], axis=1)
                grid = np.vstack([grid[:1], cut.reshape(-1, 2), grid[-1:]])
            points = [(left + (0.62 * x + 0.08 * (9 - y)) * height / 9, top + y * height / 9) for x, y in grid]
            pen.line(points, ink, 3, "curve")


def chart(ink=BLUE, **written):
    """The form, with what is written in its spaces."""
    image = Image.new("RGB", SIZE, "white")
    pen = ImageDraw.Draw(image)
    for place, text in PRINT.items():
        pen.text(place, text, "black", _FONT)
    for name, box in SPACES.items():
        for left in CELLS.get(name, ()):
            pen.rectangle((left - 1, box.y0 - 1, left + 40, box.y1), outline="black", width=2)
        if name not in CELLS:
            pen.line((box.x0, box.y1 - 6, box.x1, box.y1 - 6), "black", 2)
        if name == "remarks":
            pen.text((box.x0 + 20, box.y0 + 4), written.get(name, ""), ink, ImageFont.load_default(30))
        elif name in written:
            lefts = [left + 10 for left in CELLS[name]] if name in CELLS else range(int(box.x0) + 20, SIZE[0], 24)
            write(image, written[name], lefts, box.y0 + 7, ink=ink)
    return image


def chart_words():
    """What a reader finds on the blank form."""
    words = []
    for line, ((left, top), text) in enumerate(PRINT.items()):
        for word in text.split():
            words.append(Word(word, Box(left, top + 2, left + _FONT.getlength(word), top + 26), 1.0, line))
            left += _FONT.getlength(f"{word} ")
    return Page(*SIZE, tuple(words), "test")
