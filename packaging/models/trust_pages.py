"""Draws pages of labels and values whose true text is known, for trust.py."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import PIL.Image
from numpy.random import Generator
from PIL import ImageDraw, ImageFont
from trust_wear import SIZE, WEARS, scanned

from scanward.ocr.image import Image
from scanward.odl.tree import Constant, Variable
from scanward.page import Box

LABELS_A_PAGE, VALUES_A_PAGE, WIDTH, LEFT = 5, 20, 290, 24
FONTS = """
    DejaVuSans.ttf DejaVuSans-Bold.ttf DejaVuSansCondensed.ttf DejaVuSansMono.ttf DejaVuSerif.ttf
    LiberationSans-Regular.ttf LiberationSans-Bold.ttf LiberationSansNarrow-Regular.ttf LiberationMono-Regular.ttf
    LiberationSerif-Regular.ttf LiberationSerif-Bold.ttf LiberationSerif-Italic.ttf FreeSans.ttf FreeMonoBold.ttf
    Carlito-Regular.ttf Caladea-Regular.ttf OpenSans-Regular.ttf OpenSans-CondBold.ttf Roboto-Regular.ttf
    RobotoCondensed-Regular.ttf Inconsolata.otf OCRB.otf TerminusTTF-4.46.0.ttf NimbusMonoPS-Regular.otf
    NimbusRoman-Regular.otf NimbusSansNarrow-Bold.otf C059-Roman.otf P052-Roman.otf URWGothic-Book.otf
    URWBookman-Light.otf
""".split()  # noqa: SIM905
LABELS = """
    Patient Name Date Total Amount Result Heart Rate Interval Volume Depth Gain Height Ward Sample Doctor Invoice Cash
    Change Serum Protein Oxygen Length Index Flow mmHg mg/dL Visit Room Number Insulin Folate Urine Left Right Time
""".split()  # noqa: SIM905
TEXTS = (
    *("sinus rhythm", "mild reflux", "left axis", "no effusion", "fasting", "clear lungs", "Type II", "normal"),
    *("Male", "Female", "negative", "Dr Okafor", "J. Meyer", "LINDQVIST", "Bed 12", "stable", "TEA 250G", "Dubois"),
)
CAPITALS = "ABCDEFGHJKLMNPRSTUVWXYZ"


@dataclass(frozen=True, slots=True)
class Line:
    """A label or a value, and the box that a detector would give it."""

    text: str
    shape: Constant | Variable
    box: Box


def drawn_page(number: int) -> tuple[str, Image, list[Line]]:
    """The kind of wear, the picture and its lines. The same number gives the same page."""
    chance = np.random.default_rng(number)
    kind = list(WEARS)[number % len(WEARS)]
    font, pitch = _font(str(chance.choice(FONTS))), SIZE * chance.uniform(1.15, 1.7)
    labels = [str(text) for text in chance.choice(LABELS, LABELS_A_PAGE, replace=False)]
    contents: list[tuple[str, Constant | Variable]] = [(text, Constant(text)) for text in labels]
    contents += [_some_value(chance) for _ in range(VALUES_A_PAGE)]
    sheet = PIL.Image.new("L", (WIDTH, round(pitch * (len(contents) + 1))))
    pen, lines = ImageDraw.Draw(sheet), []
    for row, index in enumerate(chance.permutation(len(contents))):
        text, shape = contents[index]
        place = LEFT + chance.uniform(0, 30), pitch * (row + 0.5)
        pen.text(place, text, 255, font)
        margins = SIZE * chance.uniform(0.12, 0.35), SIZE * chance.uniform(0.12, 0.3)
        lines.append(Line(text, shape, Box(*pen.textbbox(place, text, font)).padded(*margins)))
    image, scale = scanned(np.divide(np.asarray(sheet), 255, dtype=np.float32), kind, chance.random(), chance)
    return kind, image, [Line(line.text, line.shape, line.box.scaled(scale)) for line in lines]


@cache
def _font(name: str) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(name, SIZE)


def _some_value(chance: Generator) -> tuple[str, Variable]:
    def between(least: int, most: int) -> int:
        return int(chance.integers(least, most + 1))

    size, decimals = 10 ** chance.uniform(-0.3, 2.7), int(chance.choice((1, 1, 1, 2, 2, 3)))
    sign = "-" * (chance.random() < 0.1)
    whole, decimal = f"{sign}{round(size * 3)}", f"{sign}{size / 2:.{decimals}f}"
    date = str(chance.choice(list("-/."))).join(
        (f"{between(1, 28):02}", f"{between(1, 12):02}", f"20{between(10, 25)}")
    )
    code = "".join(chance.choice(list(CAPITALS), between(1, 2))) + str(between(100, 99999))
    shares = {
        (whole, Variable("int")): 32,
        (whole, Variable("float")): 5,
        (decimal, Variable("float")): 24,
        (decimal.replace(".", ","), Variable("float", precision=min(decimals, 2))): 3 * (decimals < 3),
        (decimal, Variable("float", precision=decimals)): 6,
        (f"{size / 2:.2f}", Variable("money")): 9,
        (date, Variable("date", order="dmy")): 5,
        (f"{between(0, 23):02}:{between(0, 59):02}", Variable("time")): 4,
        (code, Variable("pattern", pattern=r"[A-Z]+\d+")): 6,
        (str(chance.choice(TEXTS)), Variable("text")): 7,
    }
    odds = np.array(list(shares.values()))
    return list(shares)[chance.choice(len(odds), p=odds / odds.sum())]
