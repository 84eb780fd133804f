import pytest

from drawing import typeset
from extracting import extract
from scanward.extraction.learning.propose import propose
from scanward.odl.flow import within
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.tree import Item, Struct, Template
from scanward.page import Box

BLOOD = """\
FULL BLOOD COUNT
Test                    Result    Unit      Reference
Name                                        Range
RED CELLS
Mean Corpuscular Hb     29.1      pg        27 - 32
Haemoglobin             11.2 L    g/dL      12.0 - 15.0
Method: photometry
WHITE CELLS
Basophils               <0.5      %         0 - 1
Blasts                  Absent
Comment: see the film, which was made on 2 May
1    Ranges are those for adult women, as agreed in 2019
"""


def boxed(text):
    """The table that a box round all of the text writes, and the template."""
    page = typeset(text)
    items = propose(None, page, Box(0, 0, page.width, page.height))
    template = parse(print_template(Template(Item(Struct(items), "form"), page=(int(page.width), int(page.height)))))
    return next((item for item in within(template.root) if item.table), None), template


def columns(text):
    return [" ".join((item.shape.kind, item.name or "-", *item.headings[:1])) for item in boxed(text)[0].shape.items]


def test_a_laboratory_table_with_a_title_sections_and_footnotes():
    assert columns(BLOOD) == [
        "text section",
        "text test Test Name",
        "result result Result",
        "unit unit Unit",
        "range range Reference Range",
        "flag flag",
    ]
    table = boxed(BLOOD)[0]
    assert (table.shape.items[0].spanning, table.exceptions, table.endings) == (True, ("Method",), ("Comment",))


def test_the_table_that_a_box_writes_reads_its_own_page():
    found = {value.field: value.text for value in extract([boxed(BLOOD)[1]], typeset(BLOOD)).values}
    assert [text for field, text in found.items() if field.endswith(".result")] == ["29.1", "11.2", "<0.5", "Absent"]
    assert (found["rows[1].test"], found["rows[2].flag"]) == ("Mean Corpuscular Hb", "L")
    assert found["rows[3].section"] == "WHITE CELLS"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "Sodium      141    135-145    mmol/L\nUrea        5.1    2.5-7.8    mmol/L",
            ["text test", "result result", "range range", "unit unit", "flag flag"],
            id="no headings",
        ),
        pytest.param(
            "No   Test     Result   Flag   Previous\n1    Sodium   141             139\n"
            "2    Urea     5.1             4.0\n3    CRP      <5              12",
            ["text - No", "text test Test", "result result Result", "flag flag Flag", "text - Previous"],
            id="row numbers, an empty column and earlier results",
        ),
        pytest.param(
            "Test   Result   Range      Test   Result   Range\nWBC    5.4      4-10       MCV    91       80-100\n"
            "RBC    4.1      3.8-4.8    MCH    30       27-32",
            ["text test Test", "result result Result", "range range Range", "flag flag"],
            id="side by side",
        ),
        pytest.param(
            "Time     Drug        Dose     Unit    Cost\n08:00    Aspirin     75       mg      $1.20\n"
            "12:30    Ramipril    2.5      mg\n22:00    Digoxin     125      mcg     $0.80",
            ["time time Time", "text drug Drug", "float dose Dose", "text unit Unit", "money cost Cost"],
            id="doses",
        ),
        pytest.param(
            "          Left      Right\nPupil     round     oval\nReflex    brisk     slow",
            ["text text", "text left Left", "text right Right"],
            id="all text",
        ),
        pytest.param(
            "08:00    120    80\n09:00    135    85\n10:00    128    79",
            ["time time", "float number", "float number_2"],
            id="times with no headings",
        ),
    ],
)
def test_columns_get_their_types_and_headings(text, expected):
    assert columns(text) == expected


def test_a_label_that_may_be_a_row_is_not_passed_over():
    table, _ = boxed(
        "Test      Result   Unit\nSodium    141      mmol/L\nFilm: normal\nUrea      5.1      mmol/L\nColour: red"
    )
    assert table.exceptions == table.endings == ()


@pytest.mark.parametrize(
    "text",
    [
        "Rate     72     bpm\nPR       160    ms\nQRS      90     ms",
        "Rate     72     Axis     45\nPR       160    QT       380\nQRS      90     QTc      410",
        "Name    : Ann Lee     Ward  : East\nAge     : 45          Bed   : 4\nWeight  : 70          Room  : 12",
    ],
)
def test_labels_with_their_values_are_no_table(text):
    assert boxed(text)[0] is None
