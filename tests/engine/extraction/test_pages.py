from dataclasses import replace

import pytest

from drawing import typeset
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.page_marks import numbering_of
from scanward.extraction.page_text import PageText
from scanward.extraction.records.files import records_of
from scanward.extraction.sections import Kept
from scanward.odl.parser import parse

REPORT = parse(r"""source struct report {
    { "Patient"; int patient subject; } on every page;
    { "Weight"; int weight; };
    next page;
    { "Septum"; int septum; };
    { "Drug"; "Dose"; "Daily"; vskip(\n); { text drug; int dose; int daily; }[] drugs continues; };
    { "Next visit"; int weeks; };
};""")
HEADING = "Drug            Dose     Daily"
ROWS = [f"{name:16}{10 * n:<9}{n}" for n, name in enumerate(["Aspirin", "Ramipril", "Digoxin", "Warfarin"], 1)]
FIRST, SEPTUM, VISIT = ["Weight  81"], ["Septum  11", "", HEADING], ["", "Next visit  6"]


def sheet(lines, foot="", head="Hill Clinic        Patient 4711"):
    return replace(typeset("\n".join([head, "", *lines, *[""] * (17 - len(lines)), foot or "."])), width=600)


def read(page, template=REPORT, kept=None):
    return sections_of(match_page([template], page, kept=kept))


def record(*pages, template=REPORT):
    (found,) = records_of([template], [read(page, template) for page in pages])
    return found


def texts(found, end=""):
    return [value.text for value in found.values if value.field.endswith(end)]


def asked(found):
    return [value.field for value in found.values if value.status != "ok"]


@pytest.mark.parametrize("cut", range(5))
@pytest.mark.parametrize("top", [[], [HEADING], ["Medication (continued)"], ["Medication (continued)", HEADING]])
@pytest.mark.parametrize("foot", ["", "Page {} of 3", "Hill Clinic, Tel 555 0100     Page {}"])
def test_a_list_goes_on_wherever_the_page_ends(cut, top, foot):
    second = [*SEPTUM, *ROWS[:cut], "continued on next page"]
    pages = FIRST, second, [*top, *ROWS[cut:], *VISIT]
    found = record(*(sheet(lines, foot.format(number)) for number, lines in enumerate(pages, 1)))
    assert texts(found, "drug") == ["Aspirin", "Ramipril", "Digoxin", "Warfarin"]
    assert texts(found, "dose") == ["10", "20", "30", "40"]
    assert texts(found, "weeks") == ["6"]
    assert not asked(found)


def test_a_short_list_needs_no_further_page_but_its_last_field_is_missed():
    assert not asked(record(sheet(FIRST), sheet([*SEPTUM, *ROWS, *VISIT])))
    assert asked(record(sheet(FIRST), sheet([*SEPTUM, *ROWS]))) == ["weeks"]


def test_a_list_with_no_rows_on_any_page_is_asked_about():
    assert "drugs[1].drug" in asked(record(sheet(FIRST), sheet([*SEPTUM, *VISIT])))


@pytest.mark.parametrize(
    "spoilt", ["Digoxin", "x#q;z           zz       qq", "#@!             3?x      ~", "                30       3"]
)
@pytest.mark.parametrize("last_on_page", [True, False])
def test_a_spoilt_row_at_the_break_keeps_its_place_as_a_question(spoilt, last_on_page):
    second, third = [*SEPTUM, *ROWS[:2], *[spoilt] * last_on_page], [*[spoilt] * (not last_on_page), ROWS[3], *VISIT]
    found = record(sheet(FIRST), sheet(second), sheet(third))
    # A lone name could also be the rest of the one beside it.
    beside = [f"drugs[{2 if last_on_page else 4}].drug"] * (spoilt == "Digoxin")
    assert sorted(asked(found)) == sorted(["drugs[3].drug", "drugs[3].dose", "drugs[3].daily", *beside])
    assert texts(found, "[4].drug") == ["Warfarin"]


def test_a_number_under_the_table_is_not_trusted_as_a_cell():
    found = record(sheet(FIRST), sheet([*SEPTUM, *ROWS, "Paid by card: 10", *VISIT]))
    assert not [value.field for value in found.values if "[5]" in value.field and value.status == "ok"]


def test_lines_of_text_go_on_without_the_header():
    template = parse(r"""source struct t {
        { "Patient"; int patient subject; } on every page;
        { "Weight"; int weight; };
        { "Findings:"; vskip(\n); text[] findings continues; };
    };""")
    pages = sheet([*FIRST, "Findings:", "Mild oedema", "(continued)"]), sheet(["No murmur", "Aspirin continued"])
    found = record(*pages, template=template)
    assert (texts(found, "]"), asked(found)) == (["Mild oedema", "No murmur", "Aspirin continued"], [])


def test_rows_that_two_lists_could_have_are_asked_about():
    template = parse(r"""source struct t {
        { "Patient"; int patient; } on every page;
        { "Weight"; int weight; };
        { "Started"; vskip(\n); { text drug; int dose; }[] started continues; };
        { "Stopped"; vskip(\n); { text drug; int dose; }[] stopped; };
    };""")
    (section,) = read(sheet(["Aspirin     10", "Digoxin     20"]), template).sections
    assert all(value.status == "review" for value in section.values if value.text and "[" in value.field)
    (section,) = read(sheet(["Aspirin     10", "Stopped", "Digoxin     20"]), template).sections
    assert [(value.field, value.text) for value in section.values if value.field.endswith("drug")] == [
        ("started[1].drug", "Aspirin"),
        ("stopped[1].drug", "Digoxin"),
    ]
    assert not asked(section)


def test_a_page_with_only_the_header_in_common_is_none_of_the_pages():
    assert not read(sheet(["Invoice 2231", "Amount due 31.50"])).sections


def test_rows_without_the_header_are_not_trusted():
    (section,) = read(sheet(ROWS, head="Price list")).sections
    assert len(asked(section)) == len(section.values)


def test_pages_that_look_alike_are_a_doubt_until_a_number_or_a_person_says():
    eyes = parse('source struct t { { "Sphere"; int left; }; next page; { "Sphere"; int right; }; };')
    page = sheet(["Sphere 2"])
    assert asked(read(page, eyes).sections[0])
    for found in (read(sheet(["Sphere 2"], "Page 2 of 2"), eyes), read(page, eyes, Kept("t", True, 2))):
        assert (found.sections[0].template_page, asked(found.sections[0])) == (2, [])


@pytest.mark.parametrize(
    ("foot", "numbering"),
    [
        *[(text, (2, 3)) for text in ("Page 2 of 3", "Seite 2 von 3", "Page 2 sur 3", "Pagina 2 van 3", "2/3")],
        *[(text, (2, 3)) for text in ("Página 2 de 3", "Form 7   Page2/3", "- 2 / 3 -")],
        *[(text, None) for text in ("Murmur   2/6", "2/3/2024", "Page 4 of 3", "120/80", "Page 1 of 3  Page 2 of 3")],
    ],
)
def test_numbering(foot, numbering):
    assert numbering_of(PageText(sheet([""] * 5 + ["See page 1 of 9"], foot))) == numbering


def test_specks_and_punch_holes_leave_a_page_blank():
    assert read(typeset("O\n\n   .   '\n\n0\n          ,i")).blank
    assert not read(typeset("O\n\nStop warfarin\n\n0")).blank
