import random
from contextlib import suppress
from dataclasses import replace

import pytest

from scanward.errors import OdlError
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import settings_at, with_settings
from scanward.odl.fields import field_with_role
from scanward.odl.pages import template_pages
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Item, Reference, Variable

REPORT = r"""page 800 x 1100;

source struct report {
    { "Patient" at <10, 10, 90, 30>; int patient subject; } in <0, 0, 400, 40> on every page;
    { "Seen"; date seen record_date; };
    { "Ward"; text ward; } on pages(1, 3);

    # Printed sideways.
    next page 1100 x 800;
    { "Septum"; int septum; };
    { "Drug"; "Dose"; vskip(\n); { text drug; int dose; }[] drugs continues; "Total"; int total; } plan;
    { "Next visit"; int weeks; };

    next page optional repeats;
    { "Notes"; vskip(\n); text[] notes; };
    check weeks < septum;
};
"""


def test_pages_are_printed_as_they_stand():
    assert print_template(parse(REPORT)) == REPORT


def test_each_page_has_its_own_fields_and_the_shared_ones():
    template = parse(REPORT)
    pages = template_pages(template)
    rest = "plan.drugs[].drug plan.drugs[].dose plan.total weeks"
    assert [" ".join(field_paths(page.template)) for page in pages] == [
        "patient seen ward",
        f"patient septum {rest}",
        f"patient {rest}",
        "patient ward notes[]",
    ]
    assert [(page.written, page.optional, page.repeats) for page in pages] == [
        (1, False, False),
        (2, False, False),
        (2, True, True),
        (3, True, True),
    ]
    assert [page.template.page[0] for page in pages] == [800, 1100, 1100, 800]
    assert len(field_paths(template)) == len(set(field_paths(template)))
    assert (field_with_role(template, "subject"), field_with_role(template, "date")) == ("patient", "seen")


def test_the_new_words_are_still_good_names():
    text = "struct next { int a; }; source struct t { int subject; date date; text[] continues; int on; next page; };"
    items = parse(text).root.shape.items
    assert [item.name for item in items] == ["subject", "date", "continues", "on", "page"]
    assert not any(item.role or item.continues for item in items)
    assert items[-1].shape == Reference("next")


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("int a subject; int b subject;", "a is the subject already"),
        ("{ int a subject; }[] rows;", "subject cannot be in a list"),
        ("int a record_date;", "a is not a date"),
        ("date a subject record_date;", "given twice"),
        ("{ int a; } group subject;", "belongs on a field"),
        ("int a; { next page; int b; };", "inside a group"),
        ("next page; int a;", "nothing on page 1"),
        ("int a; next page;", "nothing on page 2"),
        ("int a; next page review; int b;", "cannot be said of a page"),
        ("int a; next page 0 x 5; int b;", "no page size"),
        ("int a 5 x 5;", "page size is not expected"),
        ("int a continues;", "only a list continues"),
        ("{ { int[] a continues; }; };", "too deep"),
        ("{ int a on every page; };", "only a whole group"),
        ("int[] a on every page;", "a list cannot be printed again"),
        ("int a on pages(1, 2);", "there is no page 2"),
        ("int a on pages(2); next page; int b;", "leaves out"),
        ("int a on pages(0);", "numbered from 1"),
        ("int a on all pages;", "on is not complete"),
    ],
)
def test_mistakes_are_named(body, problem):
    with pytest.raises(OdlError, match=problem) as caught:
        parse(f"source struct t {{ {body} }};")
    assert caught.value.hint


def test_edits_keep_to_their_page():
    template = edits.added(parse(REPORT), [Item(Variable("int"), "age")], page=1)
    assert "age" in field_paths(template_pages(template)[0].template)
    shorter = edits.without_page(template, 2)
    assert field_paths(shorter) == ("patient", "seen", "ward", "age", "notes[]")
    assert "on pages(1, 2)" in print_template(shorter)


def test_marking_a_subject_unmarks_the_one_before():
    template = parse(REPORT)
    marked = with_settings(template, (2, 1), replace(settings_at(template, (2, 1)), role="subject"))
    assert field_with_role(marked, "subject") == "ward"


def test_any_accepted_mix_survives_printing_and_loses_no_field():
    chance, accepted = random.Random(12), 0
    shapes = ["int N", "date N", '{ "L"; int N; }', "text[] N", '{ "H"; { int N; }[] rN continues; int tN; }', '"T"']
    shapes += ["next page", "next page 30 x 40", "{ int N; }[] rN", "vskip(\\n)", '{ "A" | "B" } N']
    options = ["subject", "record_date", "continues", "on every page", "on pages(1, 2)", "optional", "repeats"]
    options += ["in <1, 2, 30, 40>", *[""] * 14]
    for _ in range(400):
        items = (f"{chance.choice(shapes)} {chance.choice(options)};".replace("N", f"n{n}") for n in range(4))
        with suppress(OdlError):
            template = parse(f"source struct t {{ {' '.join(items)} }};")
            accepted += 1
            assert parse(print_template(template)) == template
            on_pages = {path for page in template_pages(template) for path in field_paths(page.template)}
            assert on_pages == set(field_paths(template))
    assert accepted > 60
