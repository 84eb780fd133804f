"""Questions that are answered by a mark: their syntax, their scores, and boxes that are typed."""

from dataclasses import replace
from decimal import Decimal

import pytest

from drawing import typeset
from extracting import extract
from scanward.errors import OdlError
from scanward.odl.marks import marked_in, score_of
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import fields

PLACED = """page 800 x 600;

source struct mood {
    "Mood questionnaire" at <0, 4, 216, 26>;
    # Over the last week
    one of { "Never" score 0 at <10, 50, 30, 70>; "Often" score 2 at <50, 50, 70, 70>; } sleep in <0, 40, 300, 80>;
    any of {
        "16-29" score -1 at <10, 90, 30, 110>; "60" score 1 at <50, 90, 70, 110>; "60+" at <90, 90, 110, 110>;
        "A rather long name for an option" at <130, 90, 150, 110>;
    } ages review;
    tick box smoker score 3 at <10, 130, 30, 150> loinc "72166-2";
    let score = sleep + ages + smoker;
};
"""
TYPED = """source struct intake {
    { "Sex:"; one of { "Male" score 0; "Female" score 1; } sex; };
    { "Pain"; one of { "No" score 0; "Not known"; "Yes" score 2; } pain; };
    { "Symptoms"; any of { "Cough" score 1; "Fever" score 4; "Rash" score 1; } symptoms; };
    { "Smoker"; tick box smoker; };
    { "Drinker"; tick box drinker; };
    { "Poor sleep"; one of { "Never"; "Some days"; "Often"; } sleep; };
    let total = sex + pain + symptoms + smoker + drinker;
};"""
FILLED = """
Sex:  Male ( )  Female (x)
Pain  ☐ Not known  ☒ Yes  ☐ No
Symptoms
  ☑ Cough
  ☒ Fever
  ☐ Rash
☐ Smoker   ☒ Drinker
              Never   Some days   Often
Poor sleep      ○         ●         ○
"""


def typed_values(text, *, plain=True):
    found = extract([parse(TYPED)], replace(typeset(text), plain=plain))
    return {value.field: (value.text, value.status.value) for value in found.values}


def test_they_print_as_they_were_written():
    assert print_template(parse(PLACED)) == PLACED


def test_the_new_words_are_still_free_as_names():
    template = parse(
        "struct tick { int score; }; source struct a { tick box; int one; text of; let any = score + 1; };"
    )
    assert [each.path for each in fields(template)] == ["box.score", "one", "of", "any"]


def test_an_answer_may_name_options_that_hold_a_plus():
    sleep, ages, smoker, _ = (each.item.shape for each in fields(parse(PLACED)))
    assert [marked_in(ages, text) for text in ("60+", "60++16–29", "60+60+", "", "61")] == [
        *((2,), (0, 2), (1, 2), (), None)
    ]
    assert [score_of(sleep, text) for text in ("often", "", "Never+Often")] == [2, None, None]
    assert [score_of(ages, ""), score_of(smoker, "yes"), score_of(smoker, "no")] == [0, 3, 0]
    half = fields(parse('source struct a { one of { "a" score 0.5; "b" score 1; } q; };'))[0].item.shape
    assert repr(score_of(half, "b")) == repr(Decimal(1))


@pytest.mark.parametrize(
    ("items", "problem"),
    [
        ('one of { "a"; "A"; } q;', "two options named A"),
        ('one of { "a"; };', "no name"),
        ("any of { } q;", "1 to 200 options"),
        ('one of { "a" at <1, 1, 5, 5>; "b"; } q;', "a place of its own"),
        ('one of { "a" at <5, 1, 1, 5>; } q;', "place is empty"),
        ('one of { "a" score 1 score 2; } q;', "one score and one place"),
        ("{ tick box q; }[] rows;", "cannot be in a list"),
        ('one of { "a"; "b"; } q; let t = q + 1;', "once they have scores"),
    ],
)
def test_mistakes_are_explained(items, problem):
    with pytest.raises(OdlError, match=problem):
        parse(f"source struct a {{ {items} }};")


def test_with_no_picture_every_pen_field_is_a_question():
    found = extract([parse(PLACED)], typeset("Mood questionnaire"))
    assert [(value.field, value.text, value.status.value) for value in found.values] == [
        (name, "", "review") for name in ("sleep", "ages", "smoker", "score")
    ]


def test_typed_boxes_are_read_and_added_up():
    answers = {"sex": "Female", "pain": "Yes", "symptoms": "Cough+Fever", "smoker": "no", "drinker": "yes"}
    answers |= {"sleep": "Some days", "total": "9"}
    assert typed_values(FILLED) == {field: (text, "ok") for field, text in answers.items()}


@pytest.mark.parametrize(
    ("options", "line", "expected"),
    [
        ('"M"; "F"', "Answer: M ☒  F ☐   MRN: 123456", ("M", "ok")),
        ('"Yes"; "No"', "Answer: No ☒  Yes ☐   Notes: ______", ("No", "ok")),
        ('"Yes"; "No"', "Answer: ☐ Yes  ☒ No, never", ("No", "ok")),
        ('"Yes"; "No"', "Answer: ☐ Yes  ☒ Not known  ☐ No", ("", "review")),
        ('"Yes"; "No"', "Answer: No ☒  Yes ☐   No. per day: ___", ("", "review")),
    ],
)
def test_other_words_on_the_line_do_not_name_a_typed_box(options, line, expected):
    template = parse(f'source struct form {{ "Answer:"; one of {{ {options} }} answer; }};')
    (value,) = extract([template], replace(typeset(line), plain=True)).values
    assert (value.text, value.status.value) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Smoker ☐  Drinker ☒", ("yes", "ok")),
        ("History: ☐ Smoker  ☒ Drinker  ☐ Neither", ("yes", "ok")),
        ("1. ☐ Smoker  ☒ Drinker  ☐ Neither", ("yes", "ok")),
        ("Smoker ☐  Drinker ☒  Other: ______", ("", "review")),
        ("Smoker: ☐  Drinker: ☒  Date: ______", ("", "review")),
    ],
)
def test_a_label_between_two_typed_boxes_never_takes_its_neighbours(line, expected):
    template = parse('source struct form { "Drinker"; tick box drinker; };')
    (value,) = extract([template], replace(typeset(line), plain=True)).values
    assert (value.text, value.status.value) == expected


def test_typed_boxes_in_doubt_are_asked_about():
    assert typed_values(FILLED.replace("☐ No\n", "☒ No\n"))["pain"] == ("No+Yes", "review")
    assert typed_values(FILLED.replace("  ☐ Rash\n", ""))["symptoms"] == ("", "review")
    assert typed_values(FILLED, plain=False)["sex"] == ("Female", "review")
    unanswered = typed_values(FILLED.replace("☒ Yes", "☐ Yes"))
    assert unanswered["pain"] == unanswered["total"] == ("", "ok")
