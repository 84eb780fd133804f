import random
from contextlib import suppress
from dataclasses import replace
from itertools import count

from hypothesis import given
from hypothesis import strategies as st

from scanward.errors import OdlError
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.syntax.lexing import pieces, plain_code, read_pattern, read_string, write_pattern, write_string
from scanward.odl.tree import (
    Constant,
    FieldName,
    Formula,
    Item,
    Length,
    Operation,
    Skip,
    Struct,
    Template,
    Union,
    Variable,
    Zone,
)

CANONICAL = r"""# Made for the ward's printer.
page 2213 x 1572;

union `date` {
    "today";
    "yesterday";
};

source struct ecg {
    {
        "HR" at <74, 152, 120, 178>;
        int(30, 250) heart_rate unit "bpm" loinc "8867-4" ucum "/min";
        "bpm" optional;
    } in <60, 140, 480, 185>;
    { "QT/QTc"; int qt; "/"; int qtc review; "ms"; } in <0.02w, 0.17h, 0.2w, 0.21h>;
    {
        # The usual one first.
        "Male" |
        "Female"
    } sex optional;
    { { "Total" | "Due" } agree optional; money total; };
    { { "A"; money(0, _) a; } | { "B"; hskip(2\t); float(3, 1) b; } | () };
    { "Diagnosis:"; vskip(\n); text[] diagnosis; } review;
    { text test; float(_, 2, -0.5, 500) result decimal ","; }[] rows;
    pattern("\d+\"fps") `frame rate`;
    date("dmy") taken;
    `date` day;
    let spread = (qtc - qt) * 2 - (qt - -1) unit "ms";
    check qtc >= qt;
};
"""

awkward = st.text(st.sampled_from('\\"“”#`nu0 \n\r\u2028\u00a0é') | st.characters(codec="utf-8"), max_size=6)
lengths = st.builds(
    Length, st.integers(-999, 999).map(lambda n: n / 8), st.sampled_from(["px", "w", "h", "\\s", "\\n"])
)
zones = st.builds(lambda x, y: Zone(x, y, replace(x, amount=x.amount + 1), replace(y, amount=200)), lengths, lengths)
bounds = st.none() | st.decimals(0, 99, places=2)
comments = st.lists(st.sampled_from(["", "note", '  "a" // }', "# x"]), max_size=2).map(tuple)
names = st.sampled_from(["", "", "a", "review", "optional", "list", "as", "agree", "unit", "in", "let", "é x", "2"])
leaves = st.one_of(
    st.builds(Constant, awkward),
    st.builds(Skip, st.sampled_from("hv"), lengths),
    st.builds(Variable, st.sampled_from(["int", "text", "date", "time"])),
    st.builds(Variable, st.just("money"), high=bounds, decimal_mark=st.sampled_from(["", ",", "."])),
    st.builds(Variable, st.just("float"), low=bounds, precision=st.none() | st.integers(0, 3)),
)


def items_of(shapes):
    flags = {"repeated": st.booleans(), "optional": st.booleans(), "always_review": st.booleans()}
    return st.builds(
        Item, shapes, names, st.none() | zones, st.none() | zones, unit=awkward, comments=comments, **flags
    )


def groups_of(items):
    members = st.lists(items, min_size=1, max_size=3).map(tuple)
    return st.builds(Struct, members) | st.builds(Union, members)


def sound(group, taken, numbers):
    """The group with unique names, and names wherever the check wants them."""
    members = []
    for item in group.items:
        needed = item.repeated or item.always_review
        name = f"n{next(numbers)}" if item.name in taken or (needed and not item.name) else item.name
        taken |= {name} - {""}
        shape = sound(item.shape, taken, numbers) if isinstance(item.shape, Struct | Union) else item.shape
        members.append(replace(item, name=name, shape=shape))
    return type(group)(tuple(members))


def test_canonical_text_is_printed_as_it_stands():
    assert print_template(parse(CANONICAL)) == CANONICAL


@given(
    groups_of(st.recursive(items_of(leaves), lambda inner: items_of(groups_of(inner)), max_leaves=6)),
    st.sampled_from([None, (10, 20)]),
    comments,
    comments,
)
def test_any_tree_survives_printing(group, page, header, about_root):
    template = Template(Item(sound(group, set(), count()), "t", comments=about_root), (), page, header)
    assert parse(print_template(template)) == template


@given(
    st.recursive(
        st.just(FieldName("a")) | st.integers(-9, 9),
        lambda inner: st.builds(Operation, st.sampled_from("+-*/%"), inner, inner),
        max_leaves=8,
    )
)
def test_any_formula_survives_printing(expression):
    template = Template(Item(Struct((Item(Variable("int"), "a"), Item(Formula(expression), "b"))), "t"))
    assert parse(print_template(template)) == template


@given(awkward)
def test_any_string_survives_printing(text):
    assert read_string(plain_code(write_string(text))[0]) == text
    written = write_pattern(text)
    assert [piece.kind for piece in pieces(plain_code(written)[0])] == ["string"]
    assert write_pattern(read_pattern(written)) == written


@given(st.text(max_size=40))
def test_noise_raises_only_our_error(text):
    with suppress(OdlError):
        assert parse(f"{{ {text} }}").name


def test_damaged_templates_are_refused_or_survive_printing():
    chance = random.Random(1)
    tokens = [piece.text + "\n" * (piece.kind == "comment") for piece in pieces(CANONICAL) if piece.text.strip()]
    extra = ["as", "list", "review", "optional", "_", "-", "|", ",", "[]", "()", "(int)", "0", "#\n", "source", "."]
    accepted, hints = 0, []
    for _ in range(150):
        damaged = list(tokens)
        for _ in range(chance.randint(1, 2)):
            place = chance.randrange(len(damaged))
            damaged[place : place + chance.randint(0, 2)] = chance.sample(chance.choice([tokens, extra]), place % 2)
        try:
            template = parse(" ".join(damaged).replace("> =", ">="))
        except OdlError as error:
            hints.append(error.hint)
            continue
        accepted += 1
        assert parse(print_template(template)) == template
    assert accepted > 10
    assert all(hints)
