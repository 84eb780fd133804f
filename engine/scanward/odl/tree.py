"""A template as a tree. Both syntaxes parse to it, and two trees are equal when they say the same."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

Unit = Literal["px", "w", "h", "\\s", "\\t", "\\n"]
Kind = Literal["int", "float", "money", "text", "pattern", "date", "time"]
NUMBERS = ("int", "float", "money")
DateOrder = Literal["", "dmy", "mdy", "ymd"]
Role = Literal["", "subject", "date"]


@dataclass(frozen=True, slots=True)
class Length:
    r"""Pixels, a share of the page's width or height, or characters: `\s` is one wide, `\t` four, `\n` one line."""

    amount: float
    unit: Unit = "px"


@dataclass(frozen=True, slots=True)
class Zone:
    x0: Length
    y0: Length
    x1: Length
    y1: Length


@dataclass(frozen=True, slots=True)
class Constant:
    """Fixed text, such as a label or a unit. The empty text is the paper's `()`, which takes no print."""

    text: str


@dataclass(frozen=True, slots=True)
class Variable:
    """What a field may hold. `length` counts all digits, `precision` those after the decimal mark."""

    kind: Kind
    low: Decimal | None = None
    high: Decimal | None = None
    length: int | None = None
    precision: int | None = None
    decimal_mark: Literal["", ".", ","] = ""
    pattern: str = ""
    order: DateOrder = ""


@dataclass(frozen=True, slots=True)
class Skip:
    direction: Literal["h", "v"]
    length: Length


@dataclass(frozen=True, slots=True)
class Struct:
    items: tuple[Item, ...]


@dataclass(frozen=True, slots=True)
class Union:
    items: tuple[Item, ...]


@dataclass(frozen=True, slots=True)
class Reference:
    """The use of a named struct or union."""

    name: str


@dataclass(frozen=True, slots=True)
class FieldName:
    """A field in a formula, by its path or by an end of it that no other field shares."""

    path: str


@dataclass(frozen=True, slots=True)
class Operation:
    operator: str
    left: Expression
    right: Expression


Expression = int | Decimal | FieldName | Operation


@dataclass(frozen=True, slots=True)
class Formula:
    """With a name, a field computed from others; without, a rule that must hold across fields."""

    expression: Expression


Shape = Constant | Variable | Skip | Struct | Union | Reference | Formula


@dataclass(frozen=True, slots=True)
class Item:
    """A shape with all that can be said of it. Only named items add to a field's path.

    `zone` is a rough area to search. `at`, on a constant, is exactly where it stood on the sample page: a landmark,
    which zones follow. `agree`, on a union of labels, asks for a review where two of them lead to different values.
    A field's `role` says that it is the record's subject, such as the patient's number, or the record's date.
    """

    shape: Shape
    name: str = ""
    zone: Zone | None = None
    at: Zone | None = None
    repeated: bool = False
    optional: bool = False
    always_review: bool = False
    unit: str = ""
    loinc: str = ""
    ucum: str = ""
    comments: tuple[str, ...] = ()
    agree: bool = False
    role: Role = ""
    position: tuple[int, int] = field(default=(1, 1), compare=False)


NEXT_LINE = Item(Skip("v", Length(1, "\\n")))


@dataclass(frozen=True, slots=True)
class Template:
    """`root` is a named struct or union. With `page`, lengths refer to a sample page of that size in pixels."""

    root: Item
    definitions: tuple[Item, ...] = ()
    page: tuple[int, int] | None = None
    comments: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.root.name
