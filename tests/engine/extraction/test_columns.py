"""Tables that an author describes are read by their columns."""

import math
import random
from dataclasses import replace

import pytest

from drawing import typeset
from scanward.errors import OdlError
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.records.files import records_of
from scanward.odl.parser import parse
from scanward.odl.printer import print_template

VITALS = """{
    time taken under("Time"); int pulse optional under("Pulse", "HR");
    float temperature optional under("Temp"); int breaths optional under("Resp");
}[] rows table"""
DRUGS = '{ text drug under("Drug"); int dose under("Dose"); text note optional under("Note"); }[] rows table'


def values(items, *pages):
    template = parse(f"source struct chart {{ {items}; }};")
    pages = [typeset(page) if isinstance(page, str) else page for page in pages]
    (record,) = records_of([template], [sections_of(match_page([template], page)) for page in pages])
    return record.values


def rows(items, *pages, name="rows"):
    """Each row's texts, with a question mark after what is asked about."""
    found = {}
    for value in values(items, *pages):
        if value.field.startswith(f"{name}["):
            found.setdefault(value.field.partition("]")[0], []).append(value.text + "?" * (value.status != "ok"))
    return list(found.values())


def test_columns_are_found_by_any_of_their_headings_in_any_order_and_may_be_absent():
    page = "Time     Resp   HR\n08:00    16     72\n12:00           80\n16:00    20"
    assert rows(VITALS, page) == [["08:00", "72", "", "16"], ["12:00", "80", "", ""], ["16:00", "", "", "20"]]


def test_a_column_under_an_unknown_heading_is_only_proposed():
    page = "Time     Pulse   Weight\n08:00    72      81.5\n12:00    80      81.0"
    assert [row[2] for row in rows(VITALS, page)] == ["81.5?", "81.0?"]


def test_a_column_without_a_name_is_passed_over():
    table = VITALS.replace("}[]", 'text optional under("Weight"); }[]')
    page = "Time     Pulse   Weight\n08:00    72      81.5\n12:00    80      81.0"
    assert rows(table, page) == [["08:00", "72", "", ""], ["12:00", "80", "", ""]]


def test_without_headings_columns_are_told_by_what_they_hold():
    page = "08:00    72      36.8   16\n12:00    76      37.1   18\n16:00    80             20"
    assert rows(VITALS, page)[2] == ["16:00", "80", "", "20"]


def test_wrapped_cells_are_joined():
    page = """
Drug                      Dose    Note
Amoxicillin and           875     with food, for
clavulanic acid                   seven days

Ramipril                  5
"""
    assert rows(DRUGS, page) == [
        ["Amoxicillin and clavulanic acid", "875", "with food, for seven days"],
        ["Ramipril", "5", ""],
    ]


@pytest.mark.parametrize("stray", ["Stopped by the patient herself", "Digoxin 0,125 x2 see the earlier letter of May"])
def test_a_line_inside_that_fits_no_row_is_one_question(stray):
    page = f"Drug          Dose    Note\nAspirin       75\nRamipril      5\n\n{stray}\n\nWarfarin      3"
    found = values(DRUGS, page)
    (asked,) = [value for value in found if value.status != "ok"]
    assert (asked.field, stray.split()[0] in asked.reason, found[-2].text) == ("rows[3].dose", True, "3")


@pytest.mark.parametrize(
    "after",
    [
        "\n\n* Take with water, 2 hours apart from other drugs. Do not drive.",
        "\nTest          Value   Unit\nSodium        140     mmol/l\nUrea          5       mmol/l",
        "Allergies\nPenicillin    1998",
    ],
)
def test_a_table_knows_where_it_ends(after):
    page = f"Drug          Dose    Note\nAspirin       75\nRamipril      5\n{after}"
    assert rows(f'{DRUGS} until("Allergies")', page) == [["Aspirin", "75", ""], ["Ramipril", "5", ""]]


def test_a_labelled_line_under_the_table_is_no_row_of_it():
    page = "Drug          Dose\nAspirin       75\nRamipril      5\nTotal         80"
    found = values(f'{DRUGS}; {{ "Total"; int total; }}', page)
    assert [(each.field, each.text) for each in found if each.text][-2:] == [("rows[2].dose", "5"), ("total", "80")]


def test_two_tables_of_one_template_keep_to_their_own_headings():
    items = f"{VITALS.replace('rows', 'vitals')}; {DRUGS}"
    page = "Drug          Dose\nAspirin       75\nTime          Pulse\n08:00         72\n12:00         80"
    assert rows(items, page) == [["Aspirin", "75", ""]]
    assert [row[:2] for row in rows(items, page, name="vitals")] == [["08:00", "72"], ["12:00", "80"]]


def test_titles_are_kept_as_a_column_over_the_page():
    items = DRUGS.replace("{ text drug", "{ text group spanning optional; text drug") + " continues"
    first = "Ward 3\nChart\nDrug          Dose\nHEART\nAspirin       75\nRamipril      5\nLUNGS\nSalbutamol    100"
    found = rows(items, first, "Tiotropium    18\nBudesonide    200")
    assert [row[0] for row in found] == ["HEART", "HEART", "LUNGS", "LUNGS", "LUNGS"]
    assert found[-1][1:3] == ["Budesonide", "200"]


def test_a_plain_list_of_texts_keeps_a_long_name_in_its_column():
    items = '"Test"; "Result"; "Unit"; vskip(\\n); { text test; text result; text units optional; }[] rows'
    page = """
Test                        Result   Unit
Mean Corpuscular Hb Conc    33.1     g/dl
Vitamin B 12                410      ng/l
Ratio                       1.2


* Values in bold lie outside the reference interval of the laboratory"""
    assert rows(items, page) == [
        ["Mean Corpuscular Hb Conc", "33.1", "g/dl"],
        ["Vitamin B 12", "410", "ng/l"],
        ["Ratio", "1.2", ""],
    ]


@pytest.mark.parametrize("seed", range(25))
def test_any_order_alignment_gaps_and_bend_give_the_same_cells(seed):
    chance = random.Random(seed)
    makers = {
        "Pulse": lambda: str(chance.randint(45, 160)),
        "Temp": lambda: f"{chance.uniform(35, 41):.1f}",
        "Resp": lambda: str(chance.randint(8, 40)),
    }
    order = chance.sample(list(makers), 3)
    forms = {name: f"{{:{chance.choice('<>^')}{chance.randint(6, 11)}}}" for name in order}
    truth, lines = [], ["Time    " + "  ".join(forms[name].format(name) for name in order)]
    for hour in range(chance.randint(2, 14)):
        cells = {
            name: make() if chance.random() < 0.8 or name == order[hour % 3] else "" for name, make in makers.items()
        }
        truth.append([f"{hour + 6:02}:30", *cells.values()])
        lines.append(f"{truth[-1][0]}   " + "  ".join(forms[name].format(cells[name]) for name in order))
    page, slope, curl = typeset("\n".join(lines), 30, 60), chance.uniform(-0.015, 0.015), chance.uniform(-7, 7)
    bent = (replace(w, box=w.box.moved(0, slope * w.box.cx + curl * math.sin(w.box.cx / 200))) for w in page.words)
    assert rows(VITALS, replace(page, words=tuple(bent))) == truth


@pytest.mark.parametrize(
    ("items", "problem"),
    [
        ('int a under("A")', "only a table's column"),
        ("{ int a; int b; } rows table", "only a list of structs"),
        ('{ int a; "mg"; int b; }[] rows table', "only fields"),
        ('{ int a; text optional under("B"); }[] rows table', "two named columns"),
        ("{ int a spanning; int b; int c; }[] rows table", "only a named text"),
        ('{ int a; int b; }[] rows until("End")', "belong on a table"),
        ("{ int a under(); int b; }[] rows table", "texts in double quotes"),
    ],
)
def test_a_mistake_in_a_table_is_named(items, problem):
    with pytest.raises(OdlError, match=problem):
        parse(f"source struct t {{ {items}; }};")


@pytest.mark.parametrize(
    "text",
    [
        '{ "Na", result, unit, range(int), flag(<0, 0, 9, 9>) } as t',
        'struct range { int low; "-"; int high; }; source struct t { range normal; int table; text under; };',
        "source struct t { int until(<0, 0, 9, 9>); text result; text unit; };",
    ],
)
def test_the_words_for_tables_are_still_good_names(text):
    template = parse(text)
    assert parse(print_template(template)) == template
    assert not {getattr(item.shape, "kind", "") for item in template.root.shape.items} & {
        "result",
        "range",
        "unit",
        "flag",
    }
