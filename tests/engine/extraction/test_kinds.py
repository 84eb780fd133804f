from datetime import date
from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types import kinds
from scanward.extraction.field_types.fitting import repaired
from scanward.extraction.field_types.kinds import interpret
from scanward.odl.tree import Variable
from scanward.page import Glyph

INT, FLOAT, MONEY, DATE, TIME = (Variable(kind) for kind in ("int", "float", "money", "date", "time"))
# Long enough for the time-out on any machine, and short enough that a test without one fails and does not hang.
SLOW_LENGTH = 40


@pytest.mark.parametrize(
    ("variable", "text", "value"),
    [
        (INT, "−11", "-11"),
        (INT, "1,250,000", "1250000"),
        (FLOAT, "1,25", "1.25"),
        (FLOAT, "0,250", "0.250"),
        (FLOAT, "1.250,5", "1250.5"),
        (Variable("float", decimal_mark=","), "1,250", "1.250"),
        (Variable("float", decimal_mark="."), "1,250", "1250"),
        (Variable("float", precision=3), "1,250", "1.250"),
        (MONEY, "RM1,008.20", "1008.20"),
        (MONEY, "-$.40", "-0.40"),
        (MONEY, "8,20 €", "8.20"),
        (DATE, "18-Nov-2010", "2010-11-18"),
        (DATE, "1er août 2019", "2019-08-01"),
        (DATE, "3 mrt 2021", "2021-03-03"),
        (DATE, "March 5, 2018", "2018-03-05"),
        (DATE, "2020-03-10", "2020-03-10"),
        (DATE, "11/27/2019", "2019-11-27"),
        (Variable("date", order="dmy"), "05.03.55", "1955-03-05"),
        (Variable("date", order="mdy"), "05/03/2018", "2018-05-03"),
        (TIME, "12:01:29 AM", "00:01:29"),
        (TIME, "2:49PM", "14:49"),
        (TIME, "14h30", "14:30"),
    ],
)
def test_spellings(variable, text, value):
    typed = interpret(variable, text)
    assert (typed.value, typed.problem) == (value, "")


@pytest.mark.parametrize(
    ("variable", "text", "problem"),
    [
        (FLOAT, "1,250", "could be"),
        (INT, "1,250", "could be"),
        (Variable("float", precision=3), "2473", "decimal point"),
        (FLOAT, "<0.5", "limit"),
        (DATE, "05/03/2018", "either way"),
        (DATE, "31/02/2018", "no such date"),
        (TIME, "25:10", "no such time"),
    ],
)
def test_doubts(variable, text, problem):
    assert problem in interpret(variable, text).problem


@pytest.mark.parametrize(
    ("variable", "text"), [(INT, "1.5"), (INT, "²"), (FLOAT, "1.2.3"), (MONEY, "SO.46"), (DATE, "5")]
)
def test_other_kinds(variable, text):
    assert interpret(variable, text) is None


def test_a_pattern_does_not_join_two_numbers():
    assert interpret(Variable("pattern", pattern=r"\d+"), "15312 35") is None


def test_a_pattern_that_backtracks_for_ever_is_stopped_and_not_tried_again(monkeypatch):
    monkeypatch.setattr(kinds, "_too_slow", set())
    # The second branch fits any run of letters, but is reached only once the first has tried every split.
    slow = Variable("pattern", pattern=r"(a|aa)+\1[bc]|a+")
    assert interpret(slow, "aaa").value == "aaa"
    assert interpret(slow, "a" * SLOW_LENGTH) is None
    assert interpret(slow, "aaa") is None


@given(st.decimals(-99999, 99999, places=2), st.sampled_from(".,"))
def test_a_printed_number_keeps_its_value(number, mark):
    assert Decimal(interpret(FLOAT, f"{number:f}".replace(".", mark)).value) == number


@given(
    st.dates(date(1900, 1, 1), date(2099, 12, 31)), st.sampled_from(["%d/%m/%Y", "%Y-%m-%d", "%d %b %Y", "%B %d, %Y"])
)
def test_a_printed_date_keeps_its_value(day, spelling):
    assert interpret(Variable("date", order="dmy"), day.strftime(spelling)).value == day.isoformat()


@given(st.text("0123456789oOlIS.", min_size=1, max_size=7))
@example("5o")
@example("53")
def test_a_repair_keeps_every_digit_that_was_read(seen):
    model = Confusions()
    model.learn("53", "63")
    model.learn("S1", "51")
    # The reader's second guess for every character is a 6, which would bring many numbers into the range.
    glyphs = [Glyph(at, at + 1, 0.5, (("6", 0.4),)) for at in range(len(seen))]
    if fit := repaired(Variable("int", Decimal(60), Decimal(100)), seen, model, glyphs):
        assert all(old == new for old, new in zip(seen, fit.text, strict=True) if old.isdigit())
