"""Tesseract, the second reader. This is the only place that runs it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import PIL.Image
import pytesseract
from lxml import etree
from rapidfuzz.distance import Levenshtein

from scanward.errors import ReaderError
from scanward.ocr.detection import Outline, line_height
from scanward.ocr.image import Image, crop, crop_corner, grey, rescaled
from scanward.ocr.prepare import evened, has_coloured_grid, without_grid
from scanward.ocr.reader import Wanted
from scanward.ocr.words import moved
from scanward.page import Box, Glyph, Word

TIMEOUT = 120
EASY_LINE, MOST_PIXELS = 44.0, 25_000_000
TALLEST = 2.5
"""In heights of a line. A taller outline is a picture or a trace."""
BLOCK, ONE_LINE = 6, 7
"""Tesseract's page segmentation modes."""
MOST_CHOICES, LEAST_SCORE = 3, 0.05
SCRATCH_PREFIX = "scanward-tesseract-"
CODES = {"en": "eng", "fr": "fra", "nl": "nld", "de": "deu", "es": "spa", "it": "ita", "pt": "por"}
INSTALL = {
    "darwin": "brew install tesseract tesseract-lang",
    "win32": "winget install UB-Mannheim.TesseractOCR",
}.get(sys.platform, "sudo apt install tesseract-ocr")
# Its Windows installers do not add it to PATH. They put it here, for all users or for one.
WINDOWS_FOLDERS = (
    ("PROGRAMFILES", "Tesseract-OCR"),
    ("PROGRAMFILES(X86)", "Tesseract-OCR"),
    ("LOCALAPPDATA", "Programs/Tesseract-OCR"),
    ("LOCALAPPDATA", "Tesseract-OCR"),
)


def installed() -> bool:
    """Whether the program is there. If it is not on PATH, pytesseract is told where it is."""
    if shutil.which(pytesseract.pytesseract.tesseract_cmd):
        return True
    for variable, folder in WINDOWS_FOLDERS:
        parent = os.environ.get(variable)
        if parent and (program := Path(parent, folder, "tesseract.exe")).is_file():
            pytesseract.pytesseract.tesseract_cmd = str(program)
            return True
    return False


def languages() -> tuple[str, ...]:
    lines = (line.strip() for line in _ask("--list-langs").splitlines())
    return tuple(line for line in lines if re.fullmatch("[a-z_]+", line) and line != "osd")


def version() -> str:
    found = re.search(r"tesseract v?(\S+)", _ask("--version"))
    return found[1] if found else "unknown version"


def _ask(option: str) -> str:
    """What Tesseract prints, or "" if it does not run. pytesseract's own queries flash a console on Windows."""
    if not installed():
        return ""
    try:
        done = subprocess.run(
            [pytesseract.pytesseract.tesseract_cmd, option],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=TIMEOUT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    # The answer names a folder, in the system's code page.
    return done.stdout.decode(errors="replace")


def install_command(codes: Sequence[str]) -> str:
    if sys.platform != "linux":
        return INSTALL
    return "sudo apt install " + " ".join(f"tesseract-ocr-{code.replace('_', '-')}" for code in codes)


class Tesseract:
    """The reader that runs the Tesseract program."""

    name = "tesseract"

    def __init__(self, language: str) -> None:
        if not installed():
            raise ReaderError(f"Tesseract is not installed. Install it with: {INSTALL}")
        codes = [CODES.get(part, part) for part in language.split("+")]
        if lacking := sorted(set(codes) - set(languages())):
            raise ReaderError(f"Tesseract has no language '{lacking[0]}'. Install it with: {install_command(lacking)}")
        self._language = "+".join(codes)
        _sweep()

    def read_page(self, image: Image, outlines: Sequence[Outline], wanted: Wanted | None = None) -> list[Word]:
        if not outlines:
            return []
        line = line_height(outlines)
        printed = Box.around(outline.box for outline in outlines).padded(3 * line, 2 * line)
        part = crop(image, printed)
        scale = min(EASY_LINE / line, (MOST_PIXELS / (part.shape[0] * part.shape[1])) ** 0.5)
        part = rescaled(part, scale)
        part = without_grid(part) if has_coloured_grid(part) else evened(part, line * scale)
        left, top = crop_corner(printed)
        # Traces and pictures make Tesseract invent words, so only the lines of print are shown to it.
        shown = np.full_like(part, 255)
        for outline in (outline for outline in outlines if outline.height < TALLEST * line):
            reach = outline.box.padded(line, abs(outline.slope) * outline.width / 2).moved(-left, -top).scaled(scale)
            crop(shown, reach)[:] = crop(part, reach)
        words = (moved(word, left, top, 1 / scale) for word in self._run([shown], BLOCK)[0])
        return [word for word in words if wanted is None or wanted(word.box)]

    def read_lines(self, images: Sequence[Image]) -> list[list[Word]]:
        return self._run(images, ONE_LINE) if images else []

    def _run(self, images: Sequence[Image], segmentation: int) -> list[list[Word]]:
        """One process reads all the images, since starting it costs more than reading a line."""
        first, *others = (PIL.Image.fromarray(grey(image)) for image in images)
        config = f"--psm {segmentation} --dpi 300 -c tessedit_create_hocr=1 -c lstm_choice_mode=2"
        with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX) as folder:
            source, result = Path(folder, "in.tif"), Path(folder, "out.hocr")
            first.save(source, save_all=True, append_images=others)
            try:
                base = str(result.with_suffix(""))
                pytesseract.pytesseract.run_tesseract(str(source), base, "", self._language, config, timeout=TIMEOUT)
                parser = etree.XMLParser(resolve_entities=False, no_network=True)
                pages = _classed(etree.fromstring(result.read_bytes(), parser), "ocr_page")
            except (pytesseract.TesseractError, OSError, etree.XMLSyntaxError) as error:
                raise ReaderError("Tesseract crashed. Try again, or choose the PP-OCR reader.") from error
            except RuntimeError as error:
                raise ReaderError(f"Tesseract gave no answer in {TIMEOUT} s. Choose the PP-OCR reader.") from error
        if len(pages) != len(images):
            raise ReaderError("Tesseract stopped part-way. Try again, or choose the PP-OCR reader.")
        return [[word for span in _classed(page, "ocrx_word") if (word := _word(span))] for page in pages]


def _sweep() -> None:
    """Removes the scratch pages of a process that was killed while reading."""
    for folder in Path(tempfile.gettempdir()).glob(f"{SCRATCH_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > TIMEOUT + 10:
                shutil.rmtree(folder)


def _classed(root: etree._Element, name: str) -> list[etree._Element]:
    return [element for element in root.iter() if element.get("class") == name]


def _numbers(element: etree._Element, key: str) -> list[float]:
    found = re.search(rf"{key} ([^;]+)", element.get("title", ""))
    return [float(number) for number in found[1].split()] if found else []


def _word(span: etree._Element) -> Word | None:
    text = (span.text or "").strip()
    if not text:
        return None
    box, confidence = Box(*_numbers(span, "bbox")), _numbers(span, "x_wconf")[0] / 100
    slots = [[(choice.text or "", _numbers(choice, "x_confs")[0] / 100) for choice in slot] for slot in span]
    slots = [slot for slot in slots if slot]
    # There can be more slots than characters, so they are aligned by their first choices.
    blocks = Levenshtein.opcodes([slot[0][0] for slot in slots], list(text)).as_matching_blocks()
    choices = {block.b + k: slots[block.a + k][1:] for block in blocks for k in range(block.size)}
    step = box.width / len(text)
    glyphs = tuple(
        Glyph(box.x0 + k * step, box.x0 + (k + 1) * step, confidence, _alternatives(choices.get(k, [])))
        for k in range(len(text))
    )
    return Word(text, box, confidence, glyphs=glyphs)


def _alternatives(choices: list[tuple[str, float]]) -> tuple[tuple[str, float], ...]:
    """Tesseract's figures are scores and not probabilities; halved, they rank below the chosen character."""
    likely = ((text, score) for text, score in choices[:MOST_CHOICES] if text.strip() and score > LEAST_SCORE)
    return tuple((text, round(score / 2, 3)) for text, score in likely)
