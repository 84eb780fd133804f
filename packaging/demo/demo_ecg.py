"""Twelve-lead ECG reports on a red grid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from demo_sheet import MARK, SANS, SANS_BOLD, Chip, Sheet

SIZE = 1320, 900
MILLIMETRE = 4.8
GRID_LEFT, GRID_TOP, GRID_SQUARES = 36, 252, (52, 24)
LEADS = (("I", "aVR", "V1", "V4"), ("II", "aVL", "V2", "V5"), ("III", "aVF", "V3", "V6"))
CHIPPED_ZERO = Chip("0", right=0.47, up=0.35, radii=(0.14, 0.11), least=0.98)
"""One of the printers leaves a gap in the right side of each zero."""
# The heights of the R, S and T waves, in millimetres.
WAVES = {
    "I": (7, 1, 2), "II": (11, 1.5, 3), "III": (5, 2, 1), "aVR": (-8, -1, -2), "aVL": (4, 2, 1), "aVF": (8, 1, 2),
    "V1": (2, 9, -1), "V2": (5, 13, 4), "V3": (8, 8, 4), "V4": (13, 4, 4), "V5": (12, 2, 3), "V6": (9, 1, 2),
}  # fmt: skip


class EcgReport(NamedTuple):
    """What one of the demo's ECG reports says, and the fault that it is drawn with: "chip", "smudge" or none."""

    patient: str
    number: str
    date: str
    heart_rate: int
    pr: int
    qrs: int
    qt: int
    axis: int
    finding: str
    fault: str = ""


REPORTS = (
    EcgReport("Ada Quillfeather", "48213", "14/11/2024", 72, 164, 88, 392, 45, "Sinus rhythm"),
    EcgReport("Bram Tolliwick", "51877", "15/11/2024", 64, 150, 96, 413, 32, "Sinus rhythm", "chip"),
    EcgReport("Cora Venndale", "39462", "18/11/2024", 91, 142, 84, 356, -12, "Sinus rhythm"),
    EcgReport("Dov Marrowgate", "62318", "19/11/2024", 58, 172, 102, 428, 61, "Sinus bradycardia", "chip"),
    EcgReport("Edda Pellworth", "27594", "21/11/2024", 168, 118, 82, 268, 74, "Sinus tachycardia"),
    EcgReport("Finn Osterlark", "73126", "22/11/2024", 77, 160, 94, 381, 18, "Sinus rhythm", "chip"),
    EcgReport("Greta Hollowmere", "45981", "25/11/2024", 83, 156, 98, 374, 53, "Sinus rhythm", "smudge"),
    EcgReport("Hugo Brindlecott", "58734", "27/11/2024", 69, 184, 108, 397, -24, "Sinus rhythm", "chip"),
)


def sheets() -> Iterator[Sheet]:
    for number, report in enumerate(REPORTS, 1):
        sheet = Sheet(f"ecg-{number}", SIZE, seed=number, chip=CHIPPED_ZERO if report.fault == "chip" else None)
        _grid(sheet)
        _traces(sheet, report)
        _text(sheet, report)
        yield sheet


def _text(sheet: Sheet, report: EcgReport) -> None:
    corrected_qt = round(report.qt * (report.heart_rate / 60) ** 0.5)
    x, y = sheet.random.uniform(-6, 6, 2)
    sheet.write(40 + x, 52 + y, "Resting ECG", SANS_BOLD, 28)
    sheet.write(1280 + x, 50 + y, MARK, SANS, 17, "rs")
    for row, (label, text) in enumerate((("Name:", report.patient), ("ID:", report.number), ("Date:", report.date))):
        sheet.write(40 + x, 100 + 31 * row + y, label, SANS, 21)
        sheet.write(120 + x, 100 + 31 * row + y, text, SANS, 21)
    measurements = (
        ("Heart rate", report.heart_rate, "bpm"),
        ("PR interval", report.pr, "ms"),
        ("QRS duration", report.qrs, "ms"),
        ("QT/QTc", f"{report.qt}/{corrected_qt}", "ms"),
        ("QRS axis", report.axis, "deg"),
    )
    for row, (label, amount, unit) in enumerate(measurements):
        baseline = 100 + 31 * row + y
        sheet.write(460 + x, baseline, label, SANS, 21)
        x0, y0, x1, y1 = sheet.write(715 + x, baseline, str(amount), SANS, 21, "rs")
        sheet.write(730 + x, baseline, unit, SANS, 21)
        if report.fault == "smudge" and label == "QRS duration":
            sheet.smudge(((x0 + x1) / 2 + 2, y0, x1, y1))
    sheet.write(900 + x, 100 + y, f"Rhythm: {report.finding}", SANS, 21)
    sheet.write(900 + x, 131 + y, "Unconfirmed report", SANS, 21)
    sheet.chip = None  # The settings come printed on the paper.
    for left, text in ((40, "Speed 25 mm/s"), (280, "Gain 10 mm/mV"), (530, "Filter 150 Hz")):
        sheet.write(left + x, 868 + y, text, SANS, 21)
    values = {
        "name": report.patient, "id": report.number, "date": report.date, "heart_rate": report.heart_rate,
        "pr": report.pr, "qrs": report.qrs, "qt": report.qt, "qtc": corrected_qt, "axis": report.axis,
        "rhythm": report.finding, "speed": 25, "gain": 10, "filter": 150,
    }  # fmt: skip
    sheet.truth |= {"kind": "ecg", "language": "en", "values": {name: str(text) for name, text in values.items()}}


def _grid(sheet: Sheet) -> None:
    across, down = (squares * 5 for squares in GRID_SQUARES)
    right, bottom = GRID_LEFT + across * MILLIMETRE, GRID_TOP + down * MILLIMETRE
    for step, colour, width in ((1, (248, 222, 218), 1), (5, (236, 158, 154), 2)):
        for x in GRID_LEFT + np.arange(0, across + 1, step) * MILLIMETRE:
            sheet.line([(x, GRID_TOP), (x, bottom)], colour, width)
        for y in GRID_TOP + np.arange(0, down + 1, step) * MILLIMETRE:
            sheet.line([(GRID_LEFT, y), (right, y)], colour, width)


def _traces(sheet: Sheet, report: EcgReport) -> None:
    for row, leads in enumerate((*LEADS, ("II",))):
        baseline, seconds = GRID_TOP + (18 + 29 * row) * MILLIMETRE, 10 / len(leads)
        for column, lead in enumerate(leads):
            time = np.arange(column * seconds, (column + 1) * seconds - 0.04, 0.004)
            height = _beats(time, report, *WAVES[lead]) + sheet.random.normal(0, 0.06, len(time))
            height += 0.4 * np.sin(time * 1.3 + sheet.random.uniform(0, 6))
            xs, ys = GRID_LEFT + (5 + time * 25) * MILLIMETRE, baseline - height * MILLIMETRE
            sheet.line(list(zip(xs.tolist(), ys.tolist(), strict=True)), (44, 40, 52), 3)
            sheet.write(xs[0] + 2, baseline - 13.5 * MILLIMETRE, lead, SANS_BOLD, 17)


def _beats(time: np.ndarray, report: EcgReport, r: float, s: float, t: float) -> np.ndarray:
    """A lead's trace in millimetres: the sum of one bell curve each for the P, R, S and T waves."""
    period = 60 / report.heart_rate
    waves = (
        (np.sign(r) * 1.1, -report.pr / 1000, 0.022),
        (r, 0, 0.010),
        (-s, 0.028, 0.010),
        (t, report.qt / 1000 - 0.13, 0.042),
    )
    total = np.zeros_like(time)
    for height, delay, width in waves:
        distance = (time - 0.35 - delay + period / 2) % period - period / 2
        total += height * np.exp(-((distance / width) ** 2) / 2)
    return total
