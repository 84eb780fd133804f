import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanward.correction.confusions import Confusions, replacements
from scanward.errors import ScanwardError
from scanward.extraction.field_types.fitting import EDIT_COST, repaired
from scanward.odl.tree import Variable
from scanward.page import Box, Glyph, Word

TEXTS = st.text("015oS.", max_size=5)


@pytest.mark.parametrize(
    ("seen", "right", "found"),
    [
        ("15o", "150", [("o", "0")]),
        ("2473", "2.473", [("2", "2.")]),
        ("rnl", "ml", [("rn", "m")]),
        ("Male", "1234", []),
    ],
)
def test_replacements(seen, right, found):
    assert replacements(seen, right) == found


def test_a_decision_outweighs_what_readers_suggest():
    model = Confusions()
    model.seed([Word("S", Box(0, 0, 9, 9), glyphs=(Glyph(0, 9, 0.6, (("8", 0.4),)),))] * 500)
    assert [each.right for each in model.strategy("S")] == ["8"]
    model.learn("S1", "51")
    assert [each.right for each in model.strategy("S")] == ["5", "8"]
    assert model.distribution("S") == pytest.approx({"5": 10 / 13, "8": 1.2 / 13, "S": 1.8 / 13})


def test_what_readers_suggest_is_normalised_over_all_occurrences():
    model, box = Confusions(), Box(0, 0, 9, 9)
    model.seed([Word("S", box, glyphs=(Glyph(0, 9, 0.6, (("8", 0.4),)),))])
    model.seed([Word("S", box, glyphs=(Glyph(0, 9, 1.0),))] * 9)
    assert model.distribution("S") == pytest.approx({"S": 0.96, "8": 0.04})


def test_a_repair_costs_what_the_text_is_expected_to_need_after_it():
    model, whole = Confusions(), Variable("int")
    untaught = repaired(whole, "15o", model)
    model.learn("7o", "70")
    gain = model.distribution("o")["0"] - 0.5
    assert repaired(whole, "15o", model).cost == pytest.approx(untaught.cost - EDIT_COST * gain)
    model.reject("7o", "70")
    model.reject("8o", "80")
    assert repaired(whole, "15o", model) is None


@given(st.lists(st.tuples(TEXTS, TEXTS), max_size=5), TEXTS, TEXTS)
def test_taking_a_decision_back_restores_the_model_exactly(earlier, seen, right):
    model = Confusions()
    for pair in earlier:
        model.learn(*pair)
    before = model.to_json()
    model.learn(seen, right)
    model.reject(right, seen)
    assert Confusions.from_json(model.to_json()) == model
    model.unlearn(seen, right)
    model.unreject(right, seen)
    assert model.to_json() == before


@pytest.mark.parametrize("stored", ["", "[]", '{"format": 1}', '{"format": 99}'])
def test_a_damaged_or_newer_model_is_refused(stored):
    with pytest.raises(ScanwardError):
        Confusions.from_json(stored)
