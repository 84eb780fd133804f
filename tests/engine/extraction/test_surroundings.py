"""A value is trusted only when the print round it is explained."""

import random
from dataclasses import replace

import pytest

from drawing import typeset
from scanward.extraction.extractor import extract
from scanward.extraction.field_types.units import is_unit, unit_key
from scanward.odl.parser import parse

TABLE = r'{ "Test"; "Result"; "Unit"; vskip(\n); { text test; float result; text units optional; }[] rows; };'
HEADINGS = "Test              Result    Unit"


def values(body, text):
    page = typeset(f"Ward report\n{text}") if isinstance(text, str) else text
    return {each.field: each for each in extract([parse(f'source struct t {{ "Ward report"; {body} }};')], page).values}


def pulse(line, body='{ "Pulse"; int pulse; };'):
    return values(body, line)["pulse"]


@pytest.mark.parametrize(
    "rest",
    [
        *("72", ": 72", "= 72", "...... 72", "72 bpm", "(72)", "72 /min", "72 H", "72 (H)", "72*", "72 ✓", "72."),
        *("72 (60 - 100)", "72 bpm 60-100", "72 bpm [ref. 60-100]", "72 Ward: B2", "72        60 - 100"),
    ],
)
def test_harmless_surroundings_are_not_asked_about(rest):
    found = pulse(f"Pulse {rest}")
    assert (found.value, found.status) == ("72", "ok")


@pytest.mark.parametrize(
    "rest",
    [
        *("72 - 80", "72 to 80", "72 or 80", "72 80", "72 / 80", "72 + 5", "72 ± 4", "72 ?", "72 k", "72 thousand"),
        *(
            "~ 72",
            "- 72",
            "≈72",
            "> 72",
            ">= 72",
            "ca. 72",
            "? 72",
            "(72 - 80):  66",
            "1 1/2",
            "72²",
            "72 h 30 min",
            "\ufffd72",
        ),
    ],
)
def test_print_that_may_change_the_meaning_is_a_question(rest):
    assert pulse(f"Pulse {rest}").status == "review"


def test_the_unexplained_print_is_marked():
    page = typeset("Ward report\nPulse 72 or less")
    found = values('{ "Pulse"; int pulse; };', page)["pulse"]
    assert (found.mark.x0, found.mark.x1) == (page.words[-2].box.x0, page.words[-1].box.x1)


@pytest.mark.parametrize(
    ("expected", "printed", "is_other"),
    [
        ("mmol/L", "mg/dL", True),
        ("mmol/L", "umol/L", True),
        ("g/L", "mg/L", True),
        ("mL", "L", True),
        ("kg", "lb", True),
        ("°C", "°F", True),
        ("mmol/L", "H mg/dL", True),
        ("mmol/L", "     mg/dL", True),
        ("mmol/L", "mmol/l", False),
        ("mmol/L", "mmo1/L", False),
        ("ug/L", "µg/l", False),
        ("bpm", "/min", False),
        ("years", "y", False),
    ],
)
@pytest.mark.parametrize("declared", ['float level; "{}";', 'float level unit "{}";'])
def test_another_unit_is_a_question_that_names_both(declared, expected, printed, is_other):
    found = values(f'{{ "Level"; {declared.format(expected)} }};', f"Level 9.5 {printed}")["level"]
    assert (found.value, found.status == "review") == ("9.5", is_other)
    assert not is_other or f"“{printed.split()[-1]}”, but the template expects “{expected}”" in found.reason


def test_units_are_told_from_words():
    assert all(map(is_unit, ["mg/dL", "x10^9/L", "10*3/µL", "mL/min/1.73m2", "mmHg", "%", "kU/l", "Jahre", "fL"]))
    assert not any(map(is_unit, ["to", "or", "less", "million", "neg", "approx", "x", "2", "-"]))
    assert unit_key("mcg") == unit_key("µg") != unit_key("mg")


@pytest.mark.parametrize("limit", ["3.5 - 5.1", "5.1", "5.1 max"])
@pytest.mark.parametrize("other", ["Sodium       141       135", "Test         Result    Limit"])
def test_a_blank_result_does_not_take_the_reference_limit(other, limit):
    found = values(
        '{ "Sodium"; int sodium optional; }; { "Potassium"; float k; };', f"{other}\nPotassium              {limit}"
    )
    assert found["k"].status == "review"


def test_values_that_merely_stand_at_different_distances_are_trusted():
    found = values('{ "Age"; int age; }; { "Children"; int children; };', "Age   44\nChildren         2")
    assert [each.status for each in found.values()] == ["ok", "ok"]


@pytest.mark.parametrize("line", ["2. Children:        3. Pulse: 66", "2 Children:        3 Pulse: 66"])
def test_an_unanswered_question_does_not_take_the_number_of_the_next(line):
    found = values('{ "Children"; int children; }; { "Pulse"; int pulse; };', line)
    assert (found["children"].status, found["pulse"].status) == ("review", "ok")


@pytest.mark.parametrize(
    "printed", ["Positive    Negative", "Positive\n       Negative", "Positive (weak)", "Positive?"]
)
def test_a_choice_is_trusted_only_when_it_stands_alone(printed):
    body = '{ "Result"; { "Positive" | "Negative" } result; };'
    assert values(body, f"Result {printed}")["result"].status == "review"
    assert values(body, "Result Positive")["result"].status == "ok"


def test_a_row_whose_cells_have_slid_is_asked_about_and_the_others_are_not():
    found = values(TABLE, f"{HEADINGS}\nCA 125            17        kU/l\nFolate            9.1       ug/l")
    assert found["rows[1].result"].value == "17" or found["rows[1].result"].status == "review"
    assert {each.status for name, each in found.items() if "[2]" in name} == {"ok"}


def test_a_row_of_words_keeps_its_place_as_a_question():
    rows = "Sodium            141       mmol/l\nPregnancy test    positive\nUrea              6.1       mmol/l"
    found = values(TABLE, f"{HEADINGS}\n{rows}")
    assert [(found[f"rows[{n}].result"].value, found[f"rows[{n}].result"].status) for n in (1, 2, 3)] == [
        ("141", "ok"),
        ("", "review"),
        ("6.1", "ok"),
    ]


def test_half_a_wrapped_name_is_not_trusted():
    rows = "Glucose           5.4\n\nNon-HDL\nCholesterol       3.3\n\nUrea              4.8"
    found = values(TABLE, f"{HEADINGS}\n{rows}")
    assert [(each.text, each.status) for name, each in found.items() if name.endswith("test")] == [
        ("Glucose", "ok"),
        ("Cholesterol", "review"),
        ("Urea", "ok"),
    ]


def test_a_misread_label_yields_a_proposal_and_another_label_does_not():
    misread = pulse("Vcnt. rule   53 bpm", '{ "Vent. rate"; int pulse; "bpm"; };')
    assert (misread.text, misread.status) == ("53", "review")
    assert values('{ "Systolic"; int high; };', "Diastolic 80")["high"].text == ""


def test_a_number_that_lacks_the_point_of_its_fellows_is_asked_about_unless_it_was_typed():
    body = "".join(f'{{ "{label}"; float {label.lower()}; }};' for label in ("Urea", "Lactate", "Glucose"))
    page = typeset("Ward report\nUrea 6.1\nLactate 1.4\nGlucose 54")
    assert [each.status for each in values(body, page).values()] == ["ok", "ok", "review"]
    assert values(body, replace(page, reader="pdf"))["glucose"].status == "ok"


# Each piece is print, and whether it leaves the value's meaning alone.
BEFORE = [
    ("", 1),
    (":", 1),
    ("=", 1),
    ("....", 1),
    ("(3 - 9)", 1),
    ("<", 0),
    (">=", 0),
    ("~", 0),
    ("over", 0),
    ("2 x", 0),
]
AFTER = [
    *[("", 1), ("mg", 1), ("H", 1), ("(1 - 99)", 1), ("Bed: 4", 1), ("*", 1), ("- 7", 0), ("to 9", 0), ("/ 80", 0)],
    *[("+ 2", 0), ("million", 0), ("?", 0), ("x 2", 0), ("1/2", 0), ("or more", 0), ("e-3", 0), ("½", 0)],
]


@pytest.mark.parametrize("seed", range(4))
def test_a_value_among_arbitrary_print_is_right_or_asked(seed):
    chance, trusted = random.Random(seed), 0
    for _ in range(150):
        kind = chance.choice(("int", "float"))
        number = str(chance.randint(10, 999)) + (f".{chance.randint(0, 9)}" if kind == "float" else "")
        (before, harmless), (after, also) = chance.choice(BEFORE), chance.choice(AFTER)
        far = chance.choice(("", "      " + "".join(chance.choices("0123456789 -./abc", k=8))))
        line = f"Dose {before}{' ' * chance.randint(1, 6)}{number} {after}{far}"
        if not harmless and before:
            line = f"Dose{' ' * chance.randint(1, 6)}{before} {number} {after}{far}"
        found = values(f'{{ "Dose"; {kind} dose; }};', line)["dose"]
        if found.status == "ok":
            trusted += 1
            assert harmless, line
            assert (also and found.value == number) or found.text.startswith(f"{number} {after}"), line
    assert trusted > 10
