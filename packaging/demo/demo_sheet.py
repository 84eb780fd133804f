"""A sheet of paper to print on, which remembers what was printed where, and the wear of a life in a folder."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

FINE = 2
"""Sheets are drawn this many times larger than they are saved, which smooths thin lines."""

SANS, SANS_BOLD = "LiberationSans-Regular", "LiberationSans-Bold"
SERIF = "LiberationSerif-Regular"
INK = (28, 28, 36)
LINE_PITCH = 1.38
SMUDGE_OPACITY = 0.75
"""Enough to raise a question, while a person can still read what is under it."""
# The wear of an ordinary sheet: degrees, pixels of blur, the shares of ink or light that are lost, and specks of dust.
MOST_TILT, BLUR, FADING, SHADOW, FOLD, SPECKS = 0.45, 0.55, 0.2, 0.045, 0.07, 45
MARK = "SYNTHETIC sample page. No real patient."

Corners = tuple[float, float, float, float]
Colour = tuple[int, int, int]


class Chip(NamedTuple):
    """A piece that is missing from one character of a printer's type, so that the character prints with a gap.

    The gap's middle (`right` of the character's origin, `up` from the baseline) and its radii are shares of the type
    size. Each impression loses between `least` and all of the ink there.
    """

    character: str
    right: float
    up: float
    radii: tuple[float, float]
    least: float


@cache
def font(name: str, size: int) -> ImageFont.FreeTypeFont:
    try:
        return ImageFont.truetype(f"{name}.ttf", size * FINE)
    except OSError:
        raise SystemExit("The demo is set in the Liberation fonts: install them (fonts-liberation).") from None


@dataclass
class Sheet:
    """A page that is being drawn, with the truth of what is printed on it."""

    name: str
    size: tuple[int, int]
    seed: int
    paper: Colour = (251, 249, 243)
    chip: Chip | None = None
    truth: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.random = np.random.default_rng(self.seed)
        self.image = Image.new("RGB", (self.size[0] * FINE, self.size[1] * FINE), self.paper)
        self.pen = ImageDraw.Draw(self.image)

    def write(self, x: float, y: float, text: str, face: str = SANS, size: int = 20, anchor: str = "ls") -> Corners:
        """Prints on the baseline `y`, and gives the box of the ink."""
        place = x * FINE, y * FINE
        self.pen.text(place, text, INK, font(face, size), anchor)
        x0, y0, x1, y1 = self.pen.textbbox(place, text, font(face, size), anchor)
        if self.chip:
            start = x0 - font(face, size).getbbox(text, anchor="ls")[0]
            for at, character in enumerate(text):
                if character == self.chip.character:
                    self._leave_gap(self.chip, start + font(face, size).getlength(text[:at]), y * FINE, size * FINE)
        return x0 / FINE, y0 / FINE, x1 / FINE, y1 / FINE

    def line(self, points: list[tuple[float, float]], colour: Colour = INK, width: int = 2) -> None:
        self.pen.line([(x * FINE, y * FINE) for x, y in points], colour, width, joint="curve")

    def block(self, label: str, x: float, y: float, text: str, face: str, size: int, characters: int = 200) -> float:
        """Prints a labelled block from the baseline `y`, and gives the baseline that would follow it.

        Lines are wrapped at `characters`. One that starts with `#` is bold.
        """
        bold = face.replace("Regular", "Bold")
        boxes, lines = [], []
        for line in _wrapped(text, characters):
            lines.append(line.lstrip("#"))
            boxes.append(self.write(x, y, lines[-1], bold if line.startswith("#") else face, size))
            y += size * LINE_PITCH
        x0, y0, x1, y1 = zip(*boxes, strict=True)
        box = [round(edge) for edge in (min(x0), min(y0), max(x1), max(y1))]
        self.truth.setdefault("blocks", []).append({"label": label, "box": box, "lines": lines})
        return y

    def smudge(self, box: Corners) -> None:
        """A thumb has dragged the wet ink. The print still shows through."""
        x0, y0, x1, y1 = (round(edge * FINE) for edge in box)
        area = (x0 - 30, y0 - 30, x1 + 30, y1 + 30)
        patch = self.image.crop(area)
        mask = Image.new("L", patch.size)
        ImageDraw.Draw(mask).ellipse((20, 18, patch.width - 18, patch.height - 18), 255)
        smeared = patch.filter(ImageFilter.MinFilter(7)).filter(ImageFilter.GaussianBlur(5))
        smeared = Image.blend(patch, smeared, SMUDGE_OPACITY)
        self.image.paste(smeared, area, mask.filter(ImageFilter.GaussianBlur(4)))

    def scanned(self, wear: float = 1.0, grey: bool = False) -> Image.Image:
        """The sheet after fading, folding, dust and a slightly crooked pass through a scanner."""
        tilt = self.random.uniform(-MOST_TILT, MOST_TILT)
        image = self.image.rotate(tilt, Image.Resampling.BILINEAR, fillcolor=self.paper)
        image = image.filter(ImageFilter.GaussianBlur(BLUR * wear)).resize(self.size, Image.Resampling.LANCZOS)
        pixels, paper = np.asarray(image, np.float32), np.array(self.paper, np.float32)
        pixels = paper + (pixels - paper) * (1 - FADING * wear * self._cloud(24))
        pixels *= 1 - SHADOW * wear * self._cloud(4)
        self._fold(pixels, FOLD * wear)
        self._dust(pixels, round(SPECKS * wear))
        worn = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
        return worn.convert("L") if grey else worn

    def _fold(self, pixels: np.ndarray, darkness: float) -> None:
        """Darkens a thin band across the middle."""
        height = self.size[1]
        distance = np.abs(np.arange(height) - height * self.random.uniform(0.47, 0.53))
        pixels *= (1 - darkness * np.exp(-distance / 2.5))[:, None, None]

    def _dust(self, pixels: np.ndarray, specks: int) -> None:
        width, height = self.size
        for _ in range(specks):
            x, y = self.random.integers(width - 2), self.random.integers(height - 2)
            pixels[y : y + self.random.integers(1, 3), x : x + 2] *= self.random.uniform(0.55, 0.85)

    def _leave_gap(self, chip: Chip, origin: float, baseline: float, size: int) -> None:
        """In the character that was just printed there, in pixels of `image`."""
        left, top = int(origin), int(baseline) - size
        ys, xs = np.mgrid[top : top + size, left : left + size]
        across = ((xs - origin) / size - chip.right) / chip.radii[0]
        up = ((baseline - ys) / size - chip.up) / chip.radii[1]
        lost = self.random.uniform(chip.least, 1) * np.exp(-((across**2 + up**2) ** 2))
        self.image.paste(self.paper, (left, top), Image.fromarray((255 * lost).astype(np.uint8)))

    def _cloud(self, cells: int) -> np.ndarray:
        """Smooth noise between 0 and 1 over the whole sheet, which changes about `cells` times across it."""
        coarse = Image.fromarray(self.random.random((cells, cells), np.float32))
        return np.asarray(coarse.resize(self.size, Image.Resampling.BICUBIC)).clip(0, 1)[..., None]


def table_values(name: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[str, str]:
    """A table's cells by the paths that a template gives them, such as `drugs[1].dose`."""
    values: dict[str, str] = {}
    for number, row in enumerate(rows, 1):
        values |= {f"{name}[{number}].{column}": cell for column, cell in zip(columns, row, strict=True)}
    return values


def _wrapped(text: str, characters: int) -> list[str]:
    return [line for part in text.split("\n") for line in textwrap.wrap(part, characters, break_on_hyphens=False)]
