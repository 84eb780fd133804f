"""Exports of tables of laboratory results."""

import csv
import io
import json

import pytest
from fhir.resources.R4B.bundle import Bundle
from openpyxl import load_workbook

from scanward.errors import ScanwardError
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.naming.name_list import CommonName
from scanward.extraction.naming.printed import PrintedName
from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import ValueRow
from scanward.odl.tree import Item, Struct, Template, Variable
from scanward.workflows.export.values import values_files

KINDS = {"part": "text", "name": "text", "found": "result", "measure": "unit", "usual": "range", "mark": "flag"}
COLUMNS = tuple(Item(Variable(kind), name, spanning=name == "part") for name, kind in KINDS.items())
PATIENT, DAY = Item(Variable("int"), "patient", role="subject"), Item(Variable("date"), "day", role="date")
TEMPLATE = Template(Item(Struct((PATIENT, DAY, Item(Struct(COLUMNS), "rows", repeated=True, table=True))), "lab"))
HAEMOGLOBIN = CommonName("Haemoglobin", "718-7", "g/dL")
NAMES = {
    PrintedName("Hb", "g/dL"): HAEMOGLOBIN,
    PrintedName("HGB", "gm%"): HAEMOGLOBIN,
    PrintedName("Neutrophils", "%"): CommonName("Neutrophils", "770-8", "%"),
    PrintedName("Leucocytes", "/µL"): CommonName("Leucocytes", "6690-2", "/uL"),
}
EVERY_FORM = (
    "|Hb|11,50|g/dL|12 - 16|L",
    "|CRP|< 0.5|mg/L|<5|",
    "|ANA|<1:80||<1:40|",
    "|Pus cells|2-3|/hpf|0-5|",
    "|Protein|2+||Negative|*",
    "|Film|see comment below|||",
    "|Pending||||",
)


def value(field, kind, text, status):
    """A text that ends in ? is in review, and one that ends in ! is unreadable."""
    status = {"?": "review", "!": "unreadable"}.get(text[-1:], status)
    text = text.rstrip("?!")
    typed = interpret(Variable(kind), text) if text else None
    return Value(
        field, kind, text, text, typed.value if typed else "", Status(status), 0.9, "faint" * (status == "review")
    )


def report(*lines, record="a", patient="007", day="2024-02-21", status="confirmed"):
    values = [value("patient", "int", patient, status), value("day", "date", day, status)]
    for number, line in enumerate(lines, 1):
        cells = zip(KINDS.items(), line.split("|"), strict=True)
        values += [value(f"rows[{number}].{name}", kind, text, status) for (name, kind), text in cells]
    return [ValueRow(f"{record}.pdf", 1, "lab", each, "", record, record) for each in values]


def export(name, rows, out=None):
    return next(iter(values_files(rows, name, [TEMPLATE], out, names=NAMES).values()))


def table(name, rows, out=None):
    return list(csv.DictReader(io.StringIO(export(name, rows, out))))


def columns(lines, *names):
    return [tuple(line[name] for name in names) for line in lines]


def observations(rows):
    Bundle.model_validate_json(text := export("fhir", rows))
    return [entry["resource"] for entry in json.loads(text)["entry"] if "category" in entry["resource"]]


def headings(lines):
    return list(lines[0])[5:-2:2]


def test_a_row_for_each_result():
    lines = table("results-csv", report(*EVERY_FORM))
    assert columns(lines, "comparator", "number", "text", "low", "high", "flag") == [
        ("", "11.50", "", "12", "16", "L"),
        ("<", "0.5", "", "", "5", ""),
        ("", "", "<1:80", "", "", ""),
        ("", "", "2-3", "0", "5", ""),
        ("", "", "2+", "", "", "A"),
        ("", "", "see comment below", "", "", ""),
        ("", "", "", "", "", ""),
    ]
    wanted = "record", "subject", "date", "printed_name", "common_name", "loinc", "ucum", "status", "file"
    assert columns(lines, *wanted)[0] == (
        "a",
        "007",
        "2024-02-21",
        "Hb",
        "Haemoglobin",
        "718-7",
        "g/dL",
        "confirmed",
        "a.pdf",
    )


def test_a_range_in_another_unit_has_no_ends():
    rows = report("|Hb|11|g/dL|120-160 g/L|", "|Hb|11|g/dL|12-16 gm/dl|", "|Lymphocytes|30|%|1.0-4.0 x10^9/L|")
    assert columns(table("results-csv", rows), "low", "high") == [("", ""), ("12", "16"), ("", "")]


def test_a_reason_is_given_once_with_its_columns():
    (line,) = table("results-csv", report("|Hb?|11?|g/dL||"))
    assert (line["status"], line["reason"]) == ("review", "name, found: faint")


def test_a_page_without_results_has_a_row():
    rows = [*report("|Hb|11|g/dL||"), ValueRow("b.pdf", 1, "", None, "it matches no template")]
    assert columns(table("results-csv", rows), "status", "reason")[1] == ("review", "it matches no template")
    assert table("results-wide-csv", rows)[1]["note"] == "it matches no template"


def test_other_units_and_specimens_get_neither_the_codes_nor_the_column():
    rows = report("Blood|Neutrophils|60|%||", "Blood||4.2|10^9/L||", "Blood|Leucocytes|7000|/µL||")
    rows += report("Urine|Leucocytes|12|/µL||", "Urine|Hb|1|g/dL!||", record="b", day="2024-03-22")
    assert columns(table("results-csv", rows), "printed_name", "loinc", "ucum") == [
        ("Neutrophils", "770-8", "%"),
        ("Neutrophils", "", ""),
        ("Leucocytes", "6690-2", "/uL"),
        ("Leucocytes", "", ""),
        ("Hb", "", ""),
    ]
    assert headings(table("results-wide-csv", rows))[:4] == [
        "Neutrophils [%]",
        "Neutrophils [10^9/L]",
        "Leucocytes [/µL]",
        "Leucocytes (urine) [/µL]",
    ]


def test_one_name_in_two_sections_is_two_tests():
    lines = table("results-wide-csv", report("Fasting|Glucose|90|mg/dL||", "After a meal|Glucose|130|mg/dL||"))
    assert headings(lines) == ["Glucose (Fasting) [mg/dL]", "Glucose (After a meal) [mg/dL]"]


def test_the_sheet_joins_a_subjects_day_and_keeps_every_result():
    rows = report("|Hb|11|g/dL||", "|Hb|12|g/dL||") + report("|CRP|<5|mg/L||", record="b")
    rows += report("|HGB|13?|gm%||", record="c") + report("|Urea|4|mmol/L||", record="d", patient="007?")
    lines = table("results-wide-csv", rows)
    assert columns(lines, "Haemoglobin [g/dL]", "Haemoglobin [g/dL]_status", "CRP [mg/L]", "records") == [
        ("11", "confirmed", "<5", "a, b"),
        ("12", "confirmed", "", "a"),
        ("13", "review", "", "c"),
        ("", "", "", "d"),
    ]
    assert [bool(line["note"]) for line in lines] == [False, True, True, False]
    assert lines[3]["subject_status"] == "review"


def test_the_workbook_types_numbers_and_marks_a_doubt_in_any_cell():
    book = load_workbook(io.BytesIO(export("results-xlsx", report("|Hb|11.50|g/dL?||", "|=1+1|1:64|||", status="ok"))))
    assert book.sheetnames == ["By subject", "Results", "Summary", "Records", "Values"]
    sheet = book["By subject"]
    assert [cell.value for cell in sheet[2]][5:9] == [11.5, "review", "1:64", "ok"]
    assert (sheet["A2"].value, sheet["H1"].data_type) == ("007", "s")
    assert [sheet[at].fill.fgColor.rgb[2:] for at in ("F2", "H2")] == ["FFE699", "000000"]


def test_fhir_has_an_observation_for_each_row():
    count, limit, titre, interval, grade, words = observations(report(*EVERY_FORM))
    in_grams = {"unit": "g/dL", "system": "http://unitsofmeasure.org", "code": "g/dL"}
    assert count["code"] == {"coding": [{"system": "http://loinc.org", "code": "718-7"}], "text": "Haemoglobin"}
    assert count["valueQuantity"] == {"value": 11.5, **in_grams}
    assert count["referenceRange"] == [
        {"low": {"value": 12, **in_grams}, "high": {"value": 16, **in_grams}, "text": "12 - 16"}
    ]
    assert count["interpretation"][0]["coding"][0]["code"] == "L"
    assert (count["subject"]["identifier"]["value"], count["effectiveDateTime"]) == ("007", "2024-02-21")
    assert limit["valueQuantity"] == {"value": 0.5, "comparator": "<", "unit": "mg/L"}
    assert titre["valueRatio"] == {"numerator": {"value": 1, "comparator": "<"}, "denominator": {"value": 80}}
    assert titre["referenceRange"] == [{"text": "<1:40"}]
    assert [end["value"] for end in interval["valueRange"].values()] == [2, 3]
    assert (grade["valueCodeableConcept"], words["valueString"]) == ({"text": "2+"}, "see comment below")


def test_a_row_with_any_cell_in_doubt_is_not_final():
    cells = ["Blood", "Hb", "11", "g/dL", "12-16", ""]
    doubted = ["|".join(cell + "?" * (at == doubt) for at, cell in enumerate(cells)) for doubt in range(7)]
    assert [each["status"] for each in observations(report(*doubted))] == ["preliminary"] * 6 + ["final"]
    assert observations(report("|Hb|11|g/dL||", status="ok"))[0]["status"] == "preliminary"
    lost, unreadable, second_unit = observations(report("|?|?|||", "|Urea?|4!|mmol/L||", "||24|mg/dL||"))
    assert "dataAbsentReason" in lost.keys() & unreadable.keys()
    assert (second_unit["code"]["text"], second_unit["status"]) == ("Urea", "preliminary")


def test_other_formats_keep_results_as_they_are(tmp_path):
    rows, results = report(*EVERY_FORM[:5]), ["11.50", "<0.5", "<1:80", "2-3", "2+"]
    assert [line["value"] for line in table("csv", rows) if line["field"].endswith("found")] == results
    assert [table("wide-csv", rows)[0][f"rows[{number}].found"] for number in range(1, 6)] == results
    assert [table("redcap", rows, tmp_path / "out")[0][f"lab_rows_{number}_found"] for number in range(1, 6)] == results
    assert '"=""2-3"""' in export("excel-csv", rows)
    typed = {each["field"]: each["value"] for each in json.loads(export("json", rows))["pages"][0]["values"]}
    assert [typed[f"rows[1].{name}"] for name in ("found", "usual", "mark")] == [11.5, "12..16", "L"]
    sheet = load_workbook(io.BytesIO(export("xlsx", rows)))["lab rows"]
    assert [cell.value for cell in sheet["L"]] == ["found", 11.5, *results[1:]]


def test_results_need_a_table_of_results():
    with pytest.raises(ScanwardError, match="no template has a table of results"):
        values_files([], "results-csv", [Template(Item(Struct((PATIENT,)), "lab"))], None)


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("|*Platelets|250|10*3/uL||", r"Printed as: \*Platelets 250 10\*3/uL"),
        ("|<b>Film</b>|[see](x)|||", r"Printed as: \<b>Film\</b> [see\](x)"),
        ("|white_cell_count|<0.5|10*3/uL||", "Printed as: white_cell_count <0.5 10*3/uL"),
    ],
)
def test_print_never_becomes_markdown_in_a_fhir_note(line, note):
    (observation,) = observations(report(line))
    assert {"text": note} in observation["note"]
