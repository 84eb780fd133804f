"""What a template says of a table, in the form that reading it needs."""

from dataclasses import dataclass
from functools import cached_property

from scanward.extraction.field_types.kinds import kind_of
from scanward.odl.table_checks import is_column
from scanward.odl.tree import LABORATORY, Item, Shape, Struct


@dataclass(frozen=True)
class Schema:
    """A list of structs, seen as a table. A field is known by its index in `fields`."""

    table: Item

    @cached_property
    def items(self) -> tuple[Item, ...]:
        assert isinstance(self.table.shape, Struct)
        return tuple(filter(is_column, self.table.shape.items))

    @cached_property
    def fields(self) -> tuple[Item, ...]:
        return tuple(item for item in self.items if not item.spanning)

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(kind_of(item.shape) for item in self.fields)

    @cached_property
    def headings(self) -> tuple[tuple[str, ...], ...]:
        return tuple(item.headings for item in self.fields)

    @cached_property
    def named(self) -> tuple[int, ...]:
        """The others are passed over."""
        return tuple(at for at, item in enumerate(self.fields) if item.name)

    @cached_property
    def stub(self) -> int:
        """The field that names a row: the first."""
        return self.named[0]

    @cached_property
    def key(self) -> int:
        """The field whose cells tell one row from the next: a required one, and of a type if there is such."""
        return min(self.named[1:], key=lambda at: (self.fields[at].optional, self.kinds[at] == "text", at))

    @cached_property
    def section(self) -> Item | None:
        return next((item for item in self.items if item.spanning), None)

    @cached_property
    def is_laboratory(self) -> bool:
        """Such a table says what it is by its units and ranges, with or without headings."""
        return self.kinds[self.key] == "result" and len(set(self.kinds) & set(LABORATORY)) > 1

    @cached_property
    def value_shapes(self) -> tuple[Shape, ...]:
        """Those of the fields whose cells no heading is like, as it may be like a text, a unit or a flag."""
        return tuple(self.fields[at].shape for at in self.named if self.kinds[at] not in ("text", "unit", "flag"))

    def wants_heading(self, at: int, headed: bool) -> bool:
        """Whether, in a table with headings, only its heading can say that a column is this field's."""
        return headed and bool(self.headings[at]) and self.kinds[at] not in LABORATORY and at != self.stub

    def field_of(self, kind: str) -> int | None:
        return next((at for at in self.named if self.kinds[at] == kind), None)
