"""Pages for tests: drawn as images for real readers, or set as words where the reader is not the subject."""

import re

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scanward.page import Box, Page, Word

CHARACTER, LINE = 12, 30


def drawn(text, size=26, margin=40, paper="white", ink="black"):
    """An image of the text, in which three or more spaces leave a gap as between columns."""
    font, lines = ImageFont.load_default(size), text.strip("\n").split("\n")
    step, advance = size * 1.6, size * 0.62
    width, height = max(map(len, lines)) * advance + 2 * margin, len(lines) * step + 2 * margin
    image = Image.new("RGB", (round(width), round(height)), paper)
    for row, line in enumerate(lines):
        for phrase in re.finditer(r"\S+( {1,2}\S+)*", line):
            ImageDraw.Draw(image).text((margin + phrase.start() * advance, margin + row * step), phrase[0], ink, font)
    return image


def printed(page):
    """The scan of a typeset page: each character in its place."""
    image = Image.new("L", (round(page.width), round(page.height)), "white")
    font, pen = ImageFont.load_default(20), ImageDraw.Draw(image)
    for word in page.words:
        step = word.box.width / len(word.text)
        for at, character in enumerate(word.text):
            pen.text((word.box.x0 + (at + 0.5) * step, word.box.y1 - 4), character, "black", font, anchor="ms")
    return image


def pixels(image):
    return np.array(image.convert("RGB"))


def typeset(text, left=0, top=0, scale=1.0, confidence=1.0):
    """A page whose words stand where they stand in the text."""
    lines = text.strip("\n").split("\n")
    words = tuple(
        Word(
            word[0],
            Box(word.start() * CHARACTER, row * LINE + 4, word.end() * CHARACTER, row * LINE + 26)
            .scaled(scale)
            .moved(left, top),
            confidence,
            row,
        )
        for row, line in enumerate(lines)
        for word in re.finditer(r"\S+", line)
    )
    return Page(max(map(len, lines)) * CHARACTER * scale + left, len(lines) * LINE * scale + top, words, "test")
