"""A partial alignment of a template with a page: the paper's parsing state."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import Typed
from scanward.extraction.page_text import Row, Span
from scanward.extraction.registration.by_labels import Anchor
from scanward.odl.tree import Constant, Item
from scanward.page import Box

# How many states are kept, and how much dearer than the best they may be.
BEAM_WIDTH, BEAM_DEPTH = 10, 3.2
# Of a loose end's cost, when the next item begins just there.
MOST_REFUND = 1.5


class CellRole(Enum):
    """What a claim is to a table that was read by its columns.

    The table accounts for all the print in a WHOLE cell, but not for that beside a PART. A WRAPPED cell is followed by
    a claim for each LINE. A DITTO has the title that the row above has.
    """

    WHOLE = auto()
    PART = auto()
    WRAPPED = auto()
    LINE = auto()
    DITTO = auto()


@dataclass(frozen=True, slots=True)
class Claim:
    """What a constant or a variable took. With no `span` it was not found, and `place` is where it was sought.

    `excused` says that it need not be there: it is optional, or in an alternative that was not taken. `rival` is a
    value that stands near the empty place, and is not borrowed. `quality` is how surely a constant was
    seen. A `borrowed` value stands behind a label that may well be another field's. One that is `elsewhere` belongs
    on another page or to no known row, and says nothing of how well the template fits. `label` is the constant that a
    value was sought right after, with no skip or zone to say that it may stand further on.
    """

    item: Item
    path: str
    is_value: bool
    span: Span | None = None
    fit: Fit | None = None
    doubt: str = ""
    place: Box | None = None
    excused: bool = False
    rival: str = ""
    quality: float = 1.0
    borrowed: bool = False
    elsewhere: bool = False
    label: Span | None = None
    cell: CellRole | None = None

    @property
    def in_list(self) -> bool:
        return "[" in self.path

    @property
    def row_path(self) -> str:
        """What the claims of one row of a list have in common."""
        return self.path.partition("]")[0]

    @property
    def constant(self) -> str:
        """The text that the template gives for a label, a unit or a sign. Empty for a value."""
        return self.item.shape.text if isinstance(self.item.shape, Constant) else ""

    @property
    def typed(self) -> Typed | None:
        """None unless it took print that is of its field's kind."""
        return self.fit.typed if self.fit else None


class State(NamedTuple):
    """How far an alignment has come, and what it has taken.

    `values` and `labels` are masks of the print that is taken. `cursor` is the last thing found. While `bound`, the
    next value must stand right after it, or as far `across` or `down` as a skip says, in the `column` if there is one.
    `loose_end` is the part of the cost that is for the last value's ending amid other print. `anchor` moves the zones
    of the group. `doubt` is about the last label, and passes to its values. That label is `lost` if it was not found,
    and the values are `borrowing` if they may well be another field's. With a `start_row`, the first thing found must
    be on that row.
    """

    cost: float = 0.0
    claims: tuple[Claim, ...] = ()
    values: int = 0
    labels: int = 0
    cursor: Span | None = None
    bound: bool = False
    after_label: bool = False
    loose_end: float = 0.0
    across: float = 0.0
    down: float | None = None
    column: Box | None = None
    anchor: Anchor | None = None
    doubt: str = ""
    lost: bool = False
    borrowing: bool = False
    start_row: Row | None = None

    def taking(self, claim: Claim, span: Span, cost: float, loose_end: float = 0.0) -> "State":
        continues = self.cursor and touches(self.cursor, span) and (claim.fit is None or claim.fit.typed)
        refund = min(self.loose_end, MOST_REFUND) if continues else 0.0
        return State(
            self.cost + cost + loose_end - refund,
            (*self.claims, claim),
            self.values | span.mask if claim.is_value else self.values,
            self.labels if claim.is_value else self.labels | span.mask,
            span,
            bound=True,
            after_label=not claim.is_value,
            loose_end=loose_end,
            anchor=self.anchor,
            doubt=self.doubt,
            borrowing=self.borrowing,
        )

    def lacking(self, claim: Claim, cost: float) -> "State":
        return self._replace(cost=self.cost + cost, claims=(*self.claims, claim))


def round_the_list(claims: Sequence[Claim], path: str) -> tuple[Sequence[Claim], Sequence[Claim]]:
    """A passage's claims before the list with that path, and those after it."""
    prefix = f"{path}["
    first = next((at for at, claim in enumerate(claims) if claim.path.startswith(prefix)), len(claims))
    return claims[:first], [claim for claim in claims[first:] if not claim.path.startswith(prefix)]


def touches(first: Span, second: Span) -> bool:
    """Whether nothing but a space or a separator stands between them."""
    if first.row is not second.row or second.start < first.end:
        return False
    return not first.row.text[first.end : second.start].strip(" :;=|")


def cheapest(states: Iterable[State]) -> list[State]:
    """A loose end may yet be taken up, so it counts only between equals, such as a long code and its beginnings."""
    return sorted(states, key=lambda state: (round(state.cost - state.loose_end, 6), state.loose_end))[:BEAM_WIDTH]


def pruned(states: Iterable[State]) -> list[State]:
    ranked = cheapest(states)
    return [state for state in ranked if state.cost - state.loose_end < ranked[0].cost + BEAM_DEPTH]
