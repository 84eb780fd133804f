"""Handwritten fields: their syntax, their reading, the sums that bear them out, and finding their spaces."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw

from drawing import pixels, printed, typeset
from extracting import extract
from handwriting import BLUE, SPACES, TEMPLATE, chart, chart_words, write
from scanward.errors import OdlError
from scanward.extraction.handwriting.fields import space_in, value_in
from scanward.extraction.handwriting.finding import find_space
from scanward.extraction.handwriting.reasons import HANDWRITTEN, UNCLEAR, WORDS
from scanward.extraction.learning.handwritten import handwritten_field, is_filled_comb
from scanward.extraction.pen.page import cut_from
from scanward.extraction.records.form import Form
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.values import Status, Value
from scanward.ocr.image import crop
from scanward.ocr.rereading import Rereader
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import fields
from scanward.odl.tree import CellRun, Variable
from scanward.page import Box

ITEMS = {each.path: each.item for each in fields(parse(TEMPLATE))}


def read(image, name, shape=None):
    item, picture = ITEMS[name], pixels(image)
    space = space_in(SPACES[name], item.cells, image.size, lambda box, scale: cut_from(picture, np.eye(3), box, scale))
    return value_in(space, shape or item.shape, item.cells)


def test_it_prints_as_it_was_written_and_its_words_are_still_names():
    assert print_template(parse(TEMPLATE)) == TEMPLATE
    named = parse("source struct a { int handwritten; int cells(<0, 0, 9, 9>); };")
    assert [(each.path, each.item.handwritten) for each in fields(named)] == [("handwritten", False), ("cells", False)]


@pytest.mark.parametrize(
    ("item", "problem"),
    [
        ("int a handwritten", "needs the space"),
        ("int[] a handwritten in <0, 0, 90, 30>", "cannot repeat"),
        ("flag a handwritten in <0, 0, 90, 30>", "cannot be handwritten"),
        ("int a cells(3) in <0, 0, 90, 30>", "cells is not complete"),
        ("int a handwritten cells(0) in <0, 0, 90, 30>", "a number of cells"),
        ('int a handwritten cells(2, "/") in <0, 0, 90, 30>', "ends with a number"),
        ("int a handwritten cells(2, 99px, 2) in <0, 0, 90, 30>", "do not fit"),
    ],
)
def test_mistakes_are_named(item, problem):
    with pytest.raises(OdlError, match=problem):
        parse(f"source struct form {{ {item}; }};")


def test_a_crooked_scan_is_read_and_only_sums_and_empty_spaces_are_trusted(scanward, tmp_path):
    chart().save(tmp_path / "blank.png")
    (tmp_path / "fluids.odl").write_text(TEMPLATE)
    filled = chart(oral="X85", drip="250", total="335", seen_on="14032025", weight="72.5")
    filled.rotate(1.5, Image.Resampling.BICUBIC, translate=(9, -6), fillcolor="white").save(tmp_path / "scan.png")
    rows = csv.DictReader(io.StringIO(scanward("extract", tmp_path / "fluids.odl", tmp_path / "scan.png").out))
    assert {row["field"]: (row["text"], row["value"], row["status"]) for row in rows} == {
        "oral": ("85", "85", "ok"),
        "drip": ("250", "250", "ok"),
        "total": ("335", "335", "ok"),
        "seen_on": ("14.03.2025", "2025-03-14", "review"),
        "weight": ("72.5", "72.5", "review"),
        "remarks": ("", "", "ok"),
    }


@pytest.mark.parametrize(
    ("written", "text", "reason"),
    [("012", "012", HANDWRITTEN), ("  1", "1", HANDWRITTEN), ("XXX", "", "only crossed out"), ("3 6", "36", "empty")],
)
def test_walls_and_fillers_are_no_digits(written, text, reason):
    value = read(chart(oral=written), "oral")
    assert (value.text, value.status) == (text, Status.REVIEW)
    assert reason in value.reason


def test_a_value_out_of_range_stays_as_it_is_written():
    value = read(chart(oral="750"), "oral", Variable("int", high=200))
    assert value.text == "750"
    assert value.reason not in (HANDWRITTEN, UNCLEAR)


def test_words_are_a_guess_to_type_from():
    value = read(chart(remarks="slept well"), "remarks")
    assert (value.text, value.reason) == ("slept well", WORDS)


def test_a_space_is_not_empty_if_it_is_faint_covered_or_overrun():
    assert read(chart(), "oral").status is read(chart(), "weight").status is Status.OK
    assert "faint" in read(chart(ink=(212, 212, 212), oral="250"), "oral").reason
    covered, overrun = chart(), chart()
    ImageDraw.Draw(covered).rectangle(SPACES["weight"].corners, "black")
    write(overrun, "80", (330, 360), SPACES["weight"].y0 - 20)
    assert "blacked out" in read(covered, "weight").reason
    assert "runs over" in read(overrun, "weight").reason


def test_a_line_through_it_is_not_taken_for_the_form_s():
    image = chart(weight="825")
    ImageDraw.Draw(image).line((310, 431, 410, 431), BLUE, 3)
    assert "crossed out" in read(image, "weight").reason


def test_printed_slashes_are_no_date():
    image = chart()
    write(image, "//", (350, 410), 417, ink="black")
    assert read(image, "weight", Variable("date")).status is Status.OK


def test_a_sample_keeps_no_handwriting():
    pages = [FilledPage(chart_words(), pixels(chart(oral="888", remarks="Mrs Smith")))] * 3
    sample = make_sample(parse(TEMPLATE), pages).image
    for name in ("oral", "remarks"):
        assert crop(sample, SPACES[name].padded(-6, -10)).min() > 245


@pytest.mark.parametrize(
    ("crossed_out", "ink", "offered"), [(True, "black", "158"), (False, BLUE, "158"), (True, None, None)]
)
def test_a_pen_s_correction_is_offered_but_not_the_next_row_s_number(crossed_out, ink, offered):
    page = typeset("Systolic   135\nHeight     176", left=20, top=60)
    page = replace(page, width=400, height=200)
    image = printed(page).convert("RGB")
    ImageDraw.Draw(image).line((146, 80, 194, 70) if crossed_out else (0, 0, 0, 0), "black", 2)
    write(image, "158" if ink else "", (160, 180, 200), 30, 26, ink)
    template = parse('source struct form { "Systolic"; int systolic; };')
    (value,) = extract([template], page, Rereader(lambda: pixels(image), readers=["ppocr"])).values
    assert value.status is Status.REVIEW
    assert value.text != "158"
    assert {"158", "176"} & set(value.candidates) == ({offered} - {None})


def ruled(rules, **texts):
    """Each text may be followed by its other readings."""
    names = "".join(f"int {name} handwritten in <0, 0, 9, 9>;" for name in texts)
    form = Form(parse(f"source struct form {{ {names} {rules} }};"))
    values = [
        Value(name, "int", text, text, str(int(text)), Status.REVIEW, 0.9, HANDWRITTEN, candidates=tuple(others))
        for name, (text, *others) in ((name, each.split()) for name, each in texts.items())
    ]
    return form, form.with_rules(values)


def trusted(values):
    return "".join(value.field for value in values if value.status is Status.OK)


@pytest.mark.parametrize(
    ("rules", "texts", "expected"),
    [
        ("check a + b = c;", ("12 17", "30", "42"), "abc"),
        ("let s = a + b; check s = c;", ("12", "30", "42"), "abcs"),
        ("check a + b = c;", ("12", "30", "43"), ""),
        ("check a + b = c;", ("12 17", "30", "42 47"), ""),
        ("check a + b = c;", ("012 12", "30", "42"), ""),
        ("check a + b = c;", ("42", "0", "42"), ""),
        ("check a + b <= c;", ("12", "30", "42"), ""),
        ("check (a + b) / 10 = c;", ("12", "30", "4"), ""),
        ("check a + b = c; check c < 40;", ("12", "30", "42"), ""),
    ],
)
def test_a_sum_counts_only_if_no_other_reading_would_keep_it(rules, texts, expected):
    assert trusted(ruled(rules, **dict(zip("abc", texts, strict=True)))[1]) == expected


def test_support_comes_and_goes_with_decisions():
    form, (a, b, c) = ruled("check a + b = c;", a="12 17", b="30", c="47")
    assert (a.text, a.reason) == ("12", f"{HANDWRITTEN}, and it breaks the rule a + b = c; “17” would keep it")
    corrected = replace(a, text="17", value="17", status=Status.CORRECTED, reason="")
    a, b, c = form.with_rules([corrected, b, c])
    assert trusted([a, b, c]) == "bc"
    assert trusted(form.with_rules([replace(a, text="11", value="11"), b, c])) == ""


def test_a_rough_box_becomes_a_named_field_of_the_right_type():
    image = pixels(chart(oral="111", seen_on="14032025", weight="72.5", remarks="slept well"))
    found = {}
    for name in ("oral", "drip", "seen_on", "weight", "remarks"):
        item, box = handwritten_field(chart_words(), image, SPACES[name].padded(7, 6).moved(-2, 2), ())
        found[item.name] = item.shape, item.unit, [(run.count, run.gap) for run in item.cells]
        assert not item.cells or np.abs(np.subtract(box.corners, SPACES[name].corners)).max() < 2
    assert found == {
        "oral": (Variable("int"), "", [(3, 0)]),
        "drip": (Variable("int"), "", [(3, 0)]),
        "seen_on": (Variable("date", order="dmy"), "", [(2, 0), (2, 24), (4, 24)]),
        "weight": (Variable("float"), "kg", []),
        "remarks": (Variable("text"), "", []),
    }


def test_a_comb_is_known_as_handwritten_unless_it_is_empty_crossed_or_printed():
    image = chart(total="XXX")
    for left, digit, top in zip((310, 350, 390), "275", (134, 140, 137), strict=True):
        write(image, digit, [left], top)
        ImageDraw.Draw(image).text((left, 205), digit, "black", font_size=28)
    picture, names = pixels(image), ("oral", "drip", "total", "seen_on")
    assert [is_filled_comb(picture, SPACES[name].padded(6, 6)) for name in names] == [True, False, False, False]


def test_an_open_comb_is_found_and_read():
    image, box = chart(), SPACES["weight"]
    for left in range(300, 481, 36):
        ImageDraw.Draw(image).line((left, 434, left, 448), "black", 2)
    write(image, "20915", range(309, 480, 36), 416)
    picture = pixels(image)
    found = find_space(picture, Box(box.x0 - 6, box.y0, box.x1 + 6, box.y1 + 3))
    assert found.cells == (CellRun(5),)
    space = space_in(found.box, found.cells, image.size, lambda part, scale: cut_from(picture, np.eye(3), part, scale))
    assert value_in(space, Variable("int"), found.cells).text == "20915"
