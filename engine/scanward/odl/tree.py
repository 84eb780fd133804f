"""A template as a tree. Both syntaxes parse to it, and two trees are equal when they say the same."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

Unit = Literal["px", "w", "h", "\\s", "\\t", "\\n"]
Kind = Literal["int", "float", "money", "text", "pattern", "date", "time", "result", "flag", "range", "unit"]
NUMBERS = ("int", "float", "money")
LABORATORY = ("result", "flag", "range", "unit")
DateOrder = Literal["", "dmy", "mdy", "ymd"]
Role = Literal["", "subject", "date"]
ROLE_WORDS: dict[Role, str] = {"subject": "subject", "date": "record_date"}
"""How each role is written."""
Flow = Literal["", "floating", "resumed"]
MarksKind = Literal["box", "one", "any"]
EVERY_PAGE = (0,)


@dataclass(frozen=True, slots=True)
class Length:
    r"""Pixels, a share of the page's width or height, or characters: `\s` is one wide, `\t` four, `\n` one line."""

    amount: float
    unit: Unit = "px"


@dataclass(frozen=True, slots=True)
class Zone:
    """A rectangle on the sample page: left, top, right and bottom."""

    x0: Length
    y0: Length
    x1: Length
    y1: Length

    @property
    def is_empty(self) -> bool:
        """As far as can be told without a page: sides in different units are not compared."""
        sides = (self.x0, self.x1), (self.y0, self.y1)
        return any(near.unit == far.unit and near.amount >= far.amount for near, far in sides)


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
class Option:
    """A box, bubble or word that may be marked, and where the sample has it. A formula counts its `score`."""

    name: str
    at: Zone | None = None
    score: int | Decimal | None = None


@dataclass(frozen=True, slots=True)
class Marks:
    """A question that is answered by marking `one` of its options, `any` of them, or a lone `box`.

    Options with no places are typed, and are found in the text by their ☐ and ☒.
    """

    kind: MarksKind
    options: tuple[Option, ...]


@dataclass(frozen=True, slots=True)
class CellRun:
    """Cells of a comb that share their walls. Before them lies a `gap` in pixels, where a `sign` may be printed."""

    count: int
    gap: float = 0.0
    sign: str = ""


@dataclass(frozen=True, slots=True)
class Skip:
    """A gap across (h) or down (v) between two items."""

    direction: Literal["h", "v"]
    length: Length


@dataclass(frozen=True, slots=True)
class Struct:
    """Items that follow one another."""

    items: tuple[Item, ...]


@dataclass(frozen=True, slots=True)
class Union:
    """Items of which one is printed."""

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
    """Arithmetic or a comparison in a formula."""

    operator: str
    left: Expression
    right: Expression


Expression = int | Decimal | FieldName | Operation


@dataclass(frozen=True, slots=True)
class Formula:
    """With a name, a field computed from others; without, a rule that must hold across fields."""

    expression: Expression


@dataclass(frozen=True, slots=True)
class PageBreak:
    """The start of a further page, whose sample may have a `size` of its own. Its item may be optional or repeated."""

    size: tuple[int, int] | None = None


Shape = Constant | Variable | Marks | Skip | Struct | Union | Reference | Formula | PageBreak


@dataclass(frozen=True, slots=True)
class Item:
    """A shape with all that can be said of it. Only named items add to a field's path.

    `zone` is a rough area to search. `at`, on a constant, is exactly where it stood on the sample page: a landmark,
    which zones follow. On a field, it is the value's place on the sample picture.
    `agree`, on a union of labels, asks for a review where two of them lead to different values.
    A field's `role` says that it is the record's subject, such as the patient's number, or the record's date.
    A list that `continues` may go on over the page. `on_pages` are the numbers of the pages that print an item, or
    EVERY_PAGE. `flow` is never written: `pages.template_pages` sets it on what a long list pushes from page to page
    (floating), and on a list that may go on from the page before (resumed).

    A list that is a `table` is read by its columns. A column has one of its `headings` over it; a `spanning` one takes
    the titles between the rows. A line that begins with one of the table's `exceptions` is no row, and one that begins
    with one of its `endings` opens remarks.

    The zone of a `handwritten` field is the space that it is written in, which a comb parts into `cells`.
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
    continues: bool = False
    on_pages: tuple[int, ...] = ()
    flow: Flow = ""
    table: bool = False
    headings: tuple[str, ...] = ()
    spanning: bool = False
    exceptions: tuple[str, ...] = ()
    endings: tuple[str, ...] = ()
    handwritten: bool = False
    cells: tuple[CellRun, ...] = ()
    position: tuple[int, int] = field(default=(1, 1), compare=False)


NEXT_LINE = Item(Skip("v", Length(1, "\\n")))


@dataclass(frozen=True, slots=True)
class Template:
    """What a form holds, and roughly where.

    `root` is a named struct or union. With `page`, lengths refer to a sample page of that size in pixels.
    `samples` are pictures of the form's written pages, in order: a file's name, a `data:` URL, or nothing.
    """

    root: Item
    definitions: tuple[Item, ...] = ()
    page: tuple[int, int] | None = None
    comments: tuple[str, ...] = ()
    samples: tuple[str, ...] = field(default=(), repr=False)

    @property
    def name(self) -> str:
        return self.root.name
