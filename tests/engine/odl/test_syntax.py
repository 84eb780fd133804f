from decimal import Decimal

import pytest

from scanward.errors import OdlError
from scanward.odl.formulas import evaluate, field_names
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import field_paths, fields_named, resolved
from scanward.odl.tree import Constant, Item, Length, Skip, Variable, Zone

SURFACE = r"""
union side_t{ "left"; "right"; };
struct pressure_t{
    "Cuff";
    hskip(\t) gap;
    int(60,260) high;
    "/";
    int() low;
};
source struct visit_t{
    pressure_t(<0.0w,0.1h,0.5w,1.0h>) cuff;
    vskip(\n)[] blank;
    side_t arm;
    float(3, 1) temperature;
};
"""
ABSTRACT = r"""
{
  { "Cuff", hskip \t as gap, high(int, 60, 260), "/", low(int), }(<0.0w,0.1h,0.5w,1.0h>) as cuff,
  vskip \n list as blank,
  { "left" | "right" } as arm,
  temperature(float, 3, 1)
} as visit_t
"""


def wrapped(body):
    return parse(f"source struct t {{\n{body}\n}};")


def items(body):
    return wrapped(body).root.shape.items


def test_both_syntaxes_say_the_same():
    assert resolved(parse(SURFACE)) == resolved(parse(ABSTRACT))
    assert field_paths(parse(SURFACE)) == ("cuff.high", "cuff.low", "arm", "temperature")


@pytest.mark.parametrize(
    ("written", "amount", "unit"),
    [
        ("12", 12, "px"),
        ("12px", 12, "px"),
        ("12 pixel", 12, "px"),
        ("0.25w", 0.25, "w"),
        (".5h", 0.5, "h"),
        (r"\s", 1, r"\s"),
        (r"2\t", 2, r"\t"),
        (r"3 * \n", 3, r"\n"),
        ("1w / 4 + 0.1w", 0.35, "w"),
        ("-(2 + 3) * 4", -20, "px"),
    ],
)
def test_lengths(written, amount, unit):
    across, down = items(f"hskip({written}); vskip {written};")
    assert (across.shape, down.shape) == (Skip("h", Length(amount, unit)), Skip("v", Length(amount, unit)))


def test_constants_and_folded_bounds():
    nothing, number, folded, ranged = items("(); 25.0; 2 * 75; int(-10 * 3, 200 / 3) x;")
    assert [nothing.shape, number.shape, folded.shape] == [Constant(""), Constant("25.0"), Constant("150")]
    assert ranged.shape == Variable("int", Decimal(-30), Decimal(66))


def test_options_come_in_any_order():
    zone = Zone(*map(Length, (1, 2, 3, 4)))
    expected = Item(Variable("float", decimal_mark=","), "k", zone, optional=True, always_review=True, unit="mmol/l")
    assert items('float k unit "mmol/l" in <1, 2, 3, 4> review decimal "," optional;') == (expected,)
    assert items('float(<1, 2, 3, 4>) k optional decimal "," review unit "mmol/l";') == (expected,)


@pytest.mark.parametrize(
    "name",
    [
        *("time", "date", "text", "unit", "page", "num", "str", "review", "in", "at", "check", "let", "source"),
        *("decimal", "hskip", "w", "größe", "心率", "नाड़ी", "`QT/QTc interval`", "`optional`", "`list`"),
    ],
)
def test_any_name_can_be_a_field(name):
    template = wrapped(f'int {name} unit "ms" review; check {name} > 0; {{ {{ "a" | "b" }} {name}; }} inner;')
    assert field_paths(template) == (name.strip("`"), "inner." + name.strip("`"))
    assert parse(print_template(template)) == template


def test_bindings():
    template = parse("{ x(int) list as xs, a(int), check(int), a - check as gap, a >= 0, note, int as n } as t")
    assert field_paths(template) == ("xs[].x", "a", "check", "gap", "note", "n")


def test_strings_and_patterns():
    label, pattern = items(r'"5\" \\ # no comment \u00e9"; pattern("\d+\"\\") size;')
    assert label.shape.text == '5" \\ # no comment é'
    assert pattern.shape.pattern == r'\d+"\\'


def test_text_from_a_word_processor():
    typed = "\ufeffpage 100 × 200;\r\nsource\u00a0struct t {\u200b “QRS – axis”; int(–180, 180) axis unit „°“;\r};"
    assert parse(typed) == parse('page 100 x 200; source struct t { "QRS – axis"; int(-180, 180) axis unit "°"; };')


def test_comments_stay_with_their_items():
    template = parse(
        """# about the template

        # about the root
        source struct t {
            // before a
            int a;  # beside a
            { "B";  # beside the label
              int b;
              # at the end
            };
            { "C"; int c; };  # beside the group
        };"""
    )
    a, b, c = template.root.shape.items
    assert (template.comments, template.root.comments) == (("about the template",), ("about the root",))
    assert a.comments == ("before a", "beside a")
    assert [item.comments for item in b.shape.items] == [("beside the label",), ("at the end",)]
    assert c.comments == ("beside the group",)
    assert parse(print_template(template)) == template


@pytest.mark.parametrize(
    ("body", "line", "column", "words"),
    [
        ("itn a;", 2, 1, "Did you mean int?"),
        ("string a;", 2, 1, "Did you mean text?"),
        ("a(flaot, 3, 1);", 2, 3, "Did you mean float?"),
        ("int a optinal;", 2, 7, "Did you mean optional?"),
        ("int heart rate;", 2, 11, "backquotes"),
        ("int heart-rate;", 2, 10, "backquotes"),
        ("int a agree;", 2, 1, "union of labels"),
        ("int a unit;", 2, 7, 'unit "bpm"'),
        ("int a\nint b;", 3, 1, "; missing"),
        ('"HR"\n"PR";', 3, 1, "; missing"),
        ('"HR" int a;', 2, 10, "; missing"),
        ('int a "bpm";', 2, 7, "; missing"),
        ('"HR; int a;', 2, 1, "never closed"),
        ("'HR';", 2, 1, "double quotes"),
        ("int a; text a;", 2, 8, "two fields named a"),
        ("int(9, 1) a;", 2, 1, "lower bound"),
        ("int(1.5, 2) a;", 2, 1, "whole"),
        ("int(1) a;", 2, 1, "int(low, high)"),
        ("float(60, 100) a;", 2, 1, "float(_, _, low, high)"),
        ('date("ddmm") a;', 2, 6, "dmy"),
        ('pattern("(") a;', 2, 1, "pattern is wrong"),
        ('pattern("((a{999}){999}){999}") a;', 2, 1, "too large"),
        ('text a decimal ",";', 2, 8, "only a number"),
        ("int a in <5, 5, 1, 9>;", 2, 1, "zone is empty"),
        ("int a in <5, 5, 9>;", 2, 18, "four lengths"),
        ("hskip(1w + 3px);", 2, 10, "units"),
        ("hskip(1 / 0);", 2, 9, "zero"),
        ('{ "a" | "b"; int c; };', 2, 7, "braces"),
        ("{ int a; }[];", 2, 1, "needs a name"),
        ("int pulse; check pulze > 1;", 2, 12, "Did you mean pulse?"),
        ("int a; float b; check a < b;", 2, 17, "int on the left and float on the right"),
        ("int a; check a < 1.5;", 2, 8, "both float"),
        ("date a; time b; check a < b;", 2, 17, "their own kind"),
        ("date a; date b; let c = a - b;", 2, 17, "their own kind"),
        ("text a; check a = 1;", 2, 9, "text on the left"),
        ("int a; check a + 1;", 2, 8, "comparison"),
        ("let a = a + 1;", 2, 1, "earlier"),
        ("int[] a; check a > 1;", 2, 10, "in a list"),
        ("{ int a; } x; { int a; } y; check a > 1;", 2, 29, "x.a or y.a"),
        ("t again;", 2, 1, "contains itself"),
    ],
)
def test_mistakes_have_a_place_and_a_hint(body, line, column, words):
    with pytest.raises(OdlError) as caught:
        wrapped(body)
    assert words in str(caught.value)
    assert (caught.value.line, caught.value.column) == (line, column)


DOUBLING = "struct d0 { int; };" + "".join(f"struct d{n + 1} {{ d{n}; d{n}; }};" for n in range(30))
CHAIN = "".join(f"struct d{n} {{ d{n + 1}; }};" for n in range(1500)) + "struct d1500 { int; };"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no source"),
        ("struct a { int x; };", "no source"),
        ("source struct a { { int x; };", "line 1, column 17: this { is never closed"),
        ("source struct a { }; source struct b { };", "only one source"),
        ("struct a { }; source struct a { };", "defined twice"),
        ("struct a { b; }; struct b { a; }; source struct t { };", "contains itself"),
        (DOUBLING + "source struct t { d30; };", "more than 5000"),
        (CHAIN + "source struct t { d0; };", "nested too deeply"),
        ("{" * 1500 + "}" * 1500, "nested too deeply"),
        ("{ a(int), a > " + "+".join("1" * 1500) + " }", "nested too deeply"),
        ("{ int" + " as a" * 1500 + " }", "nested too deeply"),
        ("{ a(int, 0, " + "9" * 5000 + ") }", "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_whole_templates_that_are_refused(text, words):
    with pytest.raises(OdlError, match=r"^form\.odl: line") as caught:
        parse(text, "form.odl")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("n + 2 * 3", 13),
        ("(n + 2) * 3", 27),
        ("n - 2 - 1", 4),
        ("-n / 2", -3),
        ("-n % 2", -1),
        ("price * 2 + weight", Decimal("5.30")),
        ("price / 0", None),
        ("absent + 1", None),
        ("n ≥ 7", True),
        ("price == 2.5", True),
    ],
)
def test_formulas(formula, result):
    expression = items(f"int n; int absent; money price; float weight; let x = {formula};")[-1].shape.expression
    values = {"n": 7, "absent": None, "price": Decimal("2.50"), "weight": Decimal("0.3")}
    assert evaluate(expression, values.get) == result


def test_field_names_come_once_and_in_order():
    rule = items("int a; { int c; } b; check b.c + a > a * 2;")[-1]
    assert field_names(rule.shape.expression) == ("b.c", "a")


def test_a_formula_sees_its_own_row_first():
    wrapped("int low; int high; { int low; check low < high; }[] rows;")
    paths = ["low", "high", "rows[1].low", "rows[2].low"]
    assert fields_named("low", "rows[2]", paths) == ["rows[2].low"]
    assert fields_named("high", "rows[2]", paths) == ["high"]
