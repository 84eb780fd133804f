"""Clinical letters with a staff list in a left column. Their words are in letters.toml."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from demo_sheet import FINE, INK, MARK, SANS, SERIF, Chip, Sheet

SIZE = 1100, 1300
LEFT, GUTTER, RIGHT = 56, 300, 336
CHARACTERS = 72
CHIPPED_E = Chip("e", right=0.27, up=0.26, radii=(0.17, 0.06), least=0.6)
"""The faulty printer gives an e little of its bar."""


def sheets() -> Iterator[Sheet]:
    texts = tomllib.loads(Path(__file__).with_name("letters.toml").read_text(encoding="utf-8"))
    for offset, (language, clinic) in enumerate(texts.items()):
        for number, letter in enumerate(clinic["letters"], 1):
            sheet = Sheet(f"letter-{language}-{number}", SIZE, seed=40 + 10 * offset + number)
            sheet.chip = CHIPPED_E if letter.get("faulty_printer") else None
            _letter(sheet, clinic, letter)
            for block in sheet.truth["blocks"]:
                block["column"] = "left" if block["box"][0] < GUTTER else "right"
            sheet.truth |= {"kind": "letter", "language": language, "split": GUTTER}
            yield sheet


def _letter(sheet: Sheet, clinic: dict[str, Any], letter: dict[str, Any]) -> None:
    sheet.pen.ellipse([edge * FINE for edge in (100, 56, 190, 146)], outline=INK, width=6)
    sheet.line([(112, 104), (132, 104), (141, 76), (151, 126), (159, 104), (178, 104)], width=6)
    y = 250.0
    for group in clinic["staff"]:
        y = sheet.block("letterhead", LEFT, y, group, SANS, 18) + 30
    sheet.block("letterhead", RIGHT, 84, clinic["letterhead"], SANS, 24)
    y = sheet.block("patient", RIGHT, 250 + sheet.random.uniform(0, 24), letter["patient"], SERIF, 23) + 32
    parts = [("findings", paragraph) for paragraph in letter["findings"]] + [("conclusion", letter["conclusion"])]
    for label, text in parts:
        y = sheet.block(label, RIGHT, y, text, SERIF, 23, CHARACTERS) + 26
    sheet.block("signature", 720, y + 30, letter["signature"], SERIF, 23)
    sheet.block("other", RIGHT, 1250, MARK, SANS, 17)
