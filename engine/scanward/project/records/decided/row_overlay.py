"""Row edits laid over a section whose values have their decisions already.

An edit finds its rows by their ink, so it outlives reading again and edits of the template. Where the page no longer
bears it out, nothing is dropped: the rows that it touches are asked about.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.records.entries import IN_DOUBT
from scanward.extraction.records.form import Form
from scanward.extraction.values import DITTO, Status, Value
from scanward.page import Box
from scanward.project.records.cells import NO_SHAPE, CellPath, cell_path, table_shapes
from scanward.project.records.decided.anchoring import Anchoring, same_ink
from scanward.project.records.decided.overlay import DecidedSection, decided
from scanward.project.records.decided.row_edits import (
    CellPrint,
    RowEdit,
    RowPrint,
    around,
    is_made,
    print_of,
    row_edit_of,
)
from scanward.project.types import Decision

EDITED = "this row was edited, so its new cells have not been checked"
SAME_LINE = 0.6
"""The share of its height that a cell has in common with the ink that it lies on."""


class _Cell(NamedTuple):
    value: Value
    proposed: Value
    anchor: Anchoring


@dataclass(eq=False)
class _Row:
    """A table's row: its cells by column. `titles` are the spanning columns."""

    cells: dict[str, _Cell]
    titles: Container[str]

    @property
    def own(self) -> list[_Cell]:
        return [cell for name, cell in self.cells.items() if name not in self.titles]

    @cached_property
    def print(self) -> RowPrint:
        return print_of([cell.proposed for cell in self.own])


def with_rows_edited(
    section: DecidedSection, edits: Sequence[Decision], on_made_cells: Mapping[str, Decision], form: Form
) -> DecidedSection:
    """The section with its tables' rows as people have edited them. `edits` are oldest first."""
    if not edits:
        return section
    parts: list[_Cell | _Table] = []
    tables = {name: _Table(name, form, on_made_cells) for name in table_shapes(form)}
    for cell in map(_Cell, section.section.values, section.proposed, section.anchors):
        path = cell_path(cell.value.field)
        table = tables.get(path.table) if path else None
        if path is None or table is None:
            parts.append(cell)
            continue
        if not table.rows:
            parts.append(table)
        table.take(path, cell)
    parts += [table for table in tables.values() if not table.rows]
    for decision in edits:
        edit = row_edit_of(decision)
        if table := tables.get(edit.table) or _renamed(list(tables.values()), edit):
            table.apply(edit, decision)
    cells = [cell for part in parts for cell in (part.cells() if isinstance(part, _Table) else [part])]
    return DecidedSection(
        replace(section.section, values=tuple(cell.value for cell in cells)),
        tuple(cell.proposed for cell in cells),
        tuple(cell.anchor for cell in cells),
    )


class _Table:
    """The rows of one table on one page, while they are being edited."""

    def __init__(self, name: str, form: Form, on_made_cells: Mapping[str, Decision]) -> None:
        self._name, self._form, self._on_made_cells = name, form, on_made_cells
        self._shape = table_shapes(form).get(name, NO_SHAPE)
        self.rows: list[_Row] = []
        self._found: dict[int, _Row] = {}
        """The rows as the template found them, by their number."""

    def take(self, path: CellPath, cell: _Cell) -> None:
        if path.row not in self._found:
            self._found[path.row] = _Row({}, self._shape.titles)
            self.rows.append(self._found[path.row])
        self._found[path.row].cells[path.column] = cell

    def apply(self, edit: RowEdit, decision: Decision) -> None:
        replaced = self._rows_of(edit, decision)
        if other := _unknown_decision(replaced, edit):
            reason = f"the reviewers disagree: {decision.reviewer} edited this row, and {other.reviewer} kept it"
            for row in replaced:
                _doubt(row, reason)
            return
        at = min(map(self.rows.index, replaced)) if replaced else self._position(edit.box)
        for row in replaced:
            self.rows.remove(row)
        if edit.cells:
            self.rows.insert(at, self._new_row(edit, decision.place, replaced))
        for name in self._shape.titles:
            self._hand_on_titles(name, replaced, at)
            if edit.cells and edit.box:
                self._lift_title(name, at, edit.box)

    def cells(self) -> Iterator[_Cell]:
        """Numbered anew. A proposal keeps its number, by which decisions that have no ink find it."""
        for number, row in enumerate(self.rows, 1):
            is_in_place = self._found.get(number) is row
            for name, cell in row.cells.items():
                is_named = is_in_place and name not in row.titles
                yield cell if is_named else _named(cell, CellPath(self._name, number, name).field)

    def _hand_on_titles(self, column: str, replaced: Sequence[_Row], at: int) -> None:
        """A section's title outlives the row that held it. A stray line holds none."""
        heirs = (row for row in self.rows[at:] if row.print.text or _repeats(row, column))
        for row in (row for row in replaced if row.print.text and column in row.cells):
            heir = next(heirs, None)
            if heir and _repeats(heir, column) and not _repeats(row, column):
                heir.cells[column] = row.cells[column]

    def _lift_title(self, column: str, at: int, line: Box) -> None:
        """A row that is added between a title and the section's first row takes the title over."""
        row, below = self.rows[at], self.rows[at + 1 : at + 2]
        title = below[0].cells.get(column) if below else None
        if title and title.value.box and title.value.box.cy < line.y0 and _repeats(row, column):
            row.cells[column], below[0].cells[column] = title, row.cells[column]

    def _rows_of(self, edit: RowEdit, decision: Decision) -> list[_Row]:
        same = list(dict.fromkeys(filter(None, map(self._same_row, edit.replaced))))
        if same and len(same) == len(edit.replaced):
            return same
        # An empty row shows no ink, so deleting it says nothing of what is found there later.
        ink = [cell.box for cell in edit.cells.values() if cell.text and cell.box]
        ink = ink or [row.box for row in edit.replaced if row.text and row.box]
        for row in (row for row in self.rows if row not in same):
            boxes = [cell.proposed.box for cell in row.own if cell.proposed.seen and cell.proposed.box]
            if boxes and all(_lies_on(box, ink) for box in boxes):
                same.append(row)
            elif any(_touches(box, ink) for box in boxes):
                _doubt(row, f"the rows here have changed since {decision.reviewer} edited them")
        return same

    def _same_row(self, wanted: RowPrint) -> _Row | None:
        alike = [(row, row.print.box) for row in self.rows if row.print.text == wanted.text]
        if (place := wanted.box) is None:
            return next((row for row, box in alike if box is None), None)
        near = [(row, box) for row, box in alike if box and same_ink(box, place)]
        return min(near, key=lambda each: abs(each[1].cy - place.cy))[0] if near else None

    def _position(self, box: Box | None) -> int:
        """Among the rows over and under it, since another part of the table may stand beside those."""
        boxes = ((at, row.print.box) for at, row in enumerate(self.rows))
        in_line = [(at, other.cy <= box.cy) for at, other in boxes if box and other and other.x_overlap(box) > 0]
        above = [at for at, is_above in in_line if is_above]
        if above:
            return above[-1] + 1
        return in_line[0][0] if in_line else len(self.rows)

    def _new_row(self, edit: RowEdit, place: str, replaced: Sequence[_Row]) -> _Row:
        row = _Row({}, self._shape.titles)
        for name in self._shape.titles:
            repeat = Value(CellPath(self._name, 1, name).field, "text", "", "", "", Status.OK, 1.0, DITTO)
            anchor = Anchoring(f"{place} {name}", self._on_made_cells.get(f"{place} {name}"))
            row.cells[name] = _Cell(decided(repeat, anchor, self._form), repeat, anchor)
        stored = _under_present_names(edit.cells, list(self._shape.columns))
        for name in self._shape.columns:
            wanted = stored.get(name, CellPrint("", None))
            if name not in stored:  # The template has gained this column since.
                kept = next((each.cells[name] for each in replaced if name in each.cells), None)
            else:
                kept = None if wanted.place else self._as_found(name, wanted, replaced)
            row.cells[name] = kept or self._made(name, wanted._replace(place=wanted.place or f"{place} {name}"))
        return row

    def _as_found(self, column: str, wanted: CellPrint, replaced: Sequence[_Row]) -> _Cell | None:
        """A cell that the edit left alone keeps its checks and its decision."""
        rows = chain(replaced, self._found.values() if wanted.box else ())
        cells = (row.cells[column] for row in rows if column in row.cells)
        alike = (cell for cell in cells if cell.proposed.seen == wanted.text and not is_made(cell.anchor.place))
        if wanted.box is None:
            return next((cell for cell in alike if cell.proposed.box is None), None)
        return next((cell for cell in alike if same_ink(cell.proposed.box, wanted.box)), None)

    def _made(self, column: str, cell: CellPrint) -> _Cell:
        item = self._shape.columns[column]
        field, text = CellPath(self._name, 1, column).field, cell.text
        typed = self._form.typed(field, text)
        reason = (typed.problem or EDITED) if typed else f"“{text}” {self._form.misfit(field)}"
        facts = field, kind_of(item.shape), text, text, typed.value if typed else ""
        proposed = Value(*facts, Status.REVIEW, IN_DOUBT, reason, cell.box, unit=item.unit)
        anchor = Anchoring(cell.place, self._on_made_cells.get(cell.place))
        return _Cell(decided(proposed, anchor, self._form), proposed, anchor)


def _renamed(tables: Sequence[_Table], edit: RowEdit) -> _Table | None:
    """The table that now has the edit's ink, or the only one."""
    for table in tables:
        extent = around(row.print.box for row in table.rows)
        if len(tables) == 1 or (extent and edit.box and extent.shared_area(edit.box)):
            return table
    return None


def _under_present_names(cells: Mapping[str, CellPrint], columns: Sequence[str]) -> dict[str, CellPrint]:
    """If as many columns have gone as have come, they were renamed."""
    gone, come = [name for name in cells if name not in columns], [name for name in columns if name not in cells]
    renamed = dict(zip(gone, come, strict=True)) if len(gone) == len(come) else {}
    return {renamed.get(name, name): cell for name, cell in cells.items()}


def _repeats(row: _Row, column: str) -> bool:
    return column in row.cells and row.cells[column].value.reason == DITTO


def _named(cell: _Cell, field: str) -> _Cell:
    proposed = replace(cell.proposed, field=field) if is_made(cell.anchor.place) else cell.proposed
    return _Cell(replace(cell.value, field=field), proposed, cell.anchor)


def _unknown_decision(rows: Sequence[_Row], edit: RowEdit) -> Decision | None:
    """One that gives a value, and that the edit's author never saw, as after a merge. The edit would drop it."""
    kept = {(cell.text, cell.place) for cell in edit.cells.values()}
    for cell in (cell for row in rows for cell in row.own):
        decision, place = cell.anchor.decision, cell.anchor.place
        is_kept = (cell.proposed.seen, place if is_made(place) else "") in kept
        if decision and cell.value.text and not is_kept and decision.time not in edit.known:
            return decision
    return None


def _doubt(row: _Row, reason: str) -> None:
    for name, cell in row.cells.items():
        if name not in row.titles and cell.value.status is Status.OK:
            doubted = replace(cell.value, status=Status.REVIEW, reason=reason, confidence=IN_DOUBT)
            row.cells[name] = cell._replace(value=doubted)


def _lies_on(box: Box, ink: Sequence[Box]) -> bool:
    under = around(each for each in ink if each.x_overlap(box) > 0)
    return under is not None and under.y_overlap(box) >= SAME_LINE * box.height


def _touches(box: Box, ink: Sequence[Box]) -> bool:
    return any(
        each.x_overlap(box) > 0 and each.y_overlap(box) >= SAME_LINE * min(each.height, box.height) for each in ink
    )
