"""An invented questionnaire with a total score, filled in by pen, and its template."""

import io
import math
from collections.abc import Iterator
from typing import NamedTuple

from demo_pen import write_digit
from demo_sheet import FINE, MARK, SANS, SANS_BOLD, Colour, Corners, Sheet
from PIL import Image

from scanward.extraction.samples.urls import url_of

SIZE = 1100, 900
TITLE = "Wellbeing check"
STATEMENTS = {
    "sleep": "I slept badly",
    "energy": "I had little energy",
    "appetite": "I did not feel like eating",
    "worry": "I worried about my health",
    "pain": "Pain kept me from my usual tasks",
    "company": "I avoided other people",
}
OFTEN = "Never", "Some days", "Most days", "Every day"
AIDS = "Stick", "Hearing aid", "Glasses"
HEALTH = "1", "2", "3", "4", "5"
TOP, ROW, LEFT, PITCH, SIDE = 290, 50, 590, 125, 24
AIDS_LEVEL, HEALTH_LEVEL, CALL_LEVEL = 630, 705, 780
BLUE, BLACK, PENCIL = (36, 52, 150), (40, 40, 46), (128, 128, 132)
COMB_LEFT, COMB_CELLS, CELL_SIDE = 720, 3, 44
SECOND_MARK_AT = 3, 1
"""The row and column of the box that some patients mark as well as their answer."""


class Answers(NamedTuple):
    """How one patient filled in the form. `scores`, `aids` and `health` count the options from 0."""

    colour: Colour
    style: str
    scores: tuple[int, ...]
    aids: tuple[int, ...]
    health: int
    call: bool
    weight: str
    second_mark: str = ""


FILLED = (
    Answers(BLUE, "cross", (1, 2, 0, 1, 0, 0), (2,), 3, call=True, weight="68"),
    Answers(BLACK, "tick", (3, 2, 1, 2, 3, 1), (0, 2), 1, call=True, weight="104", second_mark="scribble"),
    Answers(PENCIL, "ring", (0, 1, 0, 0, 1, 0), (), 4, call=False, weight="75"),
    Answers(BLUE, "tick", (2, 1, 1, 3, 0, 2), (1,), 2, call=False, weight="92", second_mark="tick"),
)


def sheets() -> Iterator[Sheet]:
    for number, answers in enumerate(FILLED, 1):
        sheet = Sheet(f"wellbeing-{number}", SIZE, seed=60 + number)
        _print(sheet)
        _fill_in(sheet, answers)
        sheet.truth |= {"kind": "wellbeing", "language": "en", "values": _true_values(answers)}
        yield sheet


def _fill_in(sheet: Sheet, answers: Answers) -> None:
    boxes = [_grid_box(row, score) for row, score in enumerate(answers.scores)]
    boxes += map(_aid_box, answers.aids)
    if answers.call:
        boxes.append(_call_box())
    for box in boxes:
        _mark(sheet, box, answers.style, answers.colour)
    _mark(sheet, _health_box(answers.health), "ring", answers.colour)
    if answers.second_mark:
        _mark(sheet, _grid_box(*SECOND_MARK_AT), answers.second_mark, answers.colour)
    for cell, digit in enumerate(answers.weight, COMB_CELLS - len(answers.weight)):
        write_digit(sheet, digit, _comb_cells(cell, 1), answers.colour)


def _true_values(answers: Answers) -> dict[str, str]:
    return {name: OFTEN[score] for name, score in zip(STATEMENTS, answers.scores, strict=True)} | {
        "aids": "+".join(AIDS[at] for at in answers.aids),
        "health": HEALTH[answers.health],
        "call_me": "yes" if answers.call else "no",
        "weight": answers.weight,
        "total": str(sum(answers.scores)),
    }


def template() -> str:
    """The form's template in ODL, with the blank form as its sample."""
    sheet, picture = Sheet("blank", SIZE, seed=0, paper=(255, 255, 255)), io.BytesIO()
    title = _print(sheet)
    sheet.image.convert("L").resize(SIZE, Image.Resampling.LANCZOS).quantize(8).save(picture, "PNG", optimize=True)
    lines = [f'"{TITLE}" at {_zone(title)};']
    for row, name in enumerate(STATEMENTS):
        options = [f'"{each}" score {at} at {_zone(_grid_box(row, at))};' for at, each in enumerate(OFTEN)]
        lines += _question("one", options, name, TOP + row * ROW)
    lines += _question(
        "any", [f'"{each}" at {_zone(_aid_box(at))};' for at, each in enumerate(AIDS)], "aids", AIDS_LEVEL
    )
    options = [f'"{each}" at {_zone(_health_box(at))};' for at, each in enumerate(HEALTH)]
    lines += _question("one", options, "health", HEALTH_LEVEL)
    lines.append(f"tick box call_me at {_zone(_call_box())} in {_zone((60, CALL_LEVEL - 20, 480, CALL_LEVEL + 20))};")
    lines.append(f'int(30, 250) weight unit "kg" handwritten cells({COMB_CELLS}) in {_zone(_comb_cells())};')
    lines.append(f"let total = {' + '.join(STATEMENTS)};")
    body = "".join(f"    {line}\n" for line in lines)
    sample = f'sample "{url_of(picture.getvalue())}";'
    return f"page {SIZE[0]} x {SIZE[1]};\n\nsource struct wellbeing {{\n{body}}};\n\n{sample}\n"


def _question(kind: str, options: list[str], name: str, level: float) -> list[str]:
    pairs = ("    " + " ".join(options[at : at + 2]) for at in range(0, len(options), 2))
    return [f"{kind} of {{", *pairs, f"}} {name} in {_zone((60, level - 21, 1030, level + 21))};"]


def _zone(box: Corners) -> str:
    return f"<{', '.join(str(round(edge)) for edge in box)}>"


def _square(x: float, y: float) -> Corners:
    return x - SIDE / 2, y - SIDE / 2, x + SIDE / 2, y + SIDE / 2


def _grid_box(row: int, column: int) -> Corners:
    return _square(LEFT + column * PITCH, TOP + row * ROW)


def _aid_box(at: int) -> Corners:
    return _square((520, 660, 860)[at], AIDS_LEVEL)


def _health_box(at: int) -> Corners:
    return _square(LEFT + at * 90, HEALTH_LEVEL)


def _call_box() -> Corners:
    return _square(82, CALL_LEVEL)


def _comb_cells(first: int = 0, count: int = COMB_CELLS) -> Corners:
    left = COMB_LEFT + first * CELL_SIDE
    return left, CALL_LEVEL - CELL_SIDE / 2, left + count * CELL_SIDE, CALL_LEVEL + CELL_SIDE / 2


def _print(sheet: Sheet) -> Corners:
    """Prints the blank form, and gives the box of its title."""
    title = sheet.write(70, 95, TITLE, SANS_BOLD, 34)
    sheet.write(70, 135, "Example Valley Clinic", SANS, 23)
    sheet.line([(70, 158), (1030, 158)], width=4)
    sheet.write(70, 200, "How often was this true in the last two weeks? Mark one box in each row.", SANS, 22)
    for column, heading in enumerate(OFTEN):
        sheet.write(LEFT + column * PITCH, TOP - 38, heading, SANS_BOLD, 19, "ms")
    for row, statement in enumerate(STATEMENTS.values()):
        sheet.write(70, TOP + row * ROW + 8, f"{row + 1}. {statement}", SANS, 22)
        sheet.line([(70, TOP + (row + 0.5) * ROW), (1030, TOP + (row + 0.5) * ROW)], (150, 150, 155))
    sheet.write(70, AIDS_LEVEL + 8, "I use (mark all that apply):", SANS, 22)
    for at, aid in enumerate(AIDS):
        sheet.write(_aid_box(at)[2] + 12, AIDS_LEVEL + 8, aid, SANS, 22)
    sheet.write(70, HEALTH_LEVEL + 8, "Ring your health, from poor to good:", SANS, 22)
    for at, number in enumerate(HEALTH):
        sheet.write(_health_box(at)[0] + SIDE / 2, HEALTH_LEVEL + 8, number, SANS, 23, "ms")
    sheet.write(108, CALL_LEVEL + 8, "I would like a nurse to call me", SANS, 22)
    sheet.write(COMB_LEFT - 16, CALL_LEVEL + 8, "My weight:", SANS, 22, "rs")
    sheet.write(_comb_cells()[2] + 16, CALL_LEVEL + 8, "kg", SANS, 22)
    sheet.write(70, 860, MARK, SANS, 17)
    grid = (_grid_box(row, column) for row in range(len(STATEMENTS)) for column in range(len(OFTEN)))
    comb = (_comb_cells(cell, 1) for cell in range(COMB_CELLS))
    for box in (*grid, *map(_aid_box, range(len(AIDS))), _call_box(), *comb):
        sheet.pen.rectangle([edge * FINE for edge in box], outline=(40, 40, 48), width=3)
    return title


def _mark(sheet: Sheet, box: Corners, style: str, colour: Colour) -> None:
    """Marks the box with a pen that shakes, so that no two marks are alike."""
    start = sheet.random.uniform(0, 2 * math.pi)
    ring = [(math.cos(start + step / 4) * (0.95 + step / 200), math.sin(start + step / 4) * 0.85) for step in range(27)]
    paths = {
        "cross": [[(-0.6, -0.6), (0.6, 0.6)], [(0.6, -0.6), (-0.6, 0.6)]],
        "tick": [[(-0.35, 0), (-0.08, 0.3), (0.7, -0.75)]],
        "scribble": [[(step / 10 - 0.7, 0.6 - 1.2 * (step % 2)) for step in range(15)]],
        "ring": [ring],
    }[style]
    x, y = ((box[at] + box[at + 2]) / 2 + sheet.random.normal(0, 1.3) for at in (0, 1))
    shake = 0.25 if style == "ring" else 1.6
    for path in paths:
        points = [
            (x + a * SIDE + sheet.random.normal(0, shake), y + b * SIDE + sheet.random.normal(0, shake))
            for a, b in path
        ]
        sheet.line(points, colour, 4)
