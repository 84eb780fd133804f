"""A batch of two-page clinic reports, as a feeder delivers it: with a blank back, a page upside down and one lost."""

from collections.abc import Sequence
from typing import Any

from demo_sheet import MARK, SANS, SANS_BOLD, Sheet
from PIL import Image

SIZE = 1000, 760
COLUMNS = 70, 420, 640
HEADINGS = "Drug", "Dose (mg)", "Times daily"
# The patient's number, the date, weight, pulse and ejection fraction, and the drugs.
REPORTS = (
    ("48213", "14/11/2024", "68", "74", "55", ("Ramipril 5 1", "Bisoprolol 10 1", "Furosemide 40 2")),
    ("51877", "15/11/2024", "91", "88", "38", ("Apixaban 5 2", "Digoxin 125 1")),
    ("39462", "18/11/2024", "77", "63", "47", ("Atorvastatin 20 1", "Metformin 500 2")),
    ("62318", "19/11/2024", "84", "96", "32", ("Spironolactone 25 1", "Carvedilol 25 2", "Warfarin 3 1")),
)
WITH_BLANK_BACK, UPSIDE_DOWN, WITHOUT_PAGE_2 = 0, 1, 2


def batch() -> tuple[list[Image.Image], dict[str, Any]]:
    """The scanned pages, and the true values of each record."""
    scans, records = [], []
    for number, (patient, date, weight, pulse, fraction, drugs) in enumerate(REPORTS):
        first, second = (_headed(patient, page, seed=40 + 2 * number + page) for page in (1, 2))
        first.block("findings", 70, 230, "#Examination", SANS, 25)
        _lines(first, 290, [("Date of visit", date), ("Weight", f"{weight} kg"), ("Pulse", f"{pulse} /min")])
        second.block("findings", 70, 230, "#Echocardiogram and medication", SANS, 25)
        _lines(second, 290, [("Ejection fraction", f"{fraction} %")])
        _lines(second, 380, [HEADINGS], SANS_BOLD)
        _lines(second, 426, [drug.split() for drug in drugs])
        values = {"patient": patient, "visit": date, "weight": weight, "pulse": pulse}
        scans.append(first.scanned(grey=True))
        if number == WITH_BLANK_BACK:
            scans.append(Sheet("back", SIZE, seed=39).scanned(grey=True))
        if number != WITHOUT_PAGE_2:
            scans.append(second.scanned(grey=True).rotate(180 * (number == UPSIDE_DOWN)))
            values |= {"ejection_fraction": fraction}
            for row, drug in enumerate(drugs, 1):
                cells = zip(("drug", "dose", "times_daily"), drug.split(), strict=True)
                values |= {f"drugs[{row}].{column}": text for column, text in cells}
        records.append(values)
    return scans, {"kind": "clinic", "language": "en", "records": records}


def _headed(patient: str, page: int, seed: int) -> Sheet:
    sheet = Sheet("clinic", SIZE, seed)
    sheet.write(70, 95, "Example Valley Heart Clinic", SANS_BOLD, 28)
    sheet.write(640, 95, f"Patient number: {patient}", SANS, 23)
    sheet.line([(70, 130), (930, 130)], width=4)
    sheet.write(70, 705, MARK, SANS, 17)
    sheet.write(820, 705, f"Page {page} of 2", SANS, 19)
    return sheet


def _lines(sheet: Sheet, top: int, rows: Sequence[Sequence[str]], face: str = SANS) -> None:
    for number, row in enumerate(rows):
        for x, text in zip(COLUMNS, row, strict=False):
            sheet.write(x, top + 46 * number, text, face, 23)
