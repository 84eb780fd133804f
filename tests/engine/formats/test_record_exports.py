"""Exports of records that span pages, share a page, hold tables or have something wrong with them."""

import csv
import io
import json
from dataclasses import replace
from itertools import groupby

import pytest
from fhir.resources.R4B.bundle import Bundle
from openpyxl import load_workbook
from pydantic import ValidationError

from scanward.extraction.records.entries import Entry
from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.records.subjects import with_subject_checked
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import without_copies
from scanward.formats.exports.value_rows import Place, ValueRow
from scanward.odl.tree import Item, Struct, Template, Variable
from scanward.workflows.export.values import VALUE_FORMATS, values_files

ROWS = Item(
    Struct((Item(Variable("text"), "test"), Item(Variable("float"), "result", ucum="g/L"))), "rows", repeated=True
)
PATIENT, DAY = Item(Variable("int"), "patient", role="subject"), Item(Variable("date"), "day", role="date")
TEMPLATE = Template(Item(Struct((PATIENT, DAY, ROWS)), "lab"))
MISSING = "page 3 of the form is missing"
FIRST = record_id([SectionKey("a", 0)])


def value(field, kind, text, typed=None, status="confirmed"):
    return Value(field, kind, text, text, text if typed is None else typed, Status(status), 0.9)


def report(page=1, form=0, reason="", **changed):
    """Two pages. `changed` replaces attributes of the patient or the day."""
    printed = [
        (0, value("patient", "int", "007", "7")),
        (0, value("day", "date", "1/2/24", "2024-02-01")),
        (0, value("rows[1].test", "text", "=Hb")),
        (0, value("rows[1].result", "float", "1,50", "1.50")),
        (1, value("rows[2].test", "text", "CRP")),
        (1, value("rows[2].result", "float", "<0.5", "")),
    ]
    record = record_id([SectionKey("a", page - 1, form)])
    return [
        ValueRow("a.pdf", page + later, "lab", replace(one, **changed.get(one.field, {})), reason, "a", record)
        for later, one in printed
    ]


@pytest.fixture
def export(tmp_path):
    def run(name, rows, **options):
        return list(values_files(rows, name, [TEMPLATE], tmp_path / "out", **options).values())

    return run


@pytest.fixture
def observations(export):
    def run(rows):
        (text,) = export("fhir", rows)
        Bundle.model_validate_json(text)
        return [entry["resource"] for entry in json.loads(text)["entry"]]

    return run


def table(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(content))}


def test_long_csv_ends_with_the_record_and_keeps_both_reasons(export):
    rows = table(export("csv", report(reason=MISSING, day={"status": Status.REVIEW, "reason": "faint"}))[0])
    assert list(rows[0])[-2:] == ["unit", "record"]
    assert [(row["page"], row["record"]) for row in rows] == [("1", FIRST)] * 4 + [("2", FIRST)] * 2
    assert [row["reason"] for row in rows[:2]] == [MISSING, f"faint; {MISSING}"]


def test_wide_csv_has_a_row_for_each_record_and_its_new_columns_last(export):
    joined = [replace(row, file="b.pdf", document="b", page=9) if row.page == 4 else row for row in report(3)]
    rows = table(export("wide-csv", [*report(), *report(form=1), *joined])[0])
    assert list(rows[0])[:6] == ["file", "page", "template", "unreviewed", "note", "patient"]
    assert list(rows[0])[-2:] == ["record", "pages"]
    assert [(row["page"], row["pages"]) for row in rows] == [("1", "1, 2"), ("1", "1, 2"), ("3", "3, b.pdf page 9")]
    assert [row["record"] for row in rows[:2]] == [FIRST, f"{FIRST}-2"]


def test_a_field_called_record_keeps_its_column(export):
    (row,) = table(export("wide-csv", [replace(report()[0], value=value("record", "int", "5"))])[0])
    assert (row["record"], row["record_2"]) == ("5", FIRST)


def test_json_gives_the_pages_of_a_record_and_of_each_value(export):
    pages = tuple(Place("a.pdf", page, "a") for page in (2, 1, 3))
    (record,) = json.loads(export("json", [replace(row, pages=pages) for row in report()])[0])["pages"]
    assert list(record) == ["file", "page", "template", "reason", "values", "record", "pages", "state", "signatures"]
    assert (record["page"], [place["page"] for place in record["pages"]]) == (2, [2, 1, 3])
    assert [one["page"] for one in record["values"]] == [1, 1, 1, 1, 2, 2]


@pytest.mark.parametrize("name", VALUE_FORMATS)
def test_a_records_problem_shows_in_every_format(export, name):
    content = export(name, report(reason=MISSING))[0]
    if name != "xlsx":
        assert MISSING in content
        return
    found = sheets(content)
    assert all(MISSING in found[title][1] for title in ("lab", "Values", "lab rows"))
    assert "wrong with the pages of 1 record" in found["Summary"][-1][0]


def test_a_table_has_a_sheet_with_a_row_for_each_of_its_rows(export):
    empty = [replace(row, value=value(row.value.field, "text", "", status="ok")) for row in report(3)[:4]]
    (content,) = export("xlsx", [*report(patient={"status": Status.REVIEW}), *empty])
    found = sheets(content)
    assert list(found) == ["lab", "Values", "Summary", "lab rows"]
    head, first, second = found["lab rows"]
    assert " ".join(head) == "record subject subject_status file page row note test test_status result result_status"
    assert first == (FIRST, "007", "review", "a.pdf", 1, 1, None, "=Hb", "confirmed", 1.5, "confirmed")
    assert (*second[4:6], second[9]) == (2, 2, "<0.5")
    sheet = load_workbook(io.BytesIO(content))["lab rows"]
    assert (sheet["H2"].data_type, sheet["B2"].fill.fgColor.rgb) == ("s", "00FFE699")


def test_sheet_names_are_valid_and_differ(export):
    fields = [f"{'long' * 10}{ending}[1]" for ending in "abc"]
    rows = [ValueRow("a", 1, "x/y:z?" * 9, value(field, "int", "1")) for field in fields]
    names = list(sheets(export("xlsx", rows)[0]))
    assert len({name.casefold() for name in names}) == 6
    assert all(len(name) <= 31 and not set(name) & set("[]:*?/\\") for name in names)


def test_redcap_numbers_a_tables_variables_unless_asked(export):
    sound, lacking = table(export("redcap", [*report(), *report(3, reason=MISSING)])[0])
    assert (sound["record_id"], sound["lab_rows_2_test"], sound["source_pages"]) == (FIRST, "CRP", "1, 2")
    assert (sound["lab_complete"], lacking["lab_complete"]) == ("2", "0")
    assert "redcap_repeat_instance" not in sound


def test_repeating_instruments_keep_to_redcaps_import_rules(export):
    lines, dictionary = map(table, export("redcap", [*report(), *report(3, reason=MISSING)], repeating=True))
    entries = {entry["Variable / Field Name"]: entry for entry in dictionary}
    forms = {name: entry["Form Name"] for name, entry in entries.items()}
    assert [form for form, _ in groupby(forms.values())] == ["source", "lab", "lab_rows_table"]
    forms |= {f"{form}_complete": form for form in ("lab", "lab_rows_table")}
    keys = ["record_id", "redcap_repeat_instrument", "redcap_repeat_instance"]
    assert (list(lines[0])[:3], set(lines[0])) == (keys, {*keys, *forms})
    for line in lines:
        used = {forms[name] for name, cell in line.items() if cell and name not in keys}
        assert used == ({line["redcap_repeat_instrument"]} if line["redcap_repeat_instance"] else {"source", "lab"})
    cells = ("redcap_repeat_instance", "lab_rows_result", "lab_rows_table_page", "lab_rows_table_complete")
    assert [[line[name] for name in cells] for line in (*lines[1:3], lines[4])] == [
        ["1", "1.50", "1", "2"],
        ["2", "", "2", "2"],
        ["1", "1.50", "3", "0"],
    ]
    assert (lines[0]["lab_rows_table_count"], lines[0]["source_notes"]) == ("2", "row 2, lab_rows_result: <0.5")
    assert (entries["lab_rows_result"]["Field Annotation"], entries["lab_patient"]["Identifier?"]) == ("UCUM g/L", "y")


@pytest.mark.parametrize("status", [Status.OK, Status.CORRECTED])
def test_observations_have_their_records_subject_and_date(observations, status):
    last = observations(report(patient={"status": status}))[-1]
    assert last["subject"] == {"type": "Patient", "identifier": {"value": "007"}}
    assert (last["effectiveDateTime"], last["status"]) == ("2024-02-01", "final")
    assert last["derivedFrom"] == [{"display": "a.pdf, page 2"}]


@pytest.mark.parametrize(
    ("changed", "absent", "status"),
    [
        ({"patient": {"status": Status.REVIEW}}, {"subject"}, "preliminary"),
        ({"patient": {"status": Status.UNREADABLE}}, {"subject"}, "preliminary"),
        ({"patient": {"text": "", "value": ""}}, {"subject"}, "preliminary"),
        ({"day": {"status": Status.REVIEW}}, {"effectiveDateTime"}, "preliminary"),
        ({"day": {"status": Status.UNREADABLE}}, {"effectiveDateTime"}, "preliminary"),
        ({"day": {"text": "May", "value": ""}}, {"effectiveDateTime"}, "preliminary"),
        ({"day": {"text": "", "value": ""}}, {"effectiveDateTime"}, "final"),
        ({"reason": MISSING}, set(), "preliminary"),
    ],
)
def test_what_is_in_doubt_is_left_out_and_keeps_observations_preliminary(observations, changed, absent, status):
    for one in observations(report(**changed)):
        assert {"subject", "effectiveDateTime"} - one.keys() == absent
        assert (one["status"], len(one["note"])) == (status, 1 if status == "final" else 2)


def test_a_page_whose_subject_cannot_be_read_is_attached_to_nobody(observations):
    rows = report()
    unread = value("patient", "int", "", status="review")
    pages = [[rows[0].value, rows[3].value], [unread, replace(rows[5].value, status=Status.OK)]]
    sections = [[Entry(one, number, at) for at, one in enumerate(page)] for number, page in enumerate(pages)]
    checked = with_subject_checked(sections, "patient", ["page 1", "page 2"])
    found = observations(
        [replace(rows[0], value=entry.value) for part in checked for entry in part if not entry.repeat]
    )
    assert ["subject" in one for one in found] == [True, True, False]


def test_observation_ids_follow_from_the_record_alone(observations):
    def ids(rows):
        return [one["id"] for one in observations(rows)]

    both = ids([*report(), *report(form=1)])
    assert len(set(both)) == 12
    assert both[6:] == ids(report(form=1))
    assert both[:4] == ids([replace(row, record="") for row in report()[:4]])


@pytest.mark.parametrize(
    "fault",
    [
        {"effectiveDateTime": "1/2/24"},
        {"subject": {"identifier": "007"}},
        {"patient": "007"},
        {"code": None},
        {"valueString": "a second value"},
    ],
)
def test_the_validator_rejects_a_broken_bundle(export, fault):
    bundle = json.loads(export("fhir", report())[0])
    Bundle.model_validate(bundle)
    entry = bundle["entry"][-1]
    entry["resource"] = {key: one for key, one in (entry["resource"] | fault).items() if one is not None}
    with pytest.raises(ValidationError):
        Bundle.model_validate(bundle)


def test_a_copy_is_left_out_record_by_record():
    rows = [*report(), *report(form=1)]
    only_in_copy = [replace(row, file="copy.pdf") for row in report(form=2)]
    copy = [replace(row, file="copy.pdf") for row in rows]
    assert without_copies([*rows, *copy, *only_in_copy]) == ([*rows, *only_in_copy], {"copy.pdf": "a.pdf"})
