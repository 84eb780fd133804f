"""The kinds of field, as the window words and pictures them."""

from typing import NamedTuple


class KindLook(NamedTuple):
    """How one kind of field is shown."""

    words: str
    icon: str


KINDS = {
    "int": KindLook("Whole number", "mdi6.numeric"),
    "float": KindLook("Decimal number", "mdi6.decimal"),
    "money": KindLook("Money", "mdi6.cash"),
    "text": KindLook("Text", "mdi6.format-text"),
    "choice": KindLook("One of a list", "mdi6.format-list-bulleted"),
    "pattern": KindLook("Code with a pattern", "mdi6.regex"),
    "date": KindLook("Date", "mdi6.calendar-outline"),
    "time": KindLook("Time", "mdi6.clock-outline"),
    "result": KindLook("Laboratory result", "mdi6.test-tube"),
    "flag": KindLook("Flag", "mdi6.flag-outline"),
    "range": KindLook("Reference range", "mdi6.arrow-expand-horizontal"),
    "unit": KindLook("Unit", "mdi6.ruler"),
    "marks": KindLook("Marked option", "mdi6.checkbox-marked-outline"),
    "formula": KindLook("Computed", "mdi6.function-variant"),
    "group": KindLook("Group", "mdi6.table"),
}
