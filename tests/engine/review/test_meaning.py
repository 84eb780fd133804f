"""A decision stands only while its text means what it meant when it was made."""

import pytest

from batches import add
from reports import decide, extract
from scanward.workflows.review import value_answers

TEMPLATE = """source struct s {
    "Glucose meter reading"; { "Seen"; date seen; }; { "Platelets"; float count; };
    { "Sugar"; float sugar unit "mmol/L"; };
};"""
PAGE = "Glucose meter reading\nSeen 03/04/2024\nPlatelets 1,250\nSugar 97 mg/dL\n"
ANSWERS = {"seen": "03/04/2024", "count": "1,250", "sugar": "5.4"}


def asked_after_edit(project, old, new):
    (key,) = add(project, PAGE, template=TEMPLATE)
    for field, text in ANSWERS.items():
        decide(project, key, field, text)
    assert not project.questions.count()
    project.templates.save("s", TEMPLATE.replace(old, new))
    extract(project)
    return [question.field for question in project.questions.in_order()]


@pytest.mark.parametrize(
    ("field", "old", "new"),
    [
        ("sugar", "mmol/L", "mg/dL"),
        ("sugar", ' unit "mmol/L"', ""),
        ("seen", "date seen", 'date("mdy") seen'),
        ("count", "float count", 'float count decimal "."'),
    ],
)
def test_an_edit_that_changes_a_decided_value_asks_once_more(project, field, old, new):
    assert asked_after_edit(project, old, new) == [field]
    decide(project, project.questions.next().key, field, ANSWERS[field])
    assert not project.questions.count()


@pytest.mark.parametrize(("old", "new"), [("float count", 'float count unit "/nL"'), ("date s", 'date("dmy") s')])
def test_an_edit_that_leaves_the_meaning_asks_nothing(project, old, new):
    assert asked_after_edit(project, old, new) == []


def test_a_decision_that_does_not_say_what_it_meant_stays_in_force(project, monkeypatch):
    monkeypatch.setattr(value_answers, "meaning_of", lambda *_: {})
    assert asked_after_edit(project, "mmol/L", "mg/dL") == []
