"""The type check: all that can be wrong with a template whose syntax is right."""

import math
from collections.abc import Mapping

import regex

from scanward.odl.formulas import COMPARISONS, print_expression
from scanward.odl.handwriting import check_handwriting
from scanward.odl.marks import check_marks, score_type
from scanward.odl.mistakes import mistake_in
from scanward.odl.record_checks import check_pages, check_roles
from scanward.odl.resolve import Placed, did_you_mean, fields_named, is_choice, is_field, resolved, walk
from scanward.odl.syntax.arguments import KINDS
from scanward.odl.syntax.grammar import NESTING_LIMIT, too_deep
from scanward.odl.table_checks import check_tables
from scanward.odl.tree import (
    LABORATORY,
    Expression,
    FieldName,
    Formula,
    Item,
    Marks,
    Operation,
    Reference,
    Struct,
    Template,
    Union,
    Variable,
)

ITEM_LIMIT = 5000
"""With every definition written out at each of its uses."""
_LONGEST_PATTERN = 1000
_MOST_REPEATS = 10_000
_MOST_DIGITS = 30
_WHOLE_LITERAL = "whole number"


def check(template: Template) -> None:
    """Raises `OdlError` at the first mistake."""
    definitions: dict[str, Item] = {}
    for definition in sorted((*template.definitions, template.root), key=lambda item: item.position):
        if definition.name in definitions:
            raise mistake_in(definition, f"{definition.name} is defined twice", "Give one of them another name.")
        definitions[definition.name] = definition
    if template.root.repeated:
        raise mistake_in(template.root, "the whole template cannot be a list", "Put the list inside it, with a name.")
    measured: dict[str, tuple[int, int]] = {}
    for name, definition in definitions.items():
        measured[name] = _measure(definition, definitions, measured, (name,), 0)
    placed = list(walk(resolved(template)))
    _check_paths(placed)
    _check_formulas(placed)
    check_pages(template, placed)
    check_roles(placed)
    check_tables(template, placed)
    check_marks(placed)
    check_handwriting(placed)


def _measure(
    item: Item,
    definitions: Mapping[str, Item],
    measured: dict[str, tuple[int, int]],
    enclosing: tuple[str, ...],
    depth: int,
) -> tuple[int, int]:
    """Checks an item by itself, and gives its size and height when written out, without writing it out."""
    if depth > NESTING_LIMIT:
        raise too_deep(item.position)
    _check_item(item)
    size, height = 1, 0
    if isinstance(item.shape, Reference):
        if (name := item.shape.name) not in definitions:
            known = [*KINDS, *(other for other in definitions if other not in enclosing)]
            raise mistake_in(item, f"{name} is not a type", did_you_mean(name, known, "The types are"))
        if name in enclosing:
            raise mistake_in(item, f"{name} contains itself", "For something that repeats, use a list: row[] rows;")
        if name not in measured:
            measured[name] = _measure(definitions[name], definitions, measured, (*enclosing, name), depth)
        size, height = measured[name]
    elif isinstance(item.shape, Struct | Union):
        for child in item.shape.items:
            child_size, child_height = _measure(child, definitions, measured, enclosing, depth + 1)
            size, height = size + child_size, max(height, child_height + 1)
    if depth + height > NESTING_LIMIT:
        raise too_deep(item.position)
    if size > ITEM_LIMIT:
        raise mistake_in(item, f"this holds more than {ITEM_LIMIT} items", "For something that repeats, use a list.")
    return size, height


def _check_item(item: Item) -> None:
    if any(zone and zone.is_empty for zone in (item.zone, item.at)):
        raise mistake_in(item, "this zone is empty", "Its lengths are <left, top, right, bottom>.")
    if isinstance(item.shape, Union) and not item.shape.items:
        raise mistake_in(item, "this union has no alternatives", 'List them: { "Male" | "Female" }')
    if isinstance(item.shape, Formula) and (item.repeated or item.zone or item.at):
        raise mistake_in(item, "a formula is not on the page", "It cannot be a list or have a zone.")
    if isinstance(item.shape, Formula) and not item.name and (item.optional or item.unit or item.loinc or item.ucum):
        raise mistake_in(item, "a rule has no options", "Write: check a >= b;")
    if item.agree and (item.name or not is_choice(item.shape)):
        hint = 'Write it like this: { { "Total" | "Amount due" } agree; money total; };'
        raise mistake_in(item, "agree belongs on a union of labels that has no name", hint)
    if isinstance(item.shape, Variable):
        _check_variable(item, item.shape)


def _check_variable(item: Item, variable: Variable) -> None:
    low, high, length, precision = variable.low, variable.high, variable.length, variable.precision
    if low is not None and high is not None and low > high:
        raise mistake_in(item, f"no number lies from {low:f} to {high:f}", "The lower bound comes first.")
    if variable.kind == "int" and any(bound is not None and bound != int(bound) for bound in (low, high)):
        raise mistake_in(item, "the bounds of an int are whole numbers", "For decimals, write float(_, _, low, high).")
    digits = [count for count in (precision, length) if count is not None]
    if length == 0 or digits != sorted(digits) or any(count > _MOST_DIGITS for count in digits):
        hint = "float(3, 1) has 3 digits, 1 of them after the mark. For a range, write float(_, _, low, high)."
        raise mistake_in(item, "no number has this length and precision", hint)
    if variable.kind == "pattern" and (problem := pattern_problem(variable.pattern)):
        raise mistake_in(item, problem, 'A pattern is a regular expression, such as "[A-Z]{2}\\d+".')


def pattern_problem(pattern: str) -> str:
    if not pattern:
        return "the pattern is empty"
    # Compiling unrolls counted repeats, and nested ones multiply.
    counts = [(group, max(int(count), 1)) for group, count in regex.findall(r"(\)?)\s*\{\s*([0-9]{1,12})", pattern)]
    repeats = math.prod(n for group, n in counts if group) * max((n for group, n in counts if not group), default=1)
    if len(pattern) > _LONGEST_PATTERN or repeats > _MOST_REPEATS:
        return "the pattern is too large"
    try:
        regex.compile(pattern)
    except regex.error as error:
        return f"the pattern is wrong: {error}"
    except Exception:  # The library's parser raises all sorts on rare input.
        return "the pattern cannot be understood"
    return ""


def _check_paths(placed: list[Placed]) -> None:
    taken: dict[str, Item] = {}
    unnamed_lists = {each.address: each.item for each in placed if each.item.repeated and not each.item.name}
    for each in filter(lambda each: is_field(each.item), placed):
        for end in range(len(each.address)):
            if (holder := unnamed_lists.get(each.address[:end])) is not None:
                raise mistake_in(holder, "a list of fields needs a name", "Write it like this: { ... }[] rows;")
        if (path := each.path.replace("[]", "")) in taken:
            hint = f"The first is on line {taken[path].position[0]}. Rename one, or name the groups that hold them."
            raise mistake_in(each.item, f"there are two fields named {path}", hint)
        taken[path] = each.item


def _check_formulas(placed: list[Placed]) -> None:
    # A computed field has no type until its formula is reached, so none can depend on itself.
    types = {each.path: _field_type(each.item) for each in placed if is_field(each.item)}
    for each in placed:
        if isinstance(each.item.shape, Formula):
            found = _type(each.item.shape.expression, each, types)
            if each.item.name:
                types[each.path] = "int" if found == _WHOLE_LITERAL else found
            elif found != "bool":
                raise mistake_in(each.item, "a rule must be a comparison", "Write check a >= b; or let name = a - b;")


def _field_type(item: Item) -> str:
    if isinstance(item.shape, Variable):
        kind = item.shape.kind
        if kind in ("pattern", *LABORATORY):
            return "text"
        return "float" if kind == "money" else kind
    if isinstance(item.shape, Marks):
        return score_type(item.shape)
    return "text" if is_choice(item.shape) else ""


def _type(expression: Expression, formula: Placed, types: Mapping[str, str]) -> str:
    if isinstance(expression, FieldName):
        return _type_of_field(expression.path, formula, types)
    if not isinstance(expression, Operation):
        return _WHOLE_LITERAL if isinstance(expression, int) else "float"
    left, right = _type(expression.left, formula, types), _type(expression.right, formula, types)
    sides = {left, right} - {_WHOLE_LITERAL} or {"int"}
    compares = expression.operator in COMPARISONS
    if sides in ({"int"}, {"float"}) or (compares and left == right and left in ("date", "time")):
        return "bool" if compares else sides.pop()
    if sides == {"int", "float"}:
        hint = "Both sides must be int, or both float; a field can be declared float even if it shows no decimals."
    else:
        hint = "Numbers can be worked with and compared; dates and times compared with their own kind."
        hint += ' Options count once they have scores: "Often" score 2.' * ("choice" in sides)
    raise mistake_in(
        formula.item, f"{print_expression(expression)} has {left} on the left and {right} on the right", hint
    )


def _type_of_field(name: str, formula: Placed, types: Mapping[str, str]) -> str:
    found = fields_named(name, formula.scope, types)
    if len(found) > 1:
        raise mistake_in(formula.item, f"{name} could be several fields", f"Write {' or '.join(found[:3])}.")
    if not found:
        if any(f".{path}".replace("[]", "").endswith(f".{name}") for path in types):
            raise mistake_in(formula.item, f"{name} is in a list", "Put the formula in the list's struct, by each row.")
        names = [path.replace("[]", "").rpartition(".")[2] for path in types]
        raise mistake_in(formula.item, f"there is no field named {name}", did_you_mean(name, names, "The fields are"))
    if not types[found[0]]:
        raise mistake_in(formula.item, f"{name} is used before it is worked out", "A let may use only earlier lets.")
    return types[found[0]]
