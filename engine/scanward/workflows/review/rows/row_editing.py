"""A person's word on a table's rows: add, delete, split, join, and move a column's edge. Each is one step to undo."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from scanward.errors import ScanwardError
from scanward.page import Box, Page, Word
from scanward.project import Change, PageKey, Project, Step
from scanward.project.records.cells import NO_SHAPE, CellPath, cell_path, table_shapes
from scanward.project.records.decided.row_edits import (
    CellPrint,
    RowEdit,
    around,
    is_made,
    new_place,
    print_of,
    row_text,
)
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.types import ROW
from scanward.workflows.review.rows.table_geometry import (
    RowBoxes,
    RowRun,
    by_widest_gaps,
    in_lines,
    level,
    line_at,
    run_round,
    words_in,
)

NewCells = dict[str, CellPrint]
"""What an edit makes of a row, by column."""
RowCells = dict[str, Standing]
"""A row as it stands, by column."""

EMPTY_ROW_HEIGHT = 0.25
"""A row with no ink gets a strip under the row before it, this share of a line high."""


class RowEditor:
    """The rows that one table of a record has on one page. They are named by their number in the record."""

    def __init__(self, project: Project, record: StoredRecord, table: str, key: PageKey) -> None:
        self._project, self._record, self._table, self._key = project, record, table, key
        shape = table_shapes(project.records.templates().form(record.template)).get(table, NO_SHAPE)
        self._columns = list(shape.columns)
        self._rows: dict[int, RowCells] = {}
        self._run_of: dict[int, RowRun | None] = {}
        standings = record.on_page(key)
        self._section = next((each.section.number for each in standings if each.shares_page), None)
        """Which form on the page this is, if there are several."""
        for standing in standings:
            path = cell_path(standing.value.field)
            if path and path.table == table and not standing.computed and path.column not in shape.titles:
                self._rows.setdefault(path.row, {})[path.column] = standing

    def has(self, path: CellPath) -> bool:
        return path.table == self._table and path.column in self._rows.get(path.row, ())

    def run_with(self, number: int) -> RowRun | None:
        """The rows that share their columns with this one. None if it has no place on the page."""
        if number in self._rows and number not in self._run_of:
            numbers = list(self._rows)
            run = run_round(*self._boxes, numbers.index(number))
            self._run_of |= {numbers[at]: run for at in run.rows} if run else {number: None}
        return self._run_of.get(number)

    def delete(self, number: int) -> Step:
        return self._record_step("Delete a row", [self.deletion(number)])

    def deletion(self, number: int) -> Change:
        return self._change([self._row(number)], {})

    def add_empty(self, after: int | None) -> Step:
        after = max(self._rows, default=None) if after is None else after
        above = _box(self._rows[after]) if after in self._rows else None
        cells = {name: CellPrint("", None, new_place()) for name in self._columns}
        if above and after is not None and (run := self.run_with(after)):
            line = min(cell.value.box.height for cell in self._rows[after].values() if cell.value.box)
            strip = Box(above.x0, above.y1, above.x1, above.y1 + max(EMPTY_ROW_HEIGHT * line, 1))
            cells = self._cut({}, run, strip)
        return self._record_step("Add a row", [self._change([], cells)])

    def add_line(self, x: float, y: float) -> Step:
        """The printed line at a point, without what belongs to rows beside it."""
        words = line_at(self._page, x, y)
        if run := self._run_near(Box(x, y, x, y)):
            beside = [other.box for other in self._runs if other.box.x_overlap(run.box) <= 0]
            words = [word for word in words if not any(word.box.x_overlap(other) > 0 for other in beside)]
        if not words:
            raise ScanwardError("No print was read on that line. Drag a box round it, and type its values.")
        return self._add(words, Box.around(word.box for word in words))

    def add_boxed(self, box: Box) -> Step:
        return self._add([word for word in self._page.words if box.contains(word.box.cx, word.box.cy)], box)

    def join(self, number: int) -> Step:
        """With the row after it."""
        upper, lower, run = self._row(number), self._rows.get(number + 1), self.run_with(number)
        if lower is None or run is None or list(self._rows).index(number + 1) not in run.rows:
            raise ScanwardError("There is no row straight under this one on the page.")
        cells = {}
        for name in self._columns:
            both = [row[name] for row in (upper, lower) if name in row]
            filled = [cell for cell in both if cell.value.text] or both[:1]
            text, box = " ".join(cell.value.text for cell in filled), around(cell.value.box for cell in filled)
            cells[name] = _kept(filled[0]) if len(filled) == 1 else CellPrint(text, box, new_place())
        return self._record_step("Join two rows", [self._change([upper, lower], cells)])

    def split(self, number: int) -> Step:
        """Before the first line that fills a column anew, other than the first column; or else before its last line."""
        row, run = self._row(number), self.run_with(number)
        words = self._words_of(row)
        column_of = {word: name for name, found in words.items() for word in found}
        lines = in_lines(column_of)
        if run is None or len(lines) <= 1:
            raise ScanwardError("This row is one line of print, so it cannot be split. Add a row instead.")
        filled = [{column_of[word] for word in line} - {run.columns[0]} for line in lines]
        anew = (at for at in range(1, len(lines)) if filled[at] & set[str]().union(*filled[:at]))
        at = next(anew, len(lines) - 1)
        halves = []
        for half in (lines[:at], lines[at:]):
            part = [word for line in half for word in line]
            share = {name: [word for word in found if word in part] for name, found in words.items()}
            whole = {name: _kept(row[name]) for name, found in words.items() if found and share[name] == found}
            halves.append(self._cut(share, run, Box.around(word.box for word in part)) | whole)
        halves[0] |= {name: _kept(cell) for name, cell in row.items() if cell.value.text and not words.get(name)}
        return self._record_step("Split a row", [self._change([row], halves[0]), self._change([], halves[1])])

    def move_edge(self, number: int, edge: int, x: float) -> Step:
        """In the run of the row `number`, every word on the wrong side of `x` crosses the edge."""
        run, changes = self.run_with(number), []
        if run is None:
            raise ScanwardError("This row has no place on the page.")
        for row in list(self._rows.values())[run.rows.start : run.rows.stop]:
            words = self._words_of(row)
            moved = _moved(words, run.columns, edge, x)
            changed = [name for name in moved if set(moved[name]) != set(words.get(name, ()))]
            if changed and (line := _box(row)):
                cut = self._cut(moved, run, line)
                cells = {name: _kept(row[name]) if name in row and name not in changed else cut[name] for name in cut}
                changes.append(self._change([row], cells))
        if not changes:
            raise ScanwardError("No word would change its column. Move the edge past the words that should.")
        return self._record_step("Move a column's edge", changes)

    def step_edge(self, number: int, column: str, step: int) -> Step:
        """Moves the column's right edge past one word of this row, to the left (-1) or the right (1)."""
        words, run = self._words_of(self._row(number)), self.run_with(number)
        if run is None or column not in run.columns[:-1]:
            raise ScanwardError("There is no column to the right of this one. Choose a cell to the left of the edge.")
        edge = run.columns.index(column)
        side = run.columns[edge + 1 :] if step > 0 else run.columns[: edge + 1]
        boxes = [word.box for name in side for word in words.get(name, ())]
        if not boxes:
            raise ScanwardError("This row has no word on that side of the edge.")
        x = min(box.x1 for box in boxes) if step > 0 else max(box.x0 for box in boxes)
        return self.move_edge(number, edge, x)

    @cached_property
    def _page(self) -> Page:
        return self._project.pages.page(self._key) or Page(0, 0)

    @cached_property
    def _words(self) -> list[Word]:
        return sorted(self._page.words, key=level)

    @cached_property
    def _boxes(self) -> tuple[list[RowBoxes], list[RowBoxes]]:
        """Of each row's cells, and of those with print."""
        rows = [{name: cell.proposed for name, cell in row.items()} for row in self._rows.values()]
        places: list[RowBoxes] = [{name: each.box for name, each in row.items() if each.box} for row in rows]
        return places, [{name: each.box for name, each in row.items() if each.box and each.seen} for row in rows]

    @cached_property
    def _runs(self) -> list[RowRun]:
        """Those that show where columns part."""
        runs = dict.fromkeys(run for number in self._rows if (run := self.run_with(number)))
        return [run for run in runs if len(run.columns) > 1 or len(self._columns) == 1]

    def _run_near(self, box: Box) -> RowRun | None:
        def distance(run: RowRun) -> float:
            return max(-run.box.x_overlap(box), 0) + max(-run.box.y_overlap(box), 0)

        return min(self._runs, key=distance, default=None)

    def _row(self, number: int) -> RowCells:
        if number not in self._rows:
            raise ScanwardError("That row is not on this page.")
        return self._rows[number]

    def _words_of(self, row: RowCells) -> dict[str, list[Word]]:
        values = {name: cell.proposed for name, cell in row.items()}
        return {name: self._words_read(each.box, each.seen) for name, each in values.items() if each.box and each.seen}

    def _words_read(self, box: Box, seen: str) -> list[Word]:
        """The box round a cell's lines may hold other lines too, such as the name of a method."""
        lines = in_lines(words_in(self._words, box))
        own = [line for line in lines if 2 * sum(word.text in seen for word in line) > len(line)]
        return [word for line in own or lines for word in line]

    def _add(self, words: Sequence[Word], line: Box) -> Step:
        """It takes the place of an empty row that asks about the same line."""
        on_line = [row for row in self._rows.values() if (box := _box(row)) and box.shared_area(line)]
        if any(word in words for row in on_line for found in self._words_of(row).values() for word in found):
            raise ScanwardError("That print is in a row already. Split that row, or delete it first.")
        empty = [row for row in on_line if not any(cell.value.text for cell in row.values())]
        asking = [row for row in empty if (box := _box(row)) and box.y0 <= line.cy <= box.y1]
        run = self._run_near(line) or by_widest_gaps(words or [Word("", line)], self._columns)
        by_column: dict[str, list[Word]] = {}
        for word in words:
            by_column.setdefault(run.column_at(word.box.cx), []).append(word)
        return self._record_step("Add a row", [self._change(asking, self._cut(by_column, run, line))])

    def _cut(self, words: Mapping[str, Sequence[Word]], run: RowRun, line: Box) -> NewCells:
        """New cells of these words. An empty one gets its place on the line."""
        cells = {}
        for name in self._columns:
            found = [word for each in in_lines(words.get(name, ())) for word in each]
            place = run.place_of(name, line) if name in run.columns else None
            box = around(word.box for word in found) or place
            cells[name] = CellPrint(" ".join(word.text for word in found), box, new_place())
        return cells

    def _change(self, replaced: Sequence[RowCells], cells: NewCells) -> Change:
        standings = [cell for row in replaced for cell in row.values()]
        if withheld := next((cell for cell in standings if cell.withheld), None):
            raise ScanwardError(f"This row cannot be edited while {withheld.value.reason}.")
        if cells and any(name not in self._columns for row in replaced for name in row):
            raise ScanwardError("The rows of this table hold lists of their own, so they can only be deleted.")
        prints = tuple(print_of([cell.proposed for cell in row.values()]) for row in replaced)
        known = tuple(cell.anchor.decision.time for cell in standings if cell.anchor.decision)
        edit = RowEdit(self._table, prints, cells, known)
        data = edit.as_data()
        if self._section is not None:
            data["section"] = self._section
        before = "\n".join(row_text(cell.value.text for cell in row.values()) for row in replaced) if replaced else None
        after = row_text(cell.text for cell in cells.values()) if cells else None
        stored = self._project.records.templates().usable.get(self._record.template)
        return Change(ROW, self._key, new_place(), before, after, edit.box, data, stored.name if stored else "")

    def _record_step(self, label: str, changes: Sequence[Change]) -> Step:
        if not self._columns and any(change.after is not None for change in changes):
            raise ScanwardError("The template no longer has this table.")
        if self._project.records.get(self._record.id) != self._record:
            raise ScanwardError("This table has changed since it was shown. Please look at it again.")
        return self._project.decisions.record(label, changes)


def _box(row: RowCells) -> Box | None:
    return around(cell.proposed.box or cell.proposed.mark for cell in row.values())


def _kept(cell: Standing) -> CellPrint:
    place = cell.anchor.place
    return CellPrint(cell.proposed.seen, cell.proposed.box, place if is_made(place) else "")


def _moved(words: Mapping[str, Sequence[Word]], columns: Sequence[str], edge: int, x: float) -> dict[str, list[Word]]:
    moved: dict[str, list[Word]] = {name: [] for name in columns}
    for at, name in enumerate(columns):
        for word in words.get(name, ()):
            now = min(at, edge) if word.box.cx < x else max(at, edge + 1)
            moved[columns[now]].append(word)
    return moved
