"""Independent evidence for handwritten numbers: a rule of the template, such as a sum, that holds exactly.

One misread number breaks a sum. Two may keep it, so it counts only if none of the other readings would.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

from scanward.extraction.checks.rules import number_of
from scanward.extraction.field_types.kinds import Typed
from scanward.extraction.handwriting.reasons import HANDWRITTEN, SUPPORTED, UNCLEAR, handwritten_and
from scanward.extraction.values import Status, Value
from scanward.odl.formulas import Number, evaluate, field_names, print_expression
from scanward.odl.resolve import Placed, fields_named
from scanward.odl.tree import NUMBERS, Expression, FieldName, Formula, Marks, Operation

_BREAKS = handwritten_and("it breaks the rule")
_SETTLED = (Status.OK, Status.CONFIRMED, Status.CORRECTED)
MOST_SPELT_OUT = 2000
"""Fields in a rule, once the computed ones are replaced by theirs."""

Typing = Callable[[str, str], Typed | None]
"""What a text means in the field of a path."""


@dataclass(frozen=True, slots=True)
class SumRule:
    """A comparison over the paths of fields that are read, and the `text` that its author wrote."""

    expression: Expression
    text: str

    @property
    def paths(self) -> tuple[str, ...]:
        return field_names(self.expression)

    @property
    def is_equation(self) -> bool:
        return isinstance(self.expression, Operation) and self.expression.operator == "="


def rules_on(handwritten: Collection[str], formulas: Sequence[Placed], paths: Collection[str]) -> list[SumRule]:
    """The rules outside lists that a handwritten field takes part in, itself or through a computed one."""
    computed: dict[str, tuple[Expression, int]] = {}

    def spelt_out(expression: Expression, scope: str) -> tuple[Expression, int]:
        if isinstance(expression, FieldName):
            path = next(iter(fields_named(expression.path, scope, paths)), expression.path)
            return computed.get(path, (FieldName(path), 1))
        if isinstance(expression, Operation):
            (left, some), (right, more) = spelt_out(expression.left, scope), spelt_out(expression.right, scope)
            return Operation(expression.operator, left, right), some + more
        return expression, 0

    rules = []
    for each in sorted(formulas, key=lambda each: not each.item.name) if handwritten else ():
        assert isinstance(each.item.shape, Formula)
        expression, size = spelt_out(each.item.shape.expression, each.scope)
        if "[" in each.scope or size > MOST_SPELT_OUT:
            continue
        if each.item.name:
            computed[each.path] = expression, size
        elif any(path in handwritten for path in field_names(expression)):
            rules.append(SumRule(expression, print_expression(each.item.shape.expression)))
    return rules


def with_support(
    rules: Sequence[SumRule],
    values: Sequence[Value],
    marks: Mapping[str, Marks],
    typing: Typing,
    always: Collection[str],
) -> Sequence[Value]:
    """Worked out anew from any earlier result. The fields in `always` may lend support, but get none."""
    if not rules:
        return values
    record = _Record({value.field: _as_read(value) for value in values}, marks, typing)
    broken = [rule for rule in rules if record.result(rule) is False]
    lacking = [rule for rule in rules if any(not value.value for value in record.unsettled(rule))]
    suspect = {path for rule in (*broken, *lacking) for path in rule.paths}
    judged = dict(record.values)
    for rule in rules:
        for value in record.unsettled(rule):
            if rule in broken and value.reason == HANDWRITTEN:
                judged[value.field] = record.breaking(rule, value)
        if suspect.isdisjoint(rule.paths) and record.is_borne_out(rule):
            clear = (each for each in record.unsettled(rule) if each.reason == HANDWRITTEN and each.field not in always)
            judged |= {each.field: replace(each, status=Status.OK, reason=f"{SUPPORTED} {rule.text}") for each in clear}
    return list(judged.values())


def _as_read(value: Value) -> Value:
    if value.reason.startswith((SUPPORTED, _BREAKS)):
        return replace(value, status=Status.REVIEW, reason=HANDWRITTEN)
    return value


class _Record:
    """A record's values as numbers, on which other readings can be tried."""

    def __init__(self, values: dict[str, Value], marks: Mapping[str, Marks], typing: Typing) -> None:
        self.values, self._marks, self._typing = values, marks, typing

    def result(self, rule: SumRule, instead: Mapping[str, Number] | None = None) -> Number | bool | None:
        return evaluate(rule.expression, lambda path: (instead or {}).get(path, self._number(path)))

    def unsettled(self, rule: SumRule) -> list[Value]:
        own = (self.values[path] for path in rule.paths if path in self.values)
        return [value for value in own if value.status not in _SETTLED]

    def is_borne_out(self, rule: SumRule) -> bool:
        unsettled = self.unsettled(rule)
        if not rule.is_equation or self.result(rule) is not True:
            return False
        if any(each.reason not in (HANDWRITTEN, UNCLEAR) or each.kind not in NUMBERS for each in unsettled):
            return False
        # One hand writes a number twice alike, and it is misread twice alike.
        if len({self._number(each.field) for each in unsettled}) < len(unsettled):
            return False
        return not any(self.result(rule, instead) for instead in self._other_readings(unsettled))

    def breaking(self, rule: SumRule, value: Value) -> Value:
        """Another reading that would keep the rule is named, but not proposed: the writer may have erred."""
        keeping = (text for text, number in self._others(value) if self.result(rule, {value.field: number}))
        hint = next((f"; “{text}” would keep it" for text in keeping), "")
        return replace(value, reason=f"{_BREAKS} {rule.text}{hint}")

    def _other_readings(self, values: Sequence[Value]) -> Iterator[dict[str, Number]]:
        others = {value.field: [number for _, number in self._others(value)] for value in values}
        for path, numbers in others.items():
            # A neighbour shows whether the rule depends on the last digit at all.
            own = self._number(path) or 0
            step = 1 if isinstance(own, int) else type(own)(1).scaleb(int(own.as_tuple().exponent))
            yield from ({path: number} for number in (*numbers, own - step, own + step))
        for first, second in combinations(others, 2):
            yield from ({first: a, second: b} for a, b in product(others[first], others[second]))

    def _others(self, value: Value) -> Iterator[tuple[str, Number]]:
        for text in value.candidates:
            typed = self._typing(value.field, text)
            if typed and (number := number_of(replace(value, value=typed.value))) is not None:
                yield text, number

    def _number(self, path: str) -> Number | None:
        return number_of(self.values[path], self._marks.get(path)) if path in self.values else None
