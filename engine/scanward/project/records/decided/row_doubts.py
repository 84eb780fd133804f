"""What a cell's row adds to a question: its name, and the other cells that one answer can settle."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from scanward.extraction.records.entries import Entry
from scanward.extraction.records.form import Form
from scanward.extraction.values import DECIDED, Status
from scanward.project.records.cells import NO_SHAPE, cell_path, table_shapes
from scanward.project.records.decided.row_edits import around, row_text
from scanward.project.records.decided.row_overlay import EDITED
from scanward.project.records.questions import WholeRow


class InRow(NamedTuple):
    """How a value stands in its row. One that `follows` is in doubt, but another cell's question stands for it."""

    name: str = ""
    follows: bool = False
    whole: WholeRow | None = None


NO_ROW = InRow()


def rows_of(entries: Sequence[Entry], places: Sequence[str], form: Form) -> list[InRow]:
    """One for each entry. `places` are theirs in the log."""
    shapes, found = table_shapes(form), [NO_ROW] * len(entries)
    rows: dict[tuple[str, int], list[int]] = {}
    for at, entry in enumerate(entries):
        path = cell_path(entry.value.field)
        if path and path.column not in shapes.get(path.table, NO_SHAPE).titles:
            rows.setdefault((path.table, path.row), []).append(at)
    for (_, number), members in rows.items():
        first = entries[members[0]].value.text
        plain = InRow(first if len(members) > 1 and any(map(str.isalpha, first)) else f"Row {number}")
        together = _asked_together(entries, members)
        for at in members:
            found[at] = plain._replace(follows=True) if at in together else plain
        if together:
            values = [entries[at].value for at in members]
            box = around(value.box for value in values if value.text) or around(value.box for value in values)
            others = tuple(places[at] for at in together[1:])
            found[together[0]] = plain._replace(whole=WholeRow(others, row_text(each.text for each in values), box))
    return found


def _asked_together(entries: Sequence[Entry], members: Sequence[int]) -> list[int]:
    """The cells that share the doubt of an edited row, or of one in which nothing is trusted. A repair stands alone."""
    values = {at: entries[at].value for at in members if entries[at].position is not None}
    asked = [at for at, value in values.items() if entries[at].asked and value.text == value.seen]
    if asked and len(members) > 1 and not any(value.text for value in values.values()):
        return asked
    if len(asked) <= 1:
        return []
    reasons = Counter(values[at].reason for at in asked)
    reason = EDITED if EDITED in reasons else reasons.most_common(1)[0][0]
    is_trusted = any(value.text and value.status not in (Status.REVIEW, *DECIDED) for value in values.values())
    if reasons[reason] <= 1 or (is_trusted and reason != EDITED):
        return []
    return sorted((at for at in asked if values[at].reason == reason), key=lambda at: not values[at].text)
