"""Ordinary ways to print a number, a date or a time are read whole; what could be two things is asked about."""

import random
from datetime import date, time, timedelta
from decimal import Decimal

import pytest
from PIL import ImageDraw, ImageFont

from drawing import drawn, pixels, typeset
from extracting import extract
from scanward import ocr
from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.fitting import digits_of, repaired
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.field_types.numbers import split_limit
from scanward.extraction.learning.inference import variable_for
from scanward.odl.parser import parse
from scanward.odl.tree import Variable
from scanward.page import Box, Glyph, Page, Word

SCRIPTS = ("0123456789", "０１２３４５６７８９", "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹", "०१२३४५६७८९")
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# The spelling, the months and the weekdays of each language.
LONG_DATES = (
    (
        "{weekday}, {month} {day}{th}, {year}",
        "January February March April May June July August September October November December",
        "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
    ),
    (
        "{weekday} the {day}{th} of {month} {year}",
        "Jan Feb Mar Apr May Jun Jul Aug Sept. Oct Nov Dec",
        "Mon Tues Wed Thurs Fri Sat Sun",
    ),
    (
        "{weekday} {day}{er} {month} {year}",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "lundi mar. mercredi jeudi vendredi samedi dimanche",
    ),
    (
        "{weekday}, den {day}. {month} {year}",
        "Jänner Februar März April Mai Juni Juli August September Oktober November Dezember",
        "Montag Di. Mittwoch Do. Freitag Samstag Sonntag",
    ),
    (
        "{weekday} {day} {month} {year}",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "maandag dinsdag wo donderdag vrijdag za zondag",
    ),
    (
        "{weekday}, {day} de {month} de {year}",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "lunes martes miércoles jueves viernes sábado domingo",
    ),
)


def read(body, printed, confusions=None):
    """The values after the label, with a question mark on each that is asked about."""
    template = parse(f'source struct form {{ "Laboratory"; {{ "Result"; {body} }}; }};')
    page = typeset(f"Laboratory\nResult: {printed}")
    found = extract([template], page, confusions={"form": confusions or Confusions()})
    return [value.value + "?" * (value.status != "ok") for value in found.values]


@pytest.mark.parametrize(
    ("kind", "printed", "value"),
    [
        ("int", "245 000", "245000"),
        ("int", "312’000", "312000"),
        ("int", "12,34,567", "1234567"),
        ("int", "1.2E+05", "120000"),
        ("int(1000, 50000)", "7 400", "7400"),
        ("int(50, 250)", "1   3   4", "134"),
        ("float(3, 1)", "3  6  .  5", "36.5"),
        ("float", "－4.1", "-4.1"),
        ("float", "4·5", "4.5"),
        ("float", "1½", "1.5"),
        ("float", "1 ½", "1.5"),
        ("float", "2 3/4", "2.75"),
        ("float", "½", "0.5"),
        ("float", "2.5e-3", "0.0025"),
        ("float", "2.5 x 10^-3", "0.0025"),
        ("float", "2,5×10⁻³", "0.0025"),
        ("float", "1.2 x 10^5", "120000"),
        ("money", "($35.50)", "-35.50"),
        ("money", "$(1,035.50)", "-1035.50"),
        ("money", "(35,50 €)", "-35.50"),
        ("money", "35.50-", "-35.50"),
        ("money", "Fr. 35.–", "35.00"),
        ("money", "1 234,56 €", "1234.56"),
        ("date", "4 de mayo de 2021", "2021-05-04"),
        ("date", "1º de mayo del 2021", "2021-05-01"),
        ("date", "le 1er mars 2020", "2020-03-01"),
        ("date", "Mar 3rd, 2019", "2019-03-03"),
        ("date", "2021-05-04 (Tue)", "2021-05-04"),
        ('date("dmy")', "0  4   0  5   2  0  2  1", "2021-05-04"),
        ('date("dmy")', "04 05 2021", "2021-05-04"),
        ("time", "9:05 p. m.", "21:05"),
        ("time", "9 pm", "21:00"),
        ("time", "9:05p", "21:05"),
        ("time", "9:05 de la noche", "21:05"),
        ("time", "12 midnight", "00:00"),
        ("time", "14.30 Uhr", "14:30"),
        ("time", "14 h 30 min", "14:30"),
        ("time", "0930 hrs", "09:30"),
        ("time", "下午3:05", "15:05"),
        (r'pattern("[A-Z]\d{3}")', "A   1   2   3", "A123"),
        ("text", "+++", "+++"),
        ("text", "十十", "++"),
        ("text", "+/-", "+/-"),
        ("text", "-", "-"),
        ("text", "(+)", "(+)"),
    ],
)
def test_an_ordinary_spelling_is_read_whole(kind, printed, value):
    assert read(f"{kind} x;", printed) == [value]


@pytest.mark.parametrize(
    ("kind", "printed", "proposal"),
    [
        ("int", "120 130", "120130"),
        ("int", "8   9   9", "899"),
        ("int(20, 300)", "72 120", "72"),
        ("int(0, 100)", "1   3   4", "1"),
        ("money", "1 100.00", "1100.00"),
        ("float", "1/2", "0.5"),
        ("float", "1⅓", "1.333"),
        ("float", "1½/2", "1.5"),
        ("float", "21/4", "2.25"),
        ("float(_, _, 30, 45)", "3   6   •   5", "36"),
        ("int", "0 7|2", "72"),
        ("text", "十", "+"),
        ("float", "7.2 x10^9", "7200000000"),
        ("float", "1.2 x 10^5/mL", "120000"),
        ("float", "7.2²", "7.2"),
        ("int", "72¹", "72"),
        ("date", "Monday 4 May 2021", "2021-05-04"),
    ],
)
def test_what_could_be_read_in_two_ways_is_asked_about(kind, printed, proposal):
    assert read(f"{kind} x;", printed) == [f"{proposal}?"]


@pytest.mark.parametrize(
    ("body", "printed", "values"),
    [
        ("int a; int b;", "72 120", ["72", "120"]),
        ("int a; int b optional;", "72 120", ["72", "120"]),
        ("int(60, _) a; int b optional;", "53 120", ["53?", "120"]),
        ("int a; int b optional;", "245 000", ["245000", ""]),
        ("int a; int b;", "245 000     150", ["245000", "150"]),
        ("int a; int b;", "7 400     52", ["7400?", "52?"]),
        ('int(100, 800) a; "/"; int b;', "2 343/401", ["343?", "401"]),
        ("int a; int b; int c;", "8   9   9", ["8", "9", "9"]),
        ("int[] a;", "120 130 140", ["120", "130", "140"]),
        ("int[] a;", "1 2 5", ["1", "2", "5"]),
        ('int a; "/"; int b;', "1  3  4  /  0  8  0", ["134?", "80?"]),
        ('float a; "/"; float b;', "1/2", ["1", "2"]),
        ('float a; "x10^9/L";', "7.2 x10^9/L", ["7.2"]),
        ('float a; "x 10^-3";', "2.5 x 10^-3", ["2.5"]),
        ("float a; text unit;", "7.2 x10^9/L", ["7.2", "x10^9/L"]),
        ("float a; text unit;", "1 1/2 tablets", ["1.5", "tablets"]),
        ('money a; "-"; money b;', "10.00-20.00", ["10.00", "20.00"]),
        ('"("; money a; ")";', "(35.50)", ["35.50"]),
        ('time a; "Uhr";', "14:30 Uhr", ["14:30"]),
    ],
)
def test_the_items_that_follow_decide_where_a_value_ends(body, printed, values):
    assert read(body, printed) == values


def test_a_number_stays_out_of_the_next_column():
    body = '"Day"; "Pulse"; vskip(\\n); { text day; int pulse; int systolic; }[] rows;'
    page = typeset("Day    Pulse Sys\nMon       72 120\nTue       68 115\nWed      101 140")
    found = extract([parse(f"source struct form {{ {body} }};")], page)
    numbers = [(value.value, value.status) for value in found.values if value.kind == "int"]
    assert numbers == [(number, "ok") for number in ("72", "120", "68", "115", "101", "140")]


@pytest.mark.parametrize(
    ("sign", "meaning"),
    [
        *((sign, ">=") for sign in (">=", "> =", "≥", "⩾", ">/=", "=>")),
        *((sign, "<=") for sign in ("<=", "=<", "≦")),
        *((sign, "<") for sign in ("<", "＜", "less than", "inf. à")),
        *((sign, ">") for sign in ("﹥", "größer als", "mayor de")),
    ],
)
def test_a_limit_is_never_the_number(sign, meaning):
    assert split_limit(f"{sign} 60") == (meaning, "60")
    assert read("int x;", f"{sign} 60") == read("float x;", f"{sign}60") == ["?"]


def test_a_limit_keeps_its_whole_sign():
    (value,) = extract([parse('source struct form { "Clearance"; int x; };')], typeset("Clearance =< 60")).values
    assert value.text == "=< 60"


def test_a_grade_is_found_under_its_heading():
    template = parse('source struct form { "Protein"; vskip(\\n); text protein; };')
    assert [value.value for value in extract([template], typeset("Protein\n+++\nSigned")).values] == ["+++"]


@pytest.mark.parametrize(("small", "value", "status"), [(True, "0.25", "review"), (False, "14", "ok")])
def test_a_fraction_sign_that_was_read_as_two_digits_is_seen_in_the_ink(small, value, status):
    image = drawn("Tablets" + " " * 12)
    pen = ImageDraw.Draw(image)
    if small:
        pen.text((198, 44), "1", "black", ImageFont.load_default(15))
        pen.text((211, 52), "4", "black", ImageFont.load_default(15))
        pen.line((203, 66, 214, 48), "black")
    else:
        pen.text((195, 40), "14", "black", ImageFont.load_default(26))
    words = Word("Tablets", Box(40, 46, 128, 67), 1.0, 0), Word("14", Box(197, 46, 225, 67), 1.0, 0)
    page, rereader = Page(*image.size, words, "ppocr"), ocr.Rereader(lambda: pixels(image), readers=[])
    (tablets,) = extract([parse('source struct card { "Tablets"; float n; };')], page, rereader).values
    assert (tablets.value, tablets.status) == (value, status)


def printed_number(dice):
    """A kind, a number, and one way to print it."""
    kind = dice.choice(["int", "float", "money"])
    places = {"int": 0, "float": dice.choice([1, 2, 4]), "money": 2}[kind]
    number = Decimal(dice.randrange(1, 10 ** dice.randint(1, 9))).scaleb(-places)
    group, mark = dice.choice(["_.", "_,", "'.", "’.", " ,", "\u2009,", "\u202f,", "\xa0.", ",.", ".,"])
    text = f"{number:,f}".translate({ord(","): group.strip("_"), ord("."): mark})
    if kind == "int" and text.count(group) == 1 and group in ".,":
        text = str(number)
    if kind == "float" and dice.random() < 0.3:
        power = dice.choice([-9, -5, -3, -1, 2, 4, 5])
        text += dice.choice([f"e{power:+}", f"E{power:+03}", f" x 10^{power}", f"×10{str(power).translate(RAISED)}"])
        number = number.scaleb(power)
    text = text.translate(str.maketrans(SCRIPTS[0], dice.choice(SCRIPTS)))
    if dice.random() < 0.5:
        return kind, number, text
    debts = ["({})", "(${})", "{}-", "-€{}"] if kind == "money" else []
    return kind, -number, dice.choice([*(f"{minus}{{}}" for minus in "-−–－﹣"), *debts]).format(text)


def test_a_number_in_any_spelling_is_read_back():
    dice = random.Random(1)
    for count in range(2000):
        kind, number, text = printed_number(dice)
        typed = interpret(Variable(kind), text)
        assert typed, text
        assert (Decimal(typed.value), typed.problem) == (number, ""), text
        if count < 150:
            (value,) = read(f"{kind} x;", text)
            assert Decimal(value.rstrip("?")) == number, text
            assert "?" not in value or len(text.split()) > 1, text


def test_any_jumble_of_signs_is_read_or_refused():
    dice = random.Random(5)
    pieces = [*"0123456789.,'·-+()$€<>=≥/^ex×½⅒²⁻₄|h:p٣－  ", "10", "000", "mai", "Mon", "pm", "de"]
    for _ in range(20_000):
        text = "".join(dice.choices(pieces, k=dice.randint(1, 7)))
        kind = dice.choice(["int", "float", "money", "date", "time"])
        if (typed := interpret(Variable(kind), text)) and typed.value:
            {"int": int, "date": date.fromisoformat, "time": time.fromisoformat}.get(kind, Decimal)(typed.value)
        assert typed is None or typed.value or typed.problem


def test_a_long_date_in_any_language_is_read_back():
    dice = random.Random(2)
    for count in range(1000):
        day = date(1930, 1, 1) + timedelta(dice.randrange(36500))
        spelling, months, weekdays = dice.choice(LONG_DATES)
        text = spelling.format(
            weekday=dice.choice(["", weekdays.split()[day.weekday()]]),
            day=day.day,
            th={1: "st", 2: "nd", 3: "rd"}.get(day.day % 10 if day.day // 10 != 1 else 0, "th"),
            er="er" * (day.day == 1),
            month=months.split()[day.month - 1],
            year=day.year,
        ).lstrip(", ")
        text = dice.choice([text, text.upper()])
        typed = interpret(Variable("date"), text)
        assert typed, text
        assert (typed.value, typed.problem) == (day.isoformat(), ""), text
        assert count >= 60 or read("date x;", text) == [day.isoformat()], text


def test_a_time_in_any_spelling_is_read_back():
    dice = random.Random(3)
    for _ in range(100):
        hour, minute = dice.randrange(24), dice.randrange(60)
        half = dice.choice([" {}m", "{}m", " {}.m.", " {}. m.", "\u202f{}.\xa0m.", " {}.m"]).format("ap"[hour // 12])
        twelve = f"{hour % 12 or 12}{dice.choice(':.')}{minute:02}{dice.choice([half, half.upper()])}"
        full = dice.choice(["{}:{:02}", "{}h{:02}", "{} h {:02}", "{}.{:02} Uhr", "{}u{:02}", "{:02}{:02} hrs"])
        text = dice.choice([twelve, full.format(hour, minute)])
        assert read("time x;", text) == [time(hour, minute).isoformat("minutes")], text


@pytest.mark.parametrize("seen", ["2.50", "41.50", "12/5", "3-5", "1:20", "7²"])
def test_a_separator_never_becomes_a_digit(seen):
    model = Confusions()
    model.learn(seen, "".join(character if character.isdecimal() else "2" for character in seen))
    glyphs = [Glyph(at, at + 1, 0.5, (("2", 0.4),)) for at in range(len(seen))]
    assert repaired(Variable("int"), seen, model, glyphs) is None


def test_a_repair_has_one_digit_for_each_digit_or_look_alike_at_most():
    dice, model = random.Random(4), Confusions()
    for wrong, right in (("1o", "100"), ("2.5", "225"), ("7,1", "71"), ("S5", "5"), ("4-", "41"), ("3l", "3e1")):
        model.learn(wrong, right)
    repairs = 0
    for _ in range(500):
        seen = "".join(dice.choices("123457oSl.,-", k=dice.randint(2, 5)))
        if fit := repaired(Variable(dice.choice(["int", "float"])), seen, model):
            repairs += 1
            rest = iter(fit.text)
            assert all(digit in rest for digit in digits_of(seen)), seen
            assert len(digits_of(fit.text)) <= sum(map(str.isalnum, seen)), seen
            assert "e" not in fit.text
    assert repairs > 50


def test_a_lesson_adds_no_digit_that_no_reading_shows():
    model = Confusions()
    for _ in range(3):
        model.learn("2.5", "225")
    template = parse('source struct form { "Dose"; float dose; };')
    (dose,) = extract([template], typeset("Dose 2.5", confidence=0.8), confusions={"form": model}).values
    assert dose.value == "2.5"


def test_a_choice_is_not_repaired_to_another_number():
    assert read('{ "Grade 1" | "Grade 2" } x;', "Grade 4") == ["?"]


@pytest.mark.parametrize(
    ("texts", "variable"),
    [
        (["245 000", "312’000", "980"], Variable("int")),
        (["1½", "2", "1"], Variable("float")),
        (["2.5e-3", "1.0e-2"], Variable("float")),
        (["1 234,5", "12,0"], Variable("float", precision=1)),
        (["($35.50)", "$120.00"], Variable("money")),
        (["9:05 p. m.", "11:30 a. m."], Variable("time")),
        (["12 h", "8 h"], Variable("text")),
        (["4 de mayo de 2021"], Variable("date")),
    ],
)
def test_a_learned_field_takes_the_spellings_of_its_examples(texts, variable):
    assert variable_for("result", texts) == variable
