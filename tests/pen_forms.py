"""Questionnaires for tests: printed with their words known, filled in by a simulated hand, and scanned badly."""

import io
import math
import random
from dataclasses import dataclass, field

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scanward.extraction.marks.finding.items import items_for, labels_for, questions_in
from scanward.odl.tree import Item, Length, Struct, Template, Zone
from scanward.page import Box, Page, Word

WORDINGS = (
    "Trouble falling asleep at night",
    "Feeling tired during the day",
    "Pain when climbing stairs",
    "Short of breath while resting",
    "Little appetite for meals",
    "Worry about the coming week",
    "Dizzy when standing up",
    "Headache in the morning",
)
OFTEN = ("Never", "Rarely", "Often", "Always")
BLUE, BLACK, RED, PENCIL = (30, 45, 150), (25, 25, 30), (200, 40, 40), (150, 150, 152)
TYPE = 24


@dataclass
class Question:
    """`options` are by their names. `drag` is a box that an author might draw round it and its fellows."""

    kind: str
    options: dict[str, Box]
    drag: Box
    ringed: bool = False


@dataclass
class Form:
    """A blank form. Each method prints one more part of it, under the last."""

    height: int = 700
    width: int = 1240
    ink: int = 20
    questions: list[Question] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)

    def __post_init__(self):
        self.image = Image.new("RGB", (self.width, self.height), "white")
        self.pen, self.top = ImageDraw.Draw(self.image), 150
        self.text(70, 55, "Riverside Clinic health questionnaire", 34)
        self.text(70, 100, "Please answer every question, thinking of the last two weeks.")
        self.text(
            70, self.height - 45, "Form RC 12, version 3. Hand this sheet to the nurse when you have finished.", 20
        )

    @property
    def page(self):
        return Page(self.width, self.height, tuple(self.words), "test")

    @property
    def drags(self):
        return list(dict.fromkeys(each.drag for each in self.questions))

    def text(self, x, y, text, size=TYPE, centred=False):
        font, boxes = ImageFont.load_default(size), []
        x -= font.getlength(text) / 2 * centred
        for word in text.split():
            self.pen.text((x, y), word, (20, 20, 20), font, anchor="lm")
            boxes.append(Box(x, y - 0.45 * size, x + font.getlength(word), y + 0.5 * size))
            self.words.append(Word(word, boxes[-1], line=round(y)))
            x += font.getlength(word + " ")
        return Box.around(boxes)

    def frame(self, x, y, shape="box", side=22, letter=""):
        box = Box(x, y, x, y).padded(side / 2 * (1.45 if shape == "oval" else 1), side / 2)
        draw = self.pen.rectangle if shape == "box" else self.pen.ellipse
        draw((box.x0, box.y0, box.x1 - 1, box.y1 - 1), outline=(self.ink,) * 3, width=2)
        self.pen.text((x, y), letter, (self.ink,) * 3, ImageFont.load_default(round(side * 0.65)), anchor="mm")
        return box

    def grid(self, rows=5, shape="box", step=44, pitch=120, *, lettered=False, striped=False, ruled=False):
        """`shape` may also be "digit", for numbers to ring, or "cell", for nothing but the ruled lines."""
        top, xs = self.top + 40, [680 + pitch * at for at in range(4)]
        names = list("0123") if shape == "digit" else list("ABCD") if pitch < 90 else OFTEN
        for x, heading in zip(xs, names if pitch < 90 else OFTEN, strict=True):
            self.text(x, self.top, heading, centred=True)
        drag = Box(xs[0] - pitch / 2 - 5, top - step / 2 - 3, xs[-1] + pitch / 2 + 5, top + (rows - 0.5) * step + 3)
        for row in range(rows):
            y = top + row * step
            if striped and row % 2 == 0:
                self.pen.rectangle((60, y - step / 2, drag.x1, y + step / 2), (215, 215, 215))
            self.text(70, y, f"{len(self.questions) + 1}. {WORDINGS[len(self.questions) % len(WORDINGS)]}")
            options = {}
            for x, name in zip(xs, names, strict=True):
                if shape in ("digit", "cell"):
                    self.text(x, y, name, centred=True) if shape == "digit" else None
                    options[name] = Box(x, y, x, y).padded(11, 11)
                else:
                    options[name] = self.frame(x, y, shape, letter=name[0] * lettered)
            self.questions.append(Question("one", options, drag, shape == "digit"))
        for row in range(rows + 1) if ruled else ():
            self.pen.line((60, top + (row - 0.5) * step, xs[-1] + pitch / 2, top + (row - 0.5) * step), "black", 2)
        for at in range(5) if ruled else ():
            x = xs[0] + (at - 0.5) * pitch
            self.pen.line((x, top - step / 2, x, top + (rows - 0.5) * step), "black", 2)
        self.top = top + rows * step + 30
        return self

    def line(self, wording, names, shape="box", kind="one"):
        """Options with their labels after them; with the shape "word", words to ring."""
        x, options = self.text(70, self.top, wording).x1 + 40, {}
        for name in names:
            if shape == "word":
                options[name] = self.text(x, self.top, name)
                x = options[name].x1 + 50
            else:
                options[name] = self.frame(x + 11, self.top, shape)
                x = self.text(x + 32, self.top, name).x1 + 36
        drag = Box(60, self.top - 20, x, self.top + 20)
        self.questions.append(Question(kind, options, drag, shape == "word"))
        self.top += 56
        return self

    def list(self, wording, names, kind="any", step=34):
        self.text(70, self.top, wording)
        options = {}
        for at, name in enumerate(names, 1):
            options[name] = self.frame(110, self.top + at * step)
            self.text(134, self.top + at * step, name)
        self.questions.append(Question(kind, options, Box(85, self.top + 16, 420, self.top + len(names) * step + 18)))
        self.top += (len(names) + 1) * step + 24
        return self

    def lone(self, wording):
        box = self.frame(82, self.top)
        drag = Box(60, self.top - 20, self.text(106, self.top, wording).x1 + 10, self.top + 20)
        self.questions.append(Question("box", {"yes": box}, drag))
        self.top += 56
        return self


class Hand:
    """Marks a copy of a form. Strokes are drawn at twice the size, so that they come out smooth."""

    def __init__(self, form, seed=0, colour=BLUE, width=2.0, care=1.0):
        self._form, self._chance, self._colour, self._width, self._care = form, random.Random(seed), colour, width, care
        self._cover = np.zeros((2 * form.height, 2 * form.width), np.uint8)

    def mark(self, box, style="cross", pressure=1.0):
        wobble, size = lambda share: self._chance.gauss(0, share / self._care), min(box.height, 26)
        x, y = box.cx + wobble(0.08) * size, box.cy + wobble(0.08) * size
        reach = size * self._chance.uniform(0.42, 0.75)
        if style == "ring":
            across, down = (side / 2 + size * self._chance.uniform(0.22, 0.5) for side in (box.width, box.height))
            start, turns = self._chance.uniform(0, 6.3), self._chance.uniform(0.88, 1.15)
            angles = np.linspace(start, start + turns * 2 * math.pi, 30)
            swell = np.linspace(1, 1 + wobble(0.07), 30)
            paths = [np.stack([x + across * swell * np.cos(angles), y + down * swell * np.sin(angles)], 1)]
        elif style in ("fill", "scribble"):
            count, over = (26, 0.44) if style == "fill" else (15, 0.72)
            places = ((at / (count - 1) * 2 - 1, at % 2 * 2 - 1) for at in range(count))
            paths = [
                [(x + (a + wobble(0.06)) * over * box.width, y + (b + wobble(0.1)) * over * size) for a, b in places]
            ]
        else:
            shapes = {
                "cross": [[(-1, -1), (1, 1)], [(1, -1), (-1, 1)]],
                "slash": [[(-1.1, 1), (1.2, -1)]],
                "tick": [[(-0.6, 0), (-0.15, 0.55), (1.1, -1.3)]],
                "dash": [[(-box.width / size - 0.4, 0), (box.width / size + 0.4, 0)]],
                "dot": [[(0, 0), (0.08, 0.08)]],
            }
            paths = [
                [(x + (a + wobble(0.1)) * reach, y + (b + wobble(0.1)) * reach) for a, b in p] for p in shapes[style]
            ]
        lines = [np.round(2 * np.array(path)).astype(np.int32) for path in paths]
        cv2.polylines(self._cover, lines, False, round(255 * pressure), round(2 * self._width), cv2.LINE_AA)
        return self

    def done(self):
        cover = cv2.resize(self._cover, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) / np.float32(255)
        if self._colour == PENCIL:
            cover *= np.random.default_rng(0).uniform(0.55, 1.2, cover.shape).astype(np.float32)
        tint = 1 - np.minimum(cover, 1)[..., None] * (1 - np.float32(self._colour) / 255)
        return (np.asarray(self._form.image) * tint).astype(np.uint8)


def scanned(image, how="scan", seed=0):
    """`how` is "scan", "coarse", "fax", "copy" or "photo"."""
    chance, (height, width) = np.random.default_rng(seed), image.shape[:2]
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    if how == "photo":
        moved = corners + 50 + chance.uniform(-45, 45, (4, 2))
    else:
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), chance.uniform(-1.2, 1.2), chance.uniform(0.98, 1))
        moved = corners @ turn[:, :2].T + turn[:, 2] + chance.uniform(-8, 8, 2)
    margin, around = (100, (70, 60, 50)) if how == "photo" else (0, (255, 255, 255))
    matrix, size = cv2.getPerspectiveTransform(corners, np.float32(moved)), (width + margin, height + margin)
    image = cv2.warpPerspective(image, matrix, size, borderValue=around).astype(np.float32)
    if how == "photo":
        ys, xs = np.mgrid[: size[1], : size[0]].astype(np.float32)
        image = cv2.remap(image, xs + 2 * np.sin(ys / 190 + seed), ys + 3 * np.sin(xs / 240 + seed), cv2.INTER_LINEAR)
        shadow = 1 - 0.35 / (1 + np.exp(np.clip((xs + 0.4 * ys - chance.uniform(600, 1200)) / 12, -30, 30)))
        image *= (shadow * (0.95 - 0.2 * ys / height))[..., None] * np.float32((1, 0.95, 0.8))
    image = cv2.GaussianBlur(image, (0, 0), {"photo": 1.1, "copy": 1.2}.get(how, 0.6))
    image += 4 * chance.standard_normal((*image.shape[:2], 1), np.float32)
    if how == "coarse":
        image = cv2.resize(image, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA)
    if how in ("fax", "copy"):
        grey = image.mean(axis=2)
        grey = (
            cv2.resize(cv2.resize(grey, None, fx=1, fy=0.66, interpolation=cv2.INTER_AREA), size)
            if how == "fax"
            else grey
        )
        white = (grey > (175 if how == "fax" else 200)) & (chance.random(grey.shape) > 0.0004)
        return np.repeat(white[..., None] * np.uint8(255), 3, axis=2)
    packed = io.BytesIO()
    Image.fromarray(np.clip(image, 0, 255).astype(np.uint8)).save(packed, "JPEG", quality=70)
    return np.asarray(Image.open(packed))


def zone_of(box):
    return Zone(*(Length(round(edge)) for edge in box.corners))


def template_for(form, image, direction=""):
    """As the author's boxes on that image of the form make it."""
    items = []
    for drag in form.drags:
        found = questions_in(form.page, image, drag, direction)
        items += [*labels_for(found, zone_of), *items_for(found, zone_of, [each.name for each in items])]
    return Template(Item(Struct(tuple(items)), "health"), page=(form.width, form.height))
