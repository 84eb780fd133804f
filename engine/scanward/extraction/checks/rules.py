"""Computed fields, and rules across fields."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, time
from decimal import Decimal

from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.odl.formulas import Number, evaluate, field_names, print_expression
from scanward.odl.marks import score_of
from scanward.odl.resolve import Placed, fields, fields_named, resolved, walk
from scanward.odl.tree import Formula, Marks, Template

# How the reasons given here start, and how one ends.
BROKEN_RULE, FROM_DOUBT, LACKS_A_VALUE = "breaks the rule", "computed from", ", which lacks a value"
MOST_DECIMALS = 6


def formulas_of(template: Template) -> list[Placed]:
    return [placed for placed in walk(resolved(template)) if isinstance(placed.item.shape, Formula)]


def marks_of(template: Template) -> dict[str, Marks]:
    return {each.path: each.item.shape for each in fields(template) if isinstance(each.item.shape, Marks)}


def with_rules(
    formulas: Sequence[Placed], values: Sequence[Value], marks: Mapping[str, Marks] | None = None
) -> tuple[Value, ...]:
    """The values with `let` fields computed anew. A rule that fails, or lacks a value, sends the others to review.

    The fields in `marks` count by their scores.
    """
    if not formulas:
        return tuple(values)
    computed = {placed.path for placed in formulas if placed.item.name}
    by_path = {value.field: value for value in values if unnumbered(value.field) not in computed}
    lets, checks = ([placed for placed in formulas if bool(placed.item.name) is named] for named in (True, False))
    by_row: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for path in by_path:
        by_row[_row_of(path)][path] = None
    for placed in (*lets, *checks, *lets):  # The second time, a computed field inherits the doubts that rules raised.
        for scope in _scopes(placed.scope, list(by_path)):
            # Only its own row and those round it, or a long list would take the square of its length.
            rows = dict.fromkeys(_row_of(scope[:end]) for end in range(len(scope) + 1))
            _apply(placed, scope, [path for row in rows for path in by_row[row]], by_path, marks or {})
            if placed.item.name:
                by_row[_row_of(scope)][_path_of(placed, scope)] = None
    return tuple(by_path.values())


def always_asked(value: Value) -> Value:
    reason = value.reason if value.status is Status.REVIEW else "this field is always reviewed"
    return replace(value, status=Status.REVIEW, reason=reason)


def number_of(value: Value, marks: Marks | None = None) -> Number | None:
    """What it counts as in a formula."""
    return _number(_scored(value, marks))


def _row_of(path: str) -> str:
    """`rows[2]` for `rows[2].result`; empty outside any list."""
    return path[: path.rfind("]") + 1]


def _path_of(placed: Placed, scope: str) -> str:
    return f"{scope}.{placed.item.name}" if scope else placed.item.name


def _scopes(scope: str, paths: list[str]) -> list[str]:
    """A formula in a list holds for each element."""
    if "[" not in scope:
        return [scope]
    heads = (".".join(path.split(".")[: scope.count(".") + 1]) for path in paths)
    return list(dict.fromkeys(head for head in heads if unnumbered(head) == scope))


def _apply(
    placed: Placed, scope: str, visible: list[str], by_path: dict[str, Value], marks: Mapping[str, Marks]
) -> None:
    assert isinstance(placed.item.shape, Formula)
    expression = placed.item.shape.expression
    used = {name: by_path[path] for name in field_names(expression) for path in fields_named(name, scope, visible)[:1]}
    used = {name: _scored(value, marks.get(unnumbered(value.field))) for name, value in used.items()}
    result = evaluate(expression, lambda name: _number(used[name]) if name in used else None)
    if placed.item.name:
        path = _path_of(placed, scope)
        if path not in by_path or by_path[path].status is Status.OK:
            by_path[path] = _computed(path, placed, result, list(used.values()))
    elif result is False or any(not value.value and value.status is Status.REVIEW for value in used.values()):
        reason = f"{BROKEN_RULE} {print_expression(expression)}{'' if result is False else LACKS_A_VALUE}"
        for value in used.values():
            if value.status is Status.OK:
                doubted = min(value.confidence, round(1 - 1 / max(len(used), 2), 4))
                own = by_path[value.field]
                by_path[value.field] = replace(own, status=Status.REVIEW, confidence=doubted, reason=reason)


def _scored(value: Value, marks: Marks | None) -> Value:
    if marks is None:
        return value
    score = score_of(marks, value.text)
    return replace(value, kind="int" if isinstance(score, int) else "float", value="" if score is None else str(score))


def _computed(path: str, placed: Placed, result: Number | bool | None, inputs: list[Value]) -> Value:
    if isinstance(result, Decimal):
        decimals = -int(result.as_tuple().exponent)
        kind, text = "float", f"{round(result, MOST_DECIMALS) if decimals > MOST_DECIMALS else result:f}"
    else:
        kind = "choice" if isinstance(result, bool) else "int"
        text = "" if result is None else str(result).lower()
    unsure = [value.field for value in inputs if value.status in (Status.REVIEW, Status.UNREADABLE)]
    if unsure and all(value.status is not Status.REVIEW for value in inputs):
        reason = f"{FROM_DOUBT} {unsure[0]}, which is unreadable"
        return Value(path, kind, "", "", "", Status.UNREADABLE, 0.0, reason, unit=placed.item.unit)
    reason = f"{FROM_DOUBT} {unsure[0]}, which is in doubt" if unsure else ""
    if result is None and all(value.value for value in inputs):
        reason = reason or "it cannot be computed"
    confidence = min((value.confidence for value in inputs), default=1.0)
    status = Status.REVIEW if reason else Status.OK
    return Value(path, kind, text, text, text, status, confidence, reason, unit=placed.item.unit)


def _number(value: Value) -> Number | None:
    try:
        if value.kind == "date":
            return date.fromisoformat(value.value).toordinal()
        if value.kind == "time":
            moment = time.fromisoformat(value.value)
            return 3600 * moment.hour + 60 * moment.minute + moment.second
        return int(value.value) if value.kind == "int" else Decimal(value.value)
    except (ValueError, ArithmeticError):
        return None
