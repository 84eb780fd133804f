"""Laboratory reports with a ruled table."""

from collections.abc import Iterator

from demo_sheet import MARK, SANS, SANS_BOLD, Sheet, table_values

SIZE = 1100, 1000
EDGES = 70, 400, 580, 780, 1030
TOP, ROW = 340, 48
HEADINGS = "Test", "Result", "Unit", "Reference"
FIELDS = "test", "result", "unit", "range"
TESTS = (
    ("Haemoglobin", "g/dL", "12.0 - 16.0"),
    ("White cells", "/nL", "4.0 - 11.0"),
    ("Platelets", "/nL", "150 - 400"),
    ("Sodium", "mmol/L", "135 - 145"),
    ("Potassium", "mmol/L", "3.5 - 5.1"),
    ("Creatinine", "mg/dL", "0.60 - 1.20"),
    ("Glucose", "mg/dL", "70 - 100"),
    ("CRP", "mg/L", "0.0 - 5.0"),
)
# The patient, the record's number, the date, the results in the order of TESTS, and the comment.
REPORTS = (
    ("Ada Quillfeather", "48213", "14/11/2024", "13.4 6.8 254 139 4.2 0.84 92 1.6", "All results are within range."),
    ("Dov Marrowgate", "62318", "19/11/2024", "11.2 12.3 318 134 4.9 1.37 126 38.5", "Please repeat in one week."),
)


def sheets() -> Iterator[Sheet]:
    for number, (patient, identifier, date, results, comment) in enumerate(REPORTS, 1):
        sheet = Sheet(f"lab-{number}", SIZE, seed=30 + number)
        heading = "#Example Valley Laboratory\nHaematology and clinical chemistry"
        sheet.block("letterhead", 70, 90, heading, SANS, 27)
        sheet.line([(70, 152), (1030, 152)], width=4)
        sheet.block("patient", 70, 210, f"Patient: {patient}\nRecord: {identifier}\nCollected: {date}", SANS, 23)
        rows = [[test, result, *rest] for (test, *rest), result in zip(TESTS, results.split(), strict=True)]
        _table(sheet, [list(HEADINGS), *rows])
        sheet.block("conclusion", 70, 835, f"Comment: {comment}", SANS, 23)
        sheet.block("other", 70, 950, MARK, SANS, 17)
        values = {"patient": patient, "record": identifier, "collected": date}
        values |= table_values("results", FIELDS, rows)
        sheet.truth |= {"kind": "lab", "language": "en", "values": values}
        yield sheet


def _table(sheet: Sheet, rows: list[list[str]]) -> None:
    bottom = TOP + len(rows) * ROW
    for y in range(TOP, bottom + 1, ROW):
        sheet.line([(EDGES[0], y), (EDGES[-1], y)], width=3)
    for x in EDGES:
        sheet.line([(x, TOP), (x, bottom)], width=3)
    for number, row in enumerate(rows):
        for x, cell in zip(EDGES, row, strict=False):
            sheet.write(x + 18, TOP + number * ROW + 32, cell, SANS if number else SANS_BOLD, 22)
    lines = [" ".join(row) for row in rows]
    sheet.truth["blocks"].append({"label": "findings", "box": [EDGES[0], TOP, EDGES[-1], bottom], "lines": lines})
