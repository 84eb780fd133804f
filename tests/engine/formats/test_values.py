import csv
import datetime
import io
import json
import re
import tempfile
from dataclasses import replace
from decimal import Decimal

import pytest
from fhir.resources.R4B.bundle import Bundle
from openpyxl import load_workbook

from scanward.errors import ScanwardError
from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import ValueRow
from scanward.odl.tree import Constant, Item, Struct, Template, Union, Variable
from scanward.workflows.export.values import VALUE_FORMATS, values_files, values_summary

RATE = Item(Variable("int", Decimal(30), Decimal(200)), "rate", unit="bpm", loinc="8867-4", ucum="/min")
SEX = Item(Union((Item(Constant("F")), Item(Constant("M")))), "sex")
TEMPLATE = Template(Item(Struct((RATE, SEX)), "ecg"))


def row(field, kind, text, value=None, status="ok", page=1, file="é.png"):
    typed = text if value is None else value
    return ValueRow(file, page, "ecg", Value(field, kind, text, text, typed, Status(status), 0.9))


ROWS = [
    row("rate", "int", "91", status="confirmed"),
    row("axis", "int", "-11", status="review"),
    row("rv5", "float", "1,50", "1.50", "corrected"),
    row("id", "pattern", "007"),
    row("day", "date", "1/2/24", "2024-02-01"),
    row("at", "time", "8:05", "08:05"),
    row("sex", "choice", "M"),
    row("crp", "float", "<0.5", "", "confirmed"),
    row("qt", "int", "3?8", "368", "unreadable"),
    row("note[1]", "text", "=1+1"),
    row("empty", "int", ""),
    row("rate", "int", "60", status="confirmed", page=2),
    ValueRow("b.png", 1, "", None, "no template matches"),
]


@pytest.fixture
def export(tmp_path):
    return lambda name, rows=ROWS: list(values_files(rows, name, [TEMPLATE], tmp_path / "out").values())


def table(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline=""), delimiter=delimiter))


def test_the_summary_keeps_checked_apart_from_trusted():
    assert values_summary(ROWS) == (
        "12 values in 2 records: 1 still unreviewed, 4 checked by a person, 6 trusted without a check, 1 unreadable."
        " 1 page gave no values."
    )


@pytest.mark.parametrize("name", VALUE_FORMATS)
def test_no_values_make_a_valid_export(export, name):
    assert all(export(name, []))


def test_long_csv(export):
    (text,) = export("csv", [*ROWS, row("note", "text", 'a\r"b",\nc')])
    assert text.startswith("file,page,template,field,value,text,status,confidence,reason")
    rows = table(text)
    assert [(r["value"], r["text"], r["status"]) for r in (rows[2], rows[8], rows[12])] == [
        ("1.50", "1,50", "corrected"),
        ("", "3?8", "unreadable"),
        ("", "", "review"),
    ]
    assert rows[-1]["text"] == 'a\r"b",\nc'


def test_wide_csv_has_a_status_beside_each_value(export):
    first, second, third = table(export("wide-csv")[0])
    assert [first[name] for name in ("axis", "axis_status", "crp", "qt", "unreviewed")] == [
        "-11",
        "review",
        "<0.5",
        "",
        "1",
    ]
    assert (second["rate"], second["axis_status"], third["note"]) == ("60", "", "no template matches")


def test_wide_csv_never_lets_one_value_replace_another(export):
    rows = [
        row("page", "int", "5"),
        row("page", "int", "6"),
        row("x[1]", "int", "1", page=2),
        row("x[2]", "int", "2", page=2),
    ]
    found = table(export("wide-csv", rows)[0])
    assert [(r["page"], r["page_2"], r["x[2]"]) for r in found] == [("1", "5", ""), ("1", "6", ""), ("2", "", "2")]


@pytest.mark.parametrize(
    ("name", "delimiter", "number"), [("excel-csv", ",", "1.50"), ("excel-csv-comma", ";", "1,50")]
)
def test_csv_for_excel(export, name, delimiter, number):
    texts = ["1E5", "MARCH1", "3-4", "@SUM(A1)", '-1&"x"', "Sinus rhythm 60"]
    (text,) = export(name, [*ROWS, *(row("x", "text", text) for text in texts)])
    values = [r["value"] for r in table(text, delimiter)]
    assert text.startswith("\ufeff")
    assert values[1:5] == ["-11", number, '="007"', "2024-02-01"]
    assert values[9] == "'=1+1"
    assert values[-6:] == ['="1E5"', '="MARCH1"', '="3-4"', "'@SUM(A1)", '\'-1&"x"', "Sinus rhythm 60"]


def test_xlsx_cells_are_typed_and_never_formulas(export, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "no temp folder"))
    rows = [
        *ROWS[:11],
        row("long", "int", "12345678901234567"),
        row("bed", "int", "012", "12"),
        row("z", "text", "a\1"),
    ]
    workbook = load_workbook(io.BytesIO(export("xlsx", rows)[0]))
    assert workbook.sheetnames == ["ecg", "Values", "Summary", "ecg note"]
    cells = {head.value: cell for head, cell in zip(*workbook["ecg"].rows, strict=True)}
    wanted = {"file": "é.png", "axis": -11, "rv5": 1.5, "id": "007", "day": datetime.datetime(2024, 2, 1), "qt": None}
    wanted |= {"at": datetime.time(8, 5), "long": "12345678901234567", "note[1]": "=1+1", "axis_status": "review"}
    assert {name: cells[name].value for name in wanted} == wanted
    assert (cells["rv5"].number_format, cells["bed"].number_format, cells["note[1]"].data_type) == ("0.00", "000", "s")
    assert cells["axis"].fill != cells["rate"].fill
    assert "1 still unreviewed" in list(workbook["Summary"].values)[-1][0]


def test_json(export):
    data = json.loads(export("json")[0], parse_float=str)
    assert data["summary"]["unreviewed"] == 1
    values = [value["value"] for value in data["pages"][0]["values"]]
    assert values == [91, -11, "1.50", "007", "2024-02-01", "08:05", "M", None, None, "=1+1", None]


def test_redcap_records_fit_their_dictionary(export):
    data, dictionary = map(table, export("redcap"))
    variables = {entry["Variable / Field Name"]: entry for entry in dictionary}
    assert (len(dictionary[0]), len(variables), next(iter(variables))) == (18, len(dictionary), "record_id")
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in variables)
    assert list(data[0]) == [*variables, "ecg_complete"]
    forms = {"integer": r"-?\d+", "number": r"-?\d+(\.\d+)?", "date_ymd": r"\d{4}-\d\d-\d\d", "": ".*"}
    forms["time_hh_mm_ss"] = r"\d\d:\d\d:\d\d"
    for record in data:
        for name, entry in variables.items():
            codes = [
                choice.split(",")[0].strip() for choice in entry["Choices, Calculations, OR Slider Labels"].split("|")
            ]
            form = "|".join(codes) or forms[entry["Text Validation Type OR Show Slider Number"]]
            assert not record[name] or re.fullmatch(form, record[name])
    assert (data[0]["ecg_sex"], data[0]["source_notes"]) == ("2", "ecg_crp: <0.5")
    assert [record["ecg_complete"] for record in data] == ["0", "2", ""]
    assert len({record["record_id"] for record in data}) == 3
    assert variables["ecg_rate"]["Field Annotation"] == "LOINC 8867-4; UCUM /min"
    assert table(export("redcap", [row("rate", "int", "60")])[0])[0]["ecg_complete"] == "1"


def test_redcap_needs_a_place_for_two_files():
    with pytest.raises(ScanwardError, match="two files"):
        values_files(ROWS, "redcap", [], None)


def test_fhir(export):
    (text,) = export("fhir")
    Bundle.model_validate_json(text)
    bundle = json.loads(text, parse_float=str)
    rate, axis, rv5, _, day, at, sex, crp, qt, note, _ = (entry["resource"] for entry in bundle["entry"])
    assert rate["code"]["coding"] == [{"system": "http://loinc.org", "code": "8867-4"}]
    assert rate["valueQuantity"] == {"value": 91, "unit": "bpm", "system": "http://unitsofmeasure.org", "code": "/min"}
    assert [one["status"] for one in (rate, rv5, axis, note)] == ["final", "final", "preliminary", "preliminary"]
    assert (rv5["valueQuantity"], crp["valueQuantity"]) == ({"value": "1.50"}, {"value": "0.5", "comparator": "<"})
    assert (day["valueDateTime"], at["valueTime"], sex["valueCodeableConcept"]) == (
        "2024-02-01",
        "08:05:00",
        {"text": "M"},
    )
    assert "dataAbsentReason" in qt
    assert not any(key.startswith("value") for key in qt)
    assert len({entry["fullUrl"] for entry in bundle["entry"]}) == 11
    assert not re.search(r'""|\[\]|\{\}|null', text)


@pytest.mark.parametrize(
    ("shape", "text", "limit"),
    [
        (Variable("float", decimal_mark=","), "<1.000", ("<", "1000")),
        (Variable("float", decimal_mark=","), "≥ 1,250", (">=", "1.250")),
        (Variable("float", decimal_mark="."), "<1.000", ("<", "1.000")),
        (Variable("float", decimal_mark="."), ">1,000", (">", "1000")),
        (Variable("int", decimal_mark=","), "<1.000", ("<", "1000")),
        (Variable("float", Decimal(1), Decimal(9), precision=2), "<0,5", ("<", "0.5")),
        (Variable("float"), "<0.001", ("<", "0.001")),
        (Variable("float"), ">−3", (">", "-3")),
        (Variable("float"), "<1.000", None),
        (Variable("float"), "<1,000", None),
        (Variable("int"), "<1.000", None),
        (Variable("float"), "<05", None),
        (Variable("float"), "<LOD", None),
    ],
)
def test_fhir_reads_a_limit_by_the_fields_decimal_mark_and_never_guesses(shape, text, limit):
    template = Template(Item(Struct((Item(shape, "crp"),)), "ecg"))
    (bundle,) = values_files([row("crp", shape.kind, text, "")], "fhir", [template], None).values()
    found = json.loads(bundle, parse_float=str, parse_int=str)["entry"][0]["resource"]
    wanted = {"valueQuantity": {"comparator": limit[0], "value": limit[1]}} if limit else {"valueString": text}
    assert {key: value for key, value in found.items() if key.startswith("value")} == wanted


def test_ids_of_a_document_never_change(export):
    rows = [replace(ROWS[0], document="0123456789abcdef0123456789abcdef")]
    assert table(export("redcap", rows)[0])[0]["record_id"] == "s3eb1bd439947-1"
    assert json.loads(export("fhir", rows)[0])["entry"][0]["resource"]["id"] == "0033c9f3-fa32-5565-86dd-9cf80389076e"


def test_a_withdrawn_value_is_a_blank_cell_that_can_clear_it_in_redcap(export):
    longer = [row("note[1]", "text", "a"), row("note[2]", "text", "b")]
    withdrawn = [row("note[1]", "text", "", status="corrected", page=2), ValueRow("é.png", 3, "", None, "no match")]
    _, shorter, unmatched = table(export("redcap", [*longer, *withdrawn])[0])
    cells = ("ecg_note_1", "ecg_note_1_status", "ecg_note_2", "ecg_note_2_status", "ecg_complete")
    assert [shorter[name] for name in cells] == ["", "corrected", "", "", "2"]
    assert [unmatched[name] for name in cells] == [""] * 5
