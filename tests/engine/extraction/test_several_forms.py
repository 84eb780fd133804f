import pytest

from drawing import typeset
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.regions_to_read import regions_to_read, suffices
from scanward.odl.parser import parse
from scanward.page import Page

SLIP = "BLOOD GAS\n{}\nSample  {}\nSodium       {}\nPotassium    {}"
BY_LABEL = parse('source struct gas { { "Sample"; int sample; }; { "Sodium"; int na; }; { "Potassium"; int k; }; };')
BY_ZONE = parse("""page 1000 x 800; source struct gas {
    "BLOOD GAS" at <0, 4, 108, 26>;
    { "Sample" at <0, 64, 72, 86>; int sample; } in <0, 60, 260, 90>;
    { "Sodium" at <0, 94, 72, 116>; int na; } in <0, 90, 260, 120>;
    { "Potassium" at <0, 124, 108, 146>; int k; } in <0, 120, 260, 150>;
};""")
LAYOUTS = {
    "side by side": [(0, 0), (300, 0)],
    "staggered": [(0, 45), (400, 0)],
    "stacked": [(0, 0), (20, 180)],
    "three stacked": [(0, 0), (0, 150), (0, 300)],
    "two by two": [(0, 0), (400, 10), (10, 300), (390, 290)],
    "three of four": [(0, 0), (400, 0), (0, 300)],
}


def page_of(*parts):
    return Page(1000, 800, tuple(word for text, corner in parts for word in typeset(text, *corner).words), "test")


def sections(page, *templates):
    return sections_of(match_page(templates, page)).sections


@pytest.mark.parametrize("template", [BY_LABEL, BY_ZONE])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_slip_keeps_its_own_values(template, layout):
    wanted = [[str(100 + n), "" if n == 0 else str(140 + n), "" if n == 1 else str(n + 3)] for n in range(4)]
    names = ["Ann Other", "Bo Sample", "Cy", "Di Mock"]
    parts = [(SLIP.format(names[n], *wanted[n]), corner) for n, corner in enumerate(LAYOUTS[layout])]
    found = sections(page_of(*parts), template)
    assert [[value.text for value in each.values] for each in found] == wanted[: len(parts)]
    for section, (_, (x, y)) in zip(found, parts, strict=True):
        assert section.area.contains(x + 5, y + 15)
        assert all((value.status == "ok") == bool(value.text) and not value.candidates for value in section.values)


def test_a_misread_label_does_not_hide_a_slip():
    spoilt = SLIP.format("Bo", 2, 141, 5).replace("Sodium", "5#d;wn")
    found = sections(page_of((SLIP.format("Ann", 1, 140, 4), (0, 0)), (spoilt, (0, 300))), BY_LABEL)
    assert [each.values[2].text for each in found] == ["4", "5"]


def test_slips_of_two_templates():
    urine = parse('source struct urine { "URINE"; { "Protein"; int protein; }; { "Glucose"; int glucose; }; };')
    page = page_of(("URINE\nProtein  3\nGlucose  7", (0, 0)), (SLIP.format("Ann", 1, 140, 4), (400, 0)))
    found = sections(page, BY_LABEL, urine)
    assert [(each.template, each.values[1].text) for each in found] == [("urine", "7"), ("gas", "140")]


@pytest.mark.parametrize("corner", [(400, 60), (0, 200)])
def test_labels_that_merely_repeat_are_one_form(corner):
    eye = "Sphere    2\nCylinder  1\nAxis      90"
    template = parse("""source struct eyes {
        { "Patient"; int patient; }; { "Sphere"; int sphere; }; { "Cylinder"; int cylinder; }; { "Axis"; int axis; };
    };""")
    (section,) = sections(page_of(("Patient 4711", (0, 0)), (eye, (0, 60)), (eye, corner)), template)
    assert section.area is None


@pytest.mark.parametrize(("other", "enough"), [(SLIP.format("Bo", 2, 141, 5), False), ("Thank you\n\n\nWard 3", True)])
def test_zones_alone_do_not_suffice_where_the_print_recurs(other, enough):
    page = page_of((SLIP.format("Ann", 1, 140, 4), (0, 0)))
    unread = [line.box for line in typeset(other, 500, 320).lines]
    assert suffices(match_page([BY_ZONE], page), regions_to_read(BY_ZONE, 1000, 800), unread) is enough


def test_a_template_of_several_pages_is_read_whole():
    template = parse("page 9 x 9; source struct t { int a in <0, 0, 5, 5>; next page; int b in <0, 0, 5, 5>; };")
    assert regions_to_read(template, 9, 9) is None
