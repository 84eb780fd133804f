"""A batch of two-page clinic reports, as a feeder delivers it: with a blank back, a page upside down and one lost."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from demo_sheet import MARK, SANS, SANS_BOLD, Sheet, table_values
from PIL import Image

SIZE = 1000, 760
COLUMNS = 70, 420, 640
HEADINGS = "Drug", "Dose (mg)", "Times daily"
FIELDS = "drug", "dose", "times_daily"


class ClinicReport(NamedTuple):
    """What one report says. Each of `drugs` is a row of its table, with spaces between the cells."""

    patient: str
    date: str
    weight: str
    pulse: str
    ejection_fraction: str
    drugs: tuple[str, ...]


REPORTS = (
    ClinicReport("48213", "14/11/2024", "68", "74", "55", ("Ramipril 5 1", "Bisoprolol 10 1", "Furosemide 40 2")),
    ClinicReport("51877", "15/11/2024", "91", "88", "38", ("Apixaban 5 2", "Digoxin 125 1")),
    ClinicReport("39462", "18/11/2024", "77", "63", "47", ("Atorvastatin 20 1", "Metformin 500 2")),
    ClinicReport("62318", "19/11/2024", "84", "96", "32", ("Spironolactone 25 1", "Carvedilol 25 2", "Warfarin 3 1")),
)
# The report that each of the feeder's faults befalls.
WITH_BLANK_BACK, UPSIDE_DOWN, WITHOUT_PAGE_2 = 0, 1, 2


def batch() -> tuple[list[Image.Image], dict[str, Any]]:
    """The scanned pages, and the true values of each record."""
    scans, records = [], []
    for number, report in enumerate(REPORTS):
        first, second = (_headed(report.patient, page, seed=40 + 2 * number + page) for page in (1, 2))
        values = _print_examination(first, report)
        scans.append(first.scanned(grey=True))
        if number == WITH_BLANK_BACK:
            scans.append(Sheet("back", SIZE, seed=39).scanned(grey=True))
        if number != WITHOUT_PAGE_2:
            values |= _print_medication(second, report)
            scans.append(second.scanned(grey=True).rotate(180 if number == UPSIDE_DOWN else 0))
        records.append(values)
    return scans, {"kind": "clinic", "language": "en", "records": records}


def _print_examination(sheet: Sheet, report: ClinicReport) -> dict[str, str]:
    """Prints the first page, and gives its true values."""
    sheet.block("findings", 70, 230, "#Examination", SANS, 25)
    rows = ("Date of visit", report.date), ("Weight", f"{report.weight} kg"), ("Pulse", f"{report.pulse} /min")
    _lines(sheet, 290, rows)
    return {"patient": report.patient, "visit": report.date, "weight": report.weight, "pulse": report.pulse}


def _print_medication(sheet: Sheet, report: ClinicReport) -> dict[str, str]:
    """Prints the second page, and gives its true values."""
    rows = [drug.split() for drug in report.drugs]
    sheet.block("findings", 70, 230, "#Echocardiogram and medication", SANS, 25)
    _lines(sheet, 290, [("Ejection fraction", f"{report.ejection_fraction} %")])
    _lines(sheet, 380, [HEADINGS], SANS_BOLD)
    _lines(sheet, 426, rows)
    return {"ejection_fraction": report.ejection_fraction} | table_values("drugs", FIELDS, rows)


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
