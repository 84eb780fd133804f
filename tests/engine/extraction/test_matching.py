import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from drawing import typeset
from extracting import extract
from scanward.correction.confusions import Confusions
from scanward.odl.parser import parse
from scanward.page import Page


def template(body, head=""):
    return parse(f"{head} source struct form {{ {body} }};")


def values(body, page, head="", confusions=None):
    page = typeset(page) if isinstance(page, str) else page
    found = extract([template(body, head)], page, confusions={"form": confusions or Confusions()})
    assert found.template, found.reason
    return {value.field: value for value in found.values}


def brief(body, page, head=""):
    """A value in review is marked with a question mark."""
    return {name: v.text + "?" * (v.status != "ok") for name, v in values(body, page, head).items()}


@pytest.mark.parametrize(
    ("body", "page", "expected"),
    [
        ('"Vent. rate"; int rate; "bpm";', "Vent. rate      63 bpm", {"rate": "63"}),
        ('"QRS"; int qrs; "ms";', "QRS:82ms", {"qrs": "82"}),
        ('"QT/QTc"; int qt; "/"; int qtc;', "QT/QTc   : 373/461 ms", {"qt": "373", "qtc": "461"}),
        ('"Axes"; int p; "/"; int t;', "Axes : -17/-20", {"p": "-17", "t": "-20"}),
        ('"Taken"; date day; time hour;', "Taken 27-11-201912:48:11", {"day": "27-11-2019", "hour": "12:48:11"}),
        ('"Change"; money change;', "Change    .40", {"change": ".40"}),
        ('"Haemoglobin"; float hb;', "Haemoglobin.......12.5", {"hb": "12.5"}),
        ('"Name"; text name; "Age"; int age;', "Name: Ann Other Age: 41", {"name": "Ann Other", "age": "41"}),
        (
            '{ "Name"; text name; "Age"; }; { "Age"; int age; };',
            "Name Ann Other Age 41",
            {"name": "Ann Other", "age": "41"},
        ),
        ('"Sex"; { "Male" | "Female" } sex;', "Sex: FEMALE", {"sex": "FEMALE"}),
        ('"Gain"; vskip(\\n); int gain;', "Gain\n92", {"gain": "92"}),
        ('"Glucose"; hskip(5\\t); float last;', "Glucose   6.1              5.4", {"last": "5.4"}),
        ('"Leads"; int[] lead;', "Leads 1, 2, 5", {"lead[1]": "1", "lead[2]": "2", "lead[3]": "5"}),
    ],
)
def test_labels_span_words_and_words_hold_several_values(body, page, expected):
    assert brief(body, page) == expected


def test_a_number_out_of_range_is_asked_about_and_never_changed():
    pulse = values('"Pulse"; int(60, 100) pulse;', "Pulse 53")["pulse"]
    assert (pulse.text, pulse.value, pulse.status, pulse.reason) == ("53", "53", "review", "outside 60-100")


def test_a_repair_is_shown_as_one():
    value = values('"Filter"; int hz; "Hz";', "Filter 15o Hz")["hz"]
    assert (value.seen, value.text, value.status) == ("15o", "150", "review")


def test_a_round_letter_before_a_unit_is_no_unit_and_is_not_dropped():
    value = values('"PR"; int pr; "ms";', "PR 17C ms")["pr"]
    assert (value.seen, value.status) == ("17C", "review")
    assert value.text != "17"
    assert values('"Temp"; int temp;', "Temp 37C")["temp"].text == "37"


@pytest.mark.parametrize(
    "page",
    [
        "Weight          Height   170",
        "Weight    kg    170",
        "Weight\nHeight   170",
        "Weight\n170\nHeight",
        "170   Weight\nHeight",
    ],
)
def test_an_empty_field_never_borrows_a_number(page):
    body = '{ "Weight"; int weight; "kg" optional; }; { "Height"; int height optional; };'
    assert brief(body, page)["weight"] == "?"


def test_an_empty_text_does_not_take_the_next_label():
    assert brief('"Years"; text sex optional; "cm";', "35Years          cm    kg") == {"sex": ""}
    assert brief('"Ward:"; text ward optional;', "Ward:        Room No.:   4")["ward"] in ("", "?")


@pytest.mark.parametrize("printed", ["1§2", "14?", "1 .5", "<5", "12.5", "1,250", "7B", "- 11"])
def test_a_part_of_what_is_printed_is_never_trusted(printed):
    assert values('"Interval"; int n;', f"Interval {printed}")["n"].status == "review"


def test_values_that_ran_together_are_both_asked_about():
    assert brief('"QT/QTc"; int qt; "/"; int qtc; "ms";', "QT/QTc 373461 ms") == {"qt": "373461?", "qtc": "?"}


@pytest.mark.parametrize(
    ("label", "line"), [("HDL cholesterol", "LDL cholesterol   130"), ("Total", "Sub Total   130")]
)
def test_a_like_label_is_not_trusted(label, line):
    body = f'"Lipid report"; {{ "{label}"; int n; }};'
    assert values(body, f"Lipid report\n{line}")["n"].status == "review"


def test_a_label_that_the_reader_doubted_is_forgiven():
    assert values('"Vent. rate"; int rate;', typeset("Vcnt. rate  63", confidence=0.9))["rate"].text == "63"


def test_the_whole_alignment_decides_between_equal_labels():
    body = '{ "P"; int p; "ms"; }; { "PR"; int pr; "ms"; }; { "P/QRS"; int a; "/"; int b; };'
    assert brief(body, "P/QRS  40/50\nPR     160 ms\nP      96 ms") == {"p": "96", "pr": "160", "a": "40", "b": "50"}


def test_alternatives_are_preferred_in_order_or_must_agree():
    page = "Total   4.98\nRounded   5.00"
    assert brief('{ { "Rounded" | "Total" }; money due; };', page) == {"due": "5.00"}
    assert brief('{ { "Rounded" | "Total" } agree; money due; };', page) == {"due": "5.00?"}
    assert brief('{ { "Rounded" | "Total" } agree; money due; };', page.replace("4.98", "5.00")) == {"due": "5.00"}


TABLE = '{ "Test"; "Result"; "Unit"; vskip(\\n); { text test; float result optional; text unit optional; }[] rows; };'


def test_a_table_keeps_its_empty_cells_empty():
    page = """
Test          Result     Unit
Sodium        140        mmol/l
INR           1.1
Vitamin B12              ng/l
Glucose       5,4        mmol/l


Signed by the laboratory"""
    found = brief(TABLE, page)
    assert [found[f"rows[{n}].result"] for n in (1, 2, 3, 4)] == ["140", "1.1", "", "5,4"]
    assert [found[f"rows[{n}].unit"] for n in (1, 2, 3, 4)] == ["mmol/l", "", "ng/l", "mmol/l"]
    assert len(found) == 12


def test_two_texts_never_share_a_word():
    body = '{ "Unit"; vskip(\\n); { text unit; text note optional; }[] rows; };'
    assert brief(body, "Unit\nmmol/L") == {"rows[1].unit": "mmol/L", "rows[1].note": ""}


def test_a_row_that_does_not_fit_a_table_is_not_dropped_in_silence():
    body = '{ "Day"; vskip(\\n); { date day; int dose; }[] rows; };'
    found = values(body, "Day           Dose\n2020-01-05    10\n2020-01-06    20\nsmudge        30")
    assert found["rows[3].dose"].status == "review"
    assert "smudge" in found["rows[3].dose"].reason


def test_rules_and_computed_fields():
    body = '"QT"; int qt; "/"; int qtc; let gap = qtc - qt; check qtc >= qt;'
    assert brief(body, "QT 373/461") == {"qt": "373", "qtc": "461", "gap": "88"}
    assert brief(body, "QT 473/461") == {"qt": "473?", "qtc": "461?", "gap": "-12?"}


def test_always_review_holds_for_a_whole_group():
    assert brief('{ "Dose"; int dose; } review; { "Age"; int age; };', "Dose 5\nAge 7") == {"dose": "5?", "age": "7"}


LANDMARKS = """
    "CITY CLINIC RECEIPT" at <0, 4, 228, 26>;
    int till in <0, 30, 100, 60>;
    int clerk in <130, 30, 240, 60>;
    { "Amount due" at <0, 94, 120, 116>; int tip in <100, 120, 240, 150>; };
"""


@given(st.integers(0, 900), st.integers(0, 900), st.floats(0.5, 3), st.integers(0, 30))
def test_zones_follow_the_labels_on_a_page_of_any_place_size_and_length(left, top, scale, more):
    text = (
        "CITY CLINIC RECEIPT\n12            34\n" + "item          99\n" * (1 + more) + "Amount due\n              56"
    )
    found = brief(LANDMARKS, typeset(text, left, top, scale), "page 228 x 150;")
    assert found == {"till": "12", "clerk": "34", "tip": "56"}


def test_zones_follow_a_photo_whose_near_end_is_larger():
    body = """
        "CITY CLINIC LABORATORY REPORT" at <0, 4, 348, 26>;
        "Checked by the duty chemist" at <0, 604, 324, 626>;
        int bench in <700, 600, 800, 630>;
    """
    far, near = (
        typeset("CITY CLINIC LABORATORY REPORT", 150),
        typeset(f"{'Checked by the duty chemist':61}14", 0, 800, 1.3),
    )
    page = Page(1100, 900, far.words + near.words)
    assert brief(body, page, "page 850 x 650;") == {"bench": "14"}


def test_rough_zones_follow_the_labels_too():
    body = '{ "Pulse rate"; int pulse; } in <0, 0, 200, 30>; int bed in <0, 30, 100, 60>;'
    assert brief(body, typeset("Pulse rate 70\n14", 400, 300)) == {"pulse": "70", "bed": "14"}


def test_two_numbers_in_one_zone_are_a_close_call():
    assert values('"Ward list"; int bed in <0, 30, 200, 60>;', "Ward list\n   14     15")["bed"].status == "review"


def test_each_page_gets_its_own_template_or_none():
    forms = [
        parse('source struct ecg { "ECG report"; { "Heart rate"; int rate; }; };'),
        parse('source struct lab { "Laboratory"; { "Sodium"; int sodium; }; };'),
    ]
    assert extract(forms, typeset("Laboratory\nSodium 140")).template == "lab"
    assert extract(forms, typeset("ECG report\nHeart rate 61")).template == "ecg"
    for page in (typeset("Dear colleague, her low sodium 3 days ago is noted."), Page(100, 100)):
        found = extract(forms, page)
        assert (found.template, found.values) == ("", ())
        assert found.reason


def test_two_templates_that_fit_alike_are_not_chosen_between_in_silence():
    forms = [parse(f'source struct {name} {{ "Dose"; int {name}_dose; }};') for name in ("am", "pm")]
    assert [value.status for value in extract(forms, typeset("Dose 5")).values] == ["review"]


def test_a_decision_gives_like_errors_a_proposal_and_a_rejection_withdraws_it():
    body, model = '"Pulse"; int pulse;', Confusions()
    assert values(body, "Pulse 1§2")["pulse"].value == ""
    model.learn("8§", "85")
    taught = values(body, "Pulse 1§2", confusions=model)["pulse"]
    assert (taught.text, taught.status) == ("152", "review")
    model.reject("1§2", "152")
    model.reject("7§", "75")
    assert values(body, "Pulse 1§2", confusions=model)["pulse"].text == "1§2"


def test_correcting_one_digit_casts_no_doubt_on_that_digit_elsewhere():
    model = Confusions()
    model.learn("53", "63")
    value = values('"Pulse"; int(60, 100) pulse;', "Pulse 54", confusions=model)["pulse"]
    assert value.text == "54"


# A number as a person reads it: with its limit sign, its minus, its decimals, and letters that stand for digits.
WHOLE_NUMBER = re.compile(r"(?:< ?)?-?(?:(?<!\.)\.|,)?[0-9o]+(?:(?:[.,]|-(?=\d))[0-9o]+)*")
NOISE = st.text("0123456789.,-/: oQT()<%\n", max_size=40)
# Noise alone seldom gives a value that is trusted, so it is also put round and inside likely ones.
NEAR_NUMBER = st.tuples(
    st.sampled_from(["", "", "", "-", "<", "< ", ".", "o", "("]),
    st.integers(1, 999).map(str),
    st.sampled_from(["", "", "", ".5", ",5", ".25.1", "-7", "o", "o1", ".", "%", ")"]),
).map("".join)


def whole_numbers(printed):
    """A reader may put a space before a decimal mark, so both ways of taking that space count."""
    return WHOLE_NUMBER.findall(printed) + WHOLE_NUMBER.findall(re.sub(r" (?=[.,]\d)", "", printed))


@settings(max_examples=400)
@example("7.o")
@example("7o.7")
@example("1oT")
@example("461/.37.5")
@given(NOISE | NEAR_NUMBER | st.tuples(NEAR_NUMBER, NEAR_NUMBER).map("/".join))
def test_whatever_is_printed_a_trusted_number_stands_there_whole(printed):
    page = typeset(f"Interval report\nQT {printed}")
    found = extract([template('"Interval report"; { "QT"; int qt; "/" optional; float qtc optional; };')], page)
    for value in found.values:
        if value.status == "ok" and value.text:
            assert value.text in whole_numbers(printed)
            assert value.value
        assert value.status == "ok" or value.reason


@pytest.mark.parametrize(
    "page",
    [
        "Delivery invoice\nTax:\nTotal (Inc. Tax):   16.79",
        "Delivery invoice\nTotal (Inc. Tax):   16.79",
    ],
)
def test_a_number_behind_another_label_is_only_offered(page):
    tax = values('"Delivery invoice"; { "Tax:"; money tax; };', page)["tax"]
    assert (tax.text, tax.status) == ("", "review")
    assert set(tax.candidates) <= {"16.79"}


def test_a_missing_value_is_not_cut_from_the_one_before():
    assert brief('"Layout"; pattern("\\d+s(\\+\\dr)?") layout; int rate;', "Layout 5s+1r")["rate"] == "?"
