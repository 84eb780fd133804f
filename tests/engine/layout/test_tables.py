import io
import json
from dataclasses import replace

from openpyxl import load_workbook
from PIL import ImageDraw

from drawing import CHARACTER, LINE, drawn, typeset
from scanward.formats.exports.layout_xlsx import tables_workbook
from scanward.layout.block import Cell, Table
from scanward.page import Box
from scanward.workflows.structure.layout import analyse

RESULTS = """
The results of this morning are given below, with their units.

Test            Result    Unit
Sodium             139    mmol/L
Potassium          4.1    mmol/L
Urea                      mmol/L

All of them are within the range that we would expect for her.
"""
ROWS = [["Test", "Result", "Unit"], ["Sodium", "139", "mmol/L"], ["Potassium", "4.1", "mmol/L"], ["Urea", "", "mmol/L"]]


def tables(page):
    return [block.table.rows for block in analyse(page) if block.table]


def across(row, start, end):
    return Box(start * CHARACTER, row * LINE, end * CHARACTER, row * LINE + 1)


def down(column, start, end):
    return Box(column * CHARACTER, start * LINE, column * CHARACTER + 1, end * LINE)


def test_a_table_without_rules_keeps_its_empty_cell_and_leaves_the_text_alone():
    assert tables(typeset(RESULTS)) == [ROWS]
    assert len(analyse(typeset(RESULTS))) == 3


def test_wrapped_headings_and_names_stay_in_one_cell():
    page = typeset("""
                  Before    After
Measure           (mm)      (mm)
Thickness of the  11        9
  septum
Aortic root       31        30
""")
    assert tables(page) == [
        [["Measure", "Before (mm)", "After (mm)"], ["Thickness of the septum", "11", "9"], ["Aortic root", "31", "30"]]
    ]


def test_a_name_with_a_small_first_letter_starts_its_own_row():
    [rows] = tables(typeset("Test      Result   Range\nUrea      5.1      2-8\nGases\npH        7.41     7.35-7.45"))
    assert [row[0] for row in rows] == ["Test", "Urea", "Gases", "pH"]


def test_names_and_values_are_read_across():
    page = typeset("Name:     Ann Example\nWard:     Seven\nDoctor:   B Sample")
    assert tables(page) == [[["Name:", "Ann Example"], ["Ward:", "Seven"], ["Doctor:", "B Sample"]]]


def test_three_columns_of_prose_are_no_table():
    assert tables(typeset("\n".join(["some words that run on here    " * 3] * 8))) == []


def test_a_table_in_one_column_does_not_take_in_the_other():
    rows = ["Test       Result   Unit  ", "Sodium     139      mmol/L", "Chloride   101      mmol/L"] + [" " * 26] * 2
    [table] = tables(typeset("\n".join(row + "    the text beside it runs on and on" for row in rows)))
    assert table[1] == ["Sodium", "139", "mmol/L"]


def test_rules_give_spanning_and_wrapped_cells():
    page = typeset("""
 Drug      Dose
           Day    Night
 Aspirin   One    None
 Coated    Tablet
""")
    rulings = [across(0, 0, 24), across(1, 10, 24), across(2, 0, 24), across(4, 0, 24)]
    rulings += [down(0, 0, 4), down(10, 0, 4), down(17.5, 1, 4), down(24, 0, 4)]
    [block] = analyse(replace(page, rulings=tuple(rulings)))
    assert block.table.rows == [["Drug", "Dose", ""], ["", "Day", "Night"], ["Aspirin Coated", "One Tablet", "None"]]
    assert [(cell.row_span, cell.column_span) for cell in block.table.cells[:2]] == [(2, 1), (1, 2)]


def test_figures_between_two_rules_are_not_run_together():
    page = typeset(" Test     Result\n Sodium   139\n Urea     5")
    rulings = (*(across(row, 0, 18) for row in (0, 1, 3)), *(down(column, 0, 3) for column in (0, 9, 18)))
    assert tables(replace(page, rulings=rulings)) == [[["Test", "Result"], ["Sodium", "139"], ["Urea", "5"]]]


def test_rules_are_found_in_a_scan(scanward, tmp_path):
    image = drawn("Organ        Finding\nLiver        Normal\nBoth         Small\nKidneys      Cysts")
    pen, rows, columns = ImageDraw.Draw(image), (34, 76, 118, 204), (25, 220, 385)
    for y in rows:
        pen.line((columns[0], y, columns[-1], y), "black", 2)
    for x in columns:
        pen.line((x, rows[0], x, rows[-1]), "black", 2)
    image.save(tmp_path / "scan.png")
    [block] = json.loads(scanward("layout", tmp_path / "scan.png").out)["pages"][0]["blocks"]
    assert block["rows"] == [["Organ", "Finding"], ["Liver", "Normal"], ["Both Kidneys", "Small Cysts"]]


def test_a_workbook_has_numbers_only_where_they_are_plain():
    texts = ["-11", "4.10", "007", "=1+1", "1,250", "1.250", "123456789012", "a\x01b"]
    cells = tuple(Cell(0, at, Box(0, 0, 1, 1), text) for at, text in enumerate(texts))
    sheet = load_workbook(io.BytesIO(tables_workbook([("a/b: [c]" * 9, 1, Table(cells))]))).active
    assert [cell.value for cell in sheet[1]] == [-11, 4.1, "007", "=1+1", "1,250", "1.250", "123456789012", "ab"]
    assert (sheet["B1"].number_format, sheet["D1"].data_type) == ("0.00", "s")


def test_the_command_writes_each_form_and_goes_on_past_a_bad_file(scanward, tmp_path):
    (letter := tmp_path / "letter.txt").write_text(RESULTS)
    outcome = scanward("layout", tmp_path / "missing.pdf", letter)
    assert (outcome.code, "missing.pdf" in outcome.err) == (1, True)
    assert [block["type"] for block in json.loads(outcome.out)["pages"][0]["blocks"]] == ["text", "table", "text"]
    assert "Urea\t\tmmol/L" in scanward("layout", letter, "--to", "text").out
    assert scanward("layout", letter, "--to", "xlsx", "--out", tmp_path / "tables.xlsx").code == 0
    assert load_workbook(tmp_path / "tables.xlsx").active["B2"].value == 139


def test_names_are_not_parted_from_their_values_by_the_column_beside_them():
    page = typeset("""
HR     : 100 bpm      Diagnosis of the machine:
PR     : 125 ms       Sinus rhythm is present and
QRS    : 67 ms        the axis is to the right of
QT     : 303 ms       normal, as it was last year
""")
    assert tables(page) == [[["HR", ": 100 bpm"], ["PR", ": 125 ms"], ["QRS", ": 67 ms"], ["QT", ": 303 ms"]]]
