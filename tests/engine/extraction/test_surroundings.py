"""A value is trusted only when the print round it is explained."""

import random
from dataclasses import replace

import pytest

from drawing import typeset
from extracting import extract
from scanward.extraction.field_types.units import is_unit, is_unmistakable_unit, same_unit, unit_key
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
            "(72 - 80)",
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
    assert all(map(is_unmistakable_unit, ["mOsm/kg", "µkat/L", "cmH2O", "x10^9/L", "BPM", "Hz", "deg", "Years", "%"]))
    assert not any(map(is_unmistakable_unit, ["HR", "PV", "ST", "Day", "Unit", "in", "(ms)", "Rate", "10", ""]))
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


def test_a_name_that_may_be_wrapped_is_joined_and_asked_about():
    rows = "Glucose           5.4\n\nNon-HDL\nCholesterol       3.3\n\nUrea              4.8"
    found = values(TABLE, f"{HEADINGS}\n{rows}")
    assert [(each.text, each.status) for name, each in found.items() if name.endswith("test")] == [
        ("Glucose", "ok"),
        ("Non-HDL Cholesterol", "review"),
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


GLUCOSE = '{ "Glucose"; float g unit "mmol/L"; };'
WITH_CONSTANT = '{ "Glucose"; float g; "mmol/L"; };'


def only(body, text):
    return list(values(body, replace(typeset(f"Ward report\n{text}"), reader="pdf")).values())[-1]


@pytest.mark.parametrize("body", [GLUCOSE, WITH_CONSTANT])
@pytest.mark.parametrize(
    "text",
    [
        *("Glucose   97   70-110   mg/dL", "Glucose 97 (70-110 mg/dL)", "Glucose   97   +   mg/dL"),
        *("Glucose (mg/dL) 97", "Test      Result (mg/dL)\nGlucose   97", "Glucose   97\n          mg/dL"),
        *("All values in mg/dL\nGlucose   97", "Test      Result\n          (mg/dL)\nUrea      5\nGlucose   97"),
    ],
)
def test_another_unit_is_seen_wherever_it_stands(body, text):
    assert only(body, text).reason == "it is printed in “mg/dL”, but the template expects “mmol/L”"


@pytest.mark.parametrize(
    ("unit", "printed"), [("mg", "   micrograms"), ("years", "   mois"), ("cm", '"'), ("kg", "#"), ("mg", " mg   /kg")]
)
def test_a_unit_in_words_or_signs_is_a_unit(unit, printed):
    assert f"expects “{unit}”" in only(f'{{ "Level"; float level unit "{unit}"; }};', f"Level 68{printed}").reason


def test_both_numbers_of_a_pair_have_the_unit_after_it():
    found = values('{ "BP"; int high; "/"; int low; "mmHg"; };', "BP 16/10 kPa")
    assert all("“kPa”" in each.reason for each in found.values())


def test_units_of_the_same_size_are_the_same():
    assert all(same_unit("10^9/L", each) for each in ("10^3/µL", "/nl", "K/uL", "G/L", "x10^3/mm3"))
    assert all(same_unit(*pair) for pair in [("mM", "mmol/L"), ("ng/mL", "µg/L"), ("mg%", "mg/dL"), ("uIU/mL", "mU/L")])
    assert not any(
        same_unit(*pair) for pair in [("g/L", "10^9/L"), ("mm", "mmol/L"), ("mg/L", "mg/dL"), ("/nl", "/ul")]
    )


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Test      Previous   Result\nGlucose   5.4        7.9",
            "Test      Current   Previous\nGlucose             5.4",
        ),
        *("Test      Low    High   Result\nGlucose   3.9    5.5    7.9", "          Mon    Tue\nGlucose          7.9"),
        *("Glucose (1)   7.9", "Glucose 2 h   7.9", "Glucose 5 min:  9", "Glucose 125   30", "Glucose 75 g OGTT: 7.9"),
        *("Glucose <2.0\n\nGlucose 5.4", "Glucose haemolysed\nGlucose 5.4", "Glucose\n\nUrine\nGlucose 0.4"),
        *("Reference values\nGlucose 5.4", "Glucose 5.4 corrected to: 7.9", "Glucose 5.4    Cancelled"),
        *("Glucose      (5.5)", "Glucose (fasting) 5.4", "Glucose   5.4   to 7.9", "Glucose   L 30   R 32"),
    ],
)
def test_a_number_that_may_not_be_the_result_is_proposed_and_asked(text):
    found = only('{ "Glucose"; float g; };', text)
    assert (bool(found.value), found.status) == (True, "review")


@pytest.mark.parametrize("body", [GLUCOSE, WITH_CONSTANT])
@pytest.mark.parametrize(
    "text",
    [
        *("Glucose (mmol/L) 7.9", "Glucose (3.9-5.5): 7.9", "Glucose¹ 7.9", "Glucose   H 7.9 mmol/L", "Glucose 7.9 mM"),
        *("Glucose 7.9 3.9-5.5", "Glucose 7.9 mmol/L Ref. 3.9-5.5", "Glucose 7.9 mmol/l (142 mg/dl)"),
        *("Glucose 7.9 mmol/L erhöht", "Glucose 7.9 mmol/L, weight 70 kg", "Glucose   7.9     Room    12"),
        *("Test      Result   Previous\nGlucose   7.9      5.4", "Nitrite   Normal\nGlucose   7.9"),
        *("Glucose 7.9\nGlucose 7.9", "Glucose 7.9\nGlucose ratio 3"),
    ],
)
def test_what_is_explained_on_its_line_is_not_asked_about(body, text):
    found = only(body, text)
    assert (found.value, found.status) == ("7.9", "ok")


def test_a_field_that_is_called_after_a_heading_may_stand_under_it():
    text = "Test      Previous   Result\nGlucose   5.4        7.9"
    assert {each.status for each in values('{ "Glucose"; float before; float now; };', text).values()} == {"ok"}
    assert only('{ "Glucose"; float previous; };', "Test      Previous\nGlucose   5.4").status == "ok"


@pytest.mark.parametrize(
    ("kind", "printed", "offered"),
    [
        (r'pattern("\d+")', "943 476 5919", "943"),
        ("text", "Smith   John", "Smith John"),
        ("text", "no evidence of\n       malignancy", "no evidence of malignancy"),
        ("text", "penicillin,\nsulfa", "penicillin, sulfa"),
        ("time", "9:05   PM", "9:05 PM"),
        ('{ "Yes" | "No" }', "  No. of packs: 2", "No"),
    ],
)
def test_a_value_that_may_go_on_is_asked_about(kind, printed, offered):
    found = only(f'{{ "Entry"; {kind} entry; }};', f"Entry: {printed}")
    assert found.status == "review"
    assert offered in (found.text, *found.candidates)


@pytest.mark.parametrize("body", ['{ "Protein"; int p; } optional;', '{ "Protein"; int p optional; };'])
def test_an_optional_field_is_empty_only_if_nothing_is_printed_for_it(body):
    printed = ("   haemolysed", "   +++", " (urine)   5", "\n5", f"{' ' * 40}trace")
    assert {only(body, f"Protein{rest}").status for rest in printed} == {"review"}
    assert {only(body, f"Protein{rest}").status for rest in ("", " ___", f"{' ' * 40}Ward: 4")} == {"ok"}


@pytest.mark.parametrize(
    ("choice", "printed"),
    [("Normal", "Abnormal"), ("Regular", "Irregular"), ("Reactive", "Unreactive"), ("Hypotonic", "Hypertonic")],
)
def test_the_opposite_of_a_choice_is_not_proposed_as_that_choice(choice, printed):
    body = f'{{ "Finding"; {{ "{choice}" | "Other" }} finding; }};'
    assert only(body, f"Finding {printed}").value == ""
    assert only(body, f"Finding {choice[:-1]}x").value == choice


@pytest.mark.parametrize(
    ("printed", "value", "status"),
    [
        *((each, each, "ok") for each in ("<0.5", "1:64", "2+", "Not detected")),
        *(("245 000 mg/L", "245000", "ok"), ("5.4 H mg/L", "5.4", "ok"), ("5.4 mg/dL", "5.4", "review")),
        *(("5O", "50", "review"), ("Positive   Negative", "Positive", "review"), ("  Ward 5", "Ward 5", "review")),
    ],
)
def test_a_result_may_be_a_labelled_field(printed, value, status):
    found = only('{ "CRP"; result crp; "mg/L"; };', f"CRP {printed}")
    assert (found.value, found.status) == (value, status)


def test_a_result_may_have_its_flag_unit_and_range_after_it():
    found = values('{ "CRP"; result crp; flag mark optional; unit units; range usual; };', "CRP 5.4 H mg/L 0 - 5")
    assert [(each.value, each.status) for each in found.values()] == [(v, "ok") for v in ("5.4", "H", "mg/L", "0..5")]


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


# The columns that may follow a label, by their headings, and what each holds.
COLUMNS = {"Result": "{}", "Previous": "8.8", "Low": "1.1", "High": "9.9", "Range": "1.1-9.9", "Flag": "H", "Unit": ""}


@pytest.mark.parametrize("seed", range(2))
def test_a_value_among_arbitrary_columns_is_right_or_asked(seed):
    chance, trusted = random.Random(seed), 0
    for _ in range(100):
        headings = ["Result", *chance.sample(list(COLUMNS)[1:], chance.randint(1, 4))]
        if chance.random() < 0.5:
            chance.shuffle(headings)
        result, unit = chance.choice(("5.4", "5.4", "5.4", "", "<0.5")), chance.choice(("mmol/L", "mM", "mg/dL"))
        cells = [unit if each == "Unit" else COLUMNS[each].format(result) for each in headings]
        lines = (["Test", *headings], ["Glucose", *cells])
        text = "\n".join("".join(f"{cell:<12}" for cell in line) for line in lines)
        found = only(chance.choice((GLUCOSE, WITH_CONSTANT)), text)
        if found.status == "ok":
            trusted += 1
            assert found.value == result == "5.4", text
            assert "mg/dL" not in text, text
    assert trusted > 15
