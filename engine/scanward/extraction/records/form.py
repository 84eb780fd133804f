"""What a template says of a whole record: its pages, whose it is, its types and its rules."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.checks.rules import BROKEN_RULE, always_asked, formulas_of, marks_of, with_rules
from scanward.extraction.field_types.kinds import Typed, choices, described, interpret, kind_of
from scanward.extraction.handwriting.sums import rules_on, with_support
from scanward.extraction.sections import POOR_FIT, TWO_TEMPLATES
from scanward.extraction.values import DITTO, Status, Value
from scanward.odl.fields import always_reviewed, field_with_role, required_lists, unnumbered
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.resolve import fields
from scanward.odl.tree import Formula, Shape, Template


class Form:
    """A template, prepared for making and checking records. Without one, as after its deletion, anything goes."""

    def __init__(self, template: Template | None) -> None:
        self.template = template
        self.pages = template_pages(template) if template else ()
        self.subject = field_with_role(template, "subject") if template else ""
        self.date = field_with_role(template, "date") if template else ""
        self._shapes: dict[str, Shape] = {each.path: each.item.shape for each in fields(template)} if template else {}
        self._formulas = formulas_of(template) if template else []
        self.marks = marks_of(template) if template else {}
        self._always = always_reviewed(template) if template else set()
        self.handwritten = {each.path for each in fields(template) if each.item.handwritten} if template else set()
        self._sums = rules_on(self.handwritten, self._formulas, self._shapes)
        self._long_lists = {name for page in self.pages if page.overflow for name in required_lists(page.template)}

    @property
    def spans_pages(self) -> bool:
        return len(self.pages) > 1

    @property
    def opens_on_any_page(self) -> bool:
        return self.spans_pages and self.pages[0].optional

    def page(self, number: int) -> TemplatePage | None:
        return self.pages[number - 1] if 0 < number <= len(self.pages) else None

    def subject_in(self, values: Sequence[Value]) -> Value | None:
        return next((value for value in values if value.field == self.subject), None)

    def empty_values(self, page: TemplatePage, status: Status, reason: str) -> list[Value]:
        """What stands for a page that is missing: each of its fields, and one row of each list."""
        read = (each for each in fields(page.template) if not isinstance(each.item.shape, Formula))
        return [
            Value(path, kind_of(item.shape), "", "", "", status, 0.0, reason, unit=item.unit)
            for path, item in ((each.path.replace("[]", "[1]"), each.item) for each in read)
        ]

    def is_computed(self, field: str) -> bool:
        return isinstance(self.shape(field), Formula)

    def choices(self, field: str) -> list[str]:
        return choices(shape) if (shape := self.shape(field)) else []

    def shape(self, field: str) -> Shape | None:
        return self._shapes.get(unnumbered(field))

    def typed(self, field: str, text: str) -> Typed | None:
        """None where the text is not of the field's kind. A field that is not known any more takes any text."""
        shape = self.shape(field)
        return interpret(shape, text) if shape and text else Typed(text)

    def misfit(self, field: str) -> str:
        if self.is_computed(field):
            return "is not what the other fields give; correct those"
        return f"is not {described(self._shapes[unnumbered(field)])}"

    def with_rules(self, values: Sequence[Value]) -> tuple[Value, ...]:
        """Computed fields and rules anew. A value that was asked about only for a rule is trusted once that holds."""
        if self.template is None:
            return tuple(values)
        if not any(value.reason.startswith((TWO_TEMPLATES, POOR_FIT)) for value in values):
            values = [self._without_rule(value) for value in values]
        values = with_support(self._sums, values, self.marks, self.typed, self._always)
        ruled = with_rules(self._formulas, self._with_empty_lists_asked(_with_titles(values)), self.marks)
        return tuple(always_asked(value) if self._is_always_asked_result(value) else value for value in ruled)

    def broken_rule(self, values: Sequence[Value], changed: Value) -> str:
        """The rule, if any, that `changed` would break among the record's values."""
        trial = replace(changed, status=Status.OK, reason="")
        ruled = self.with_rules([trial if value.field == changed.field else value for value in values])
        reason = next((value.reason for value in ruled if value.field == changed.field), "")
        return reason if reason.startswith(BROKEN_RULE) else ""

    def _with_empty_lists_asked(self, values: Sequence[Value]) -> Sequence[Value]:
        """Each page can be sure that a long list has no rows on it, but some page should have had them."""
        empty = self._long_lists - {value.field.partition("[")[0] for value in values if value.text}
        return [
            replace(value, status=Status.REVIEW, confidence=0.0, reason="no page shows a row of this list")
            if value.status is Status.OK and value.field.partition("[")[0] in empty
            else value
            for value in values
        ]

    def _is_always_asked_result(self, value: Value) -> bool:
        return bool(self._always) and unnumbered(value.field) in self._always and self.is_computed(value.field)

    def _without_rule(self, value: Value) -> Value:
        if value.reason.startswith(BROKEN_RULE) and unnumbered(value.field) not in self._always:
            return replace(value, status=Status.OK, reason="")
        return value


def _with_titles(values: Sequence[Value]) -> Sequence[Value]:
    """A section's title goes to its later rows once it is trusted or decided, so that it is asked about only once."""
    if not any(value.reason == DITTO for value in values):
        return values
    titles: dict[str, Value] = {}
    filled = []
    for value in values:
        column = unnumbered(value.field)
        if value.reason != DITTO or value.status is not Status.OK:
            titles[column] = value
        elif (title := titles.get(column)) is None or not title.text:
            value = replace(value, reason="")
        elif title.status is not Status.REVIEW:
            value = replace(value, text=title.text, value=title.value)
        filled.append(value)
    return filled
