"""Holding what a person decided to the template's types and rules."""

import re
from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.checks.rules import with_rules
from scanward.extraction.field_types.kinds import Typed, choices, described, interpret
from scanward.extraction.sections import POOR_FIT, TWO_TEMPLATES
from scanward.extraction.values import Status, Value
from scanward.odl.fields import always_reviewed, unnumbered
from scanward.odl.resolve import fields
from scanward.odl.tree import Formula, Shape, Template

# How extraction starts two of its reasons.
BROKEN_RULE, FROM_DOUBT = "breaks the rule", "computed from"


class Checks:
    def __init__(self, template: Template | None) -> None:
        self._template = template
        self._shapes: dict[str, Shape] = {each.path: each.item.shape for each in fields(template)} if template else {}
        self._always = always_reviewed(template) if template else set()

    def is_computed(self, field: str) -> bool:
        return isinstance(self._shapes.get(unnumbered(field)), Formula)

    def choices(self, field: str) -> list[str]:
        return choices(shape) if (shape := self._shapes.get(unnumbered(field))) else []

    def typed(self, field: str, text: str) -> Typed | None:
        """None where the text is not of the field's kind. A field that is not known any more takes any text."""
        shape = self._shapes.get(unnumbered(field))
        return interpret(shape, text) if shape and text else Typed(text)

    def misfit(self, field: str) -> str:
        if self.is_computed(field):
            return "is not what the other fields give; correct those"
        return f"is not {described(self._shapes[unnumbered(field)])}"

    def with_rules(self, values: Sequence[Value]) -> tuple[Value, ...]:
        """Computed fields and rules anew. A value that was asked about only for a rule is trusted once that holds."""
        if self._template is None:
            return tuple(values)
        if any(value.reason.startswith((TWO_TEMPLATES, POOR_FIT)) for value in values):
            return with_rules(self._template, values)
        return with_rules(self._template, [self._without_rule(value) for value in values])

    def broken_rule(self, values: Sequence[Value], changed: Value) -> str:
        """The rule, if any, that `changed` would break among the page's values."""
        trial = replace(changed, status=Status.OK, reason="")
        ruled = self.with_rules([trial if value.field == changed.field else value for value in values])
        reason = next(value.reason for value in ruled if value.field == changed.field)
        return reason if reason.startswith(BROKEN_RULE) else ""

    def _without_rule(self, value: Value) -> Value:
        if value.reason.startswith(BROKEN_RULE) and unnumbered(value.field) not in self._always:
            return replace(value, status=Status.OK, reason="")
        return value


def is_remark(text: str) -> bool:
    """What machines print in place of a value: `---`, `***`, `n/a`."""
    return re.fullmatch(r"[^\w\s]+|n[/.]?a\.?", text, re.IGNORECASE) is not None
