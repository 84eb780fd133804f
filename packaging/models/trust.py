"""Fits the five weights in scanward.extraction.checks.confidence on values that this script draws and spoils.

    python packaging/models/trust.py

It prints the weights and how well they are calibrated. Install Tesseract first: half the values are weighed with it.
"""

import io
import random

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from sklearn.linear_model import LogisticRegression

from scanward import ocr
from scanward.correction.confusions import Confusions
from scanward.extraction.checks import confidence
from scanward.extraction.checks.print_quality import gather_opinions
from scanward.extraction.checks.votes import Vote, text_key
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.matching.matcher import match
from scanward.ocr.words import moved
from scanward.odl.tree import Constant, Item, Struct, Template
from scanward.page import Page

SHEETS, LINES, STEP, WIDTH = 16, 60, 70, 420
FACES = ("DejaVuSans", "DejaVuSerif", "DejaVuSansMono", "LiberationSerif-Regular", "LiberationSansNarrow-Regular")
WORDS = ("sinus rhythm", "mild reflux", "left axis", "no effusion", "fasting", "clear lungs", "Type II", "normal")


def some_value(chance: random.Random) -> str:
    return chance.choice(
        [
            str(chance.randint(-90, 480)),
            str(chance.randint(0, 199)),
            f"{chance.uniform(0, 60):.{chance.randint(1, 3)}f}",
            f"{chance.randint(13, 28)}-{chance.randint(1, 12):02}-20{chance.randint(10, 25)}",
            f"{chance.randint(0, 23):02}:{chance.randint(0, 59):02}",
            f"K{chance.randint(10000, 99999)}",
            chance.choice(WORDS),
        ]
    )


def spoiled(text: str, chance: random.Random) -> Image.Image:
    """One line after a copier, a failing printer or a stray pen, from mild to barely legible."""
    font, harm = ImageFont.truetype(f"{chance.choice(FACES)}.ttf", 30), chance.random() ** 0.7
    line = Image.new("L", (round(font.getlength(text)) + 20, 46), 255)
    pen = ImageDraw.Draw(line)
    pen.text((10, 4), text, chance.randint(0, 90), font)
    for _ in range(chance.choice((0, 0, 1, 2))):
        x = chance.uniform(90, line.width)
        pen.line((x, 0, x + chance.uniform(-12, 12), chance.uniform(20, 46)), chance.choice((0, 255, 255)), 2)
    shrink = 1 - 0.68 * harm
    small = line.filter(ImageFilter.GaussianBlur(1.4 * harm)).resize((round(line.width * shrink), round(46 * shrink)))
    noise = np.random.default_rng(chance.getrandbits(32)).normal(0, 16 * harm, (small.height, small.width))
    packed = io.BytesIO()
    Image.fromarray(np.clip(np.array(small) + noise, 0, 255).astype(np.uint8)).save(packed, "JPEG", quality=50)
    return Image.open(packed).resize(line.size, Image.Resampling.BICUBIC).convert("RGB")


def sheet_of_opinions(chance: random.Random, readers: tuple[str, ...]) -> list[tuple[list[Vote], str]]:
    """Each value's readings, as extraction gathers them, with its true typed value."""
    sheet, words, items, truth = Image.new("RGB", (WIDTH, LINES * STEP), "white"), [], [], {}
    for row in range(LINES):
        value = some_value(chance)
        line = spoiled(f"Item {value}", chance)
        sheet.paste(line, (0, row * STEP))
        words.append([moved(word, 0, row * STEP) for word in ocr.get_reader().read_lines([np.array(line)])[0]])
        variable = variable_for("", [value])
        items.append(Item(Struct((Item(Constant("Item")), Item(variable, f"v{row}"))), "form"))
        typed = interpret(variable, value)
        truth[f"v{row}"] = text_key(typed.value if typed else value)
    pages = [Page(WIDTH, sheet.height, tuple(line), "ppocr") for line in words]
    found = [match(Template(item), page).claims for item, page in zip(items, pages, strict=True)]
    claims = [claim for each in found for claim in each if claim.is_value and claim.span]
    opinions = gather_opinions(claims, pages[0], ocr.Rereader(lambda: np.array(sheet), readers=readers), Confusions())
    return [(each, truth[path]) for path, each in opinions.items()]


def main() -> None:
    chance, features, right = random.Random(1), [], []
    for number in range(SHEETS):
        for opinions, truth in sheet_of_opinions(chance, ("ppocr", "tesseract")[: 1 + number % 2]):
            verdict = confidence.weigh(opinions)
            fit = verdict.ranked[0].fit
            if fit and fit.typed and not fit.typed.problem:  # The others go to review whatever the weights.
                features.append(verdict.features)
                right.append(verdict.ranked[0].key == truth)
    model = LogisticRegression(fit_intercept=False, C=3).fit(features, right)
    print("WEIGHTS =", tuple(round(weight, 2) for weight in model.coef_[0].tolist()))
    bins = np.digitize(model.predict_proba(features)[:, 1], (0.5, 0.8, 0.9, 0.97, 0.99))
    for number, name in enumerate(("below 0.5", "0.5", "0.8", "0.9", "0.97", "0.99")):
        print(f"{name:10} {np.array(right)[bins == number].sum()} of {(bins == number).sum()} right")


if __name__ == "__main__":
    main()
