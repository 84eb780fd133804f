"""Putting a table's rows together: wrapped cells are joined, titles kept, and what is left over is asked about."""

from collections.abc import Sequence
from itertools import pairwise

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.page_marks import says_continued
from scanward.extraction.tables.cells import PlacedLine
from scanward.extraction.tables.columns import FAR, Column
from scanward.extraction.tables.contents import LIKELY, likeness
from scanward.extraction.tables.lines import Tokens, box_of, text_of
from scanward.extraction.tables.rows import Classifier, Role, TableRow, least_step
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import CLOSER, LINE_STEP, Sequel, is_unfinished, sequel

WIDER = 1.2
"""A gap between lines that is this much wider than another parts two rows."""
RECURRING = 0.4
"""Where this share of the rows have a line under their name, those lines are notes."""
LONGEST_TITLE = 9
NEXT_TO = 2.2
"""In steps between rows: a line that is no further below the table may have been meant as a row of it."""


class Assembler:
    """Makes the rows of one table from its lines."""

    def __init__(self, schema: Schema, columns: dict[int, list[Column]], classifier: Classifier) -> None:
        self._schema, self._columns, self._classifier = schema, columns, classifier
        self._pitch = 0.0
        self._unclear: list[tuple[TableRow, Tokens]] = []
        stubs = columns[schema.stub]
        self._widest = max(column.extent[1] for column in stubs[:1])
        starts = (column.extent[0] for each in columns.values() for column in each)
        self._next_column = min((start for start in starts if start >= self._widest), default=FAR)

    def rows(self, lines: Sequence[PlacedLine], top: float | None) -> list[TableRow]:
        roles = [role for role in self._classifier.roles(lines, top) if role is not Role.END]
        lines = lines[: len(roles)]
        self._pitch = least_step([line for line, role in zip(lines, roles, strict=True) if role is Role.ROW])
        roles = [Role.ROW if self._lacks_its_value(lines, roles, at) else role for at, role in enumerate(roles)]
        starts = [at for at, role in enumerate(roles) if role is Role.ROW]
        rows = {at: self._row(lines, at) for at in starts}
        found: list[TableRow] = []
        for above, below in pairwise([-1, *starts, len(lines)]) if starts else ():
            between = list(zip(lines[above + 1 : below], roles[above + 1 : below], strict=True))
            left = self._shared_out(between, rows.get(above), rows.get(below))
            found += self._left_over(left, rows.get(above), rows.get(below), headed=top is not None)
            found += [rows[below]] if below in rows else []
        self._settle_unclear(len(rows))
        return found

    def _lacks_its_value(self, lines: Sequence[PlacedLine], roles: Sequence[Role], at: int) -> bool:
        """A name with other cells of their kind is a row, unless it carries on the row above or has its value near."""
        schema, line = self._schema, lines[at]
        if roles[at] is not Role.PIECE or schema.stub not in line.cells or len(line.cells) < 2:
            return False
        typed = [each for each in line.cells if each != schema.stub]
        in_line = (line.columns[each].lines_up(box_of(line.cells[each]), line.line.height) for each in typed)
        if (self._runs_across(line) or not any(in_line)) and not any(self._is_likely(line, each) for each in typed):
            return False
        near = [each for each in (at - 1, at + 1) if 0 <= each < len(lines) and roles[each] is Role.ROW]
        if any(schema.stub not in lines[each].cells and self._is_close(line, lines[each]) for each in near):
            return False
        unit = schema.field_of("unit")
        if (
            unit is not None
            and at
            and all(unit in each.cells and self._is_likely(each, unit) for each in lines[at - 1 : at + 1])
        ):
            return True
        name = lines[at - 1].cells.get(schema.stub) if at and schema.kinds[schema.stub] == "text" else None
        follows = self._sequel(name, line.cells[schema.stub]) if name else Sequel.NEW
        close = line.level - lines[at - 1].level < CLOSER * self._pitch
        return follows is Sequel.NEW or (follows is Sequel.UNCLEAR and not close)

    def _runs_across(self, line: PlacedLine) -> bool:
        """Whether what stands in the name's place covers the next column too."""
        name = line.cells.get(self._schema.stub)
        return name is not None and box_of(name).x1 > self._next_column + line.line.height

    def _is_likely(self, line: PlacedLine, at: int) -> bool:
        return likeness(self._schema.fields[at].shape, line.text(at)) >= LIKELY

    def _is_close(self, one: PlacedLine, other: PlacedLine) -> bool:
        return abs(one.level - other.level) < LINE_STEP * max(one.line.height, other.line.height)

    def _sequel(self, above: Tokens, tokens: Tokens) -> Sequel:
        if self._schema.kinds[self._schema.stub] != "text":
            return Sequel.NEW
        return sequel(above, tokens, widest=self._widest, next_column=self._next_column, pitch=self._pitch)

    def _row(self, lines: Sequence[PlacedLine], at: int) -> TableRow:
        line, gap = lines[at], lines[at].level - lines[at - 1].level if at else 0.0
        row = TableRow(line, {each: [cell] for each, cell in line.cells.items()})
        row.doubts = self._classifier.doubts(line, gap, self._pitch) | line.doubts
        if at and self._classifier.is_aside(line, lines[at - 1]):
            del row.cells[self._schema.stub]
        return row

    def _shared_out(
        self, between: Sequence[tuple[PlacedLine, Role]], above: TableRow | None, below: TableRow | None
    ) -> list[tuple[PlacedLine, Role, dict[int, Tokens]]]:
        """Gives the pieces of cells to the rows round them. Returns each line with the cells that no row took."""
        left = [(line, role, dict(line.cells)) for line, role in between]
        remarks = [at for at, (_, role) in enumerate(between) if role in (Role.REMARK, Role.STRAY)]
        for at in self._columns:
            pieces = [
                (index, cells) for index, (_, role, cells) in enumerate(left) if at in cells and role is not Role.STRAY
            ]
            if at != self._schema.stub:
                pieces = [(index, cells) for index, cells in pieces if not self._is_running_text(*left[index][:2])]
            down = [cells for index, cells in pieces if not remarks or index > remarks[-1]]
            if below:
                self._give_down(at, [cells for cells in down if self._is_piece(cells, left, at)], above, below)
            if above:
                up = [
                    (left[index][1], cells)
                    for index, cells in pieces
                    if at in cells and (not remarks or index < remarks[0])
                ]
                self._give_up(at, up, above)
        return [each for each in left if each[2]]

    def _is_piece(
        self, cells: dict[int, Tokens], left: Sequence[tuple[PlacedLine, Role, dict[int, Tokens]]], at: int
    ) -> bool:
        return at != self._schema.stub or any(own is cells and role is Role.PIECE for _, role, own in left)

    def _is_running_text(self, line: PlacedLine, role: Role) -> bool:
        """A title or a remark may begin in any column, but it does not line up with it."""
        if role is Role.NOTE:
            return not any(self._is_likely(line, at) for at in line.cells if at != self._schema.stub)
        return not any(line.columns[at].lines_up(box_of(cell), line.line.height) for at, cell in line.cells.items())

    def _give_down(self, at: int, pieces: Sequence[dict[int, Tokens]], above: TableRow | None, below: TableRow) -> None:
        """Cells that are centred on their row begin above it, and so do names over their value's line."""
        is_stub, height = at == self._schema.stub, below.line.line.height
        if not pieces:
            return
        if is_stub and at in below.cells:
            self._lead_into_name(pieces[-1], above, below)
            return
        levels = [above.line.level if above else -FAR, *(box_of(cells[at]).cy for cells in pieces), below.line.level]
        gaps = [lower - upper for upper, lower in pairwise(levels)]
        widest = max(range(len(gaps)), key=lambda index: gaps[index] * (WIDER if index == len(gaps) - 1 else 1))
        if is_stub and gaps[-1] < LINE_STEP * height * 1.3:
            widest = min(widest, len(pieces) - 1) if gaps[-1] < gaps[-2] * WIDER or not above else widest
            # Only the lines of one name, and not a title over them.
            while widest < len(pieces) - 1 and self._sequel(pieces[widest][at], pieces[widest + 1][at]) is Sequel.NEW:
                widest += 1
        taken = pieces[widest:]
        if not taken or max(gaps[widest + 1 :]) > LINE_STEP * height * (1.3 if is_stub else 1):
            return
        lines = [cells.pop(at) for cells in taken]
        if is_stub:
            rest = (line for before, line in pairwise(lines) if self._sequel(before, line) is not Sequel.NOTE)
            lines = [lines[0], *rest]
        below.cells[at] = [*lines, *below.cells.get(at, [])]

    def _lead_into_name(self, piece: dict[int, Tokens], above: TableRow | None, below: TableRow) -> None:
        """A name may end on its value's line. Where the table has titles, it takes plain signs to say so."""
        stub = self._schema.stub
        first, name = piece[stub], below.cells[stub][0]
        level = box_of(first).cy
        nearer = above is None or WIDER * (below.line.level - level) < level - above.line.level
        follows = self._sequel(first, name) if nearer and len(piece) == 1 else Sequel.NEW
        if follows is Sequel.REST and (self._schema.section is None or is_unfinished(first, name)):
            below.cells[stub].insert(0, piece.pop(stub))
        elif follows is not Sequel.NEW and self._schema.section is None and above:
            below.cells[stub].insert(0, piece.pop(stub))
            below.doubts.setdefault(stub, f"“{text_of(first)}” on the line above may be no part of it")

    def _give_up(self, at: int, pieces: Sequence[tuple[Role, dict[int, Tokens]]], above: TableRow) -> None:
        last, noted = above.cells[at][-1] if at in above.cells else above.line.cells.get(at), at not in above.cells
        for role, cells in pieces:
            piece = cells[at]
            if at == self._schema.stub and last:
                follows = Sequel.NOTE if role is Role.NOTE else self._sequel(last, piece)
                if follows is Sequel.NEW:
                    return
                noted |= follows is Sequel.NOTE
                if not noted and follows is Sequel.UNCLEAR:
                    self._unclear.append((above, piece))
                    noted = True
                elif not noted:
                    above.cells[at].append(piece)
            else:
                step = box_of(piece).cy - (box_of(last).cy if last else above.line.level)
                if step > max(LINE_STEP * above.line.line.height, min(1.1 * self._pitch, 2.5 * above.line.line.height)):
                    return
                above.cells.setdefault(at, []).append(piece)
            last = cells.pop(at)

    def _settle_unclear(self, count: int) -> None:
        if len(self._unclear) < max(2, RECURRING * count):
            for row, piece in self._unclear:
                row.cells[self._schema.stub].append(piece)
                row.doubts.setdefault(self._schema.stub, f"“{text_of(piece)}” on the next line may be no part of it")

    def _left_over(
        self,
        left: Sequence[tuple[PlacedLine, Role, dict[int, Tokens]]],
        above: TableRow | None,
        below: TableRow | None,
        *,
        headed: bool,
    ) -> list[TableRow]:
        """The last title goes to the row below. Any other line within the table is a question."""
        questions = []
        inside = below is not None and (above is not None or headed)
        for line, role, cells in left:
            if below and len(cells) == len(line.cells) and self._is_title(line, role, below):
                below.title = line.line.tokens
            elif role is Role.REMARK and not inside and line is not left[0][0]:
                continue
            elif self._is_question(line, role, above, inside=inside, alone=len(left) == 1):
                questions.append(TableRow(line))
                self._doubt_name_above(line, above)
        return questions

    def _is_question(self, line: PlacedLine, role: Role, above: TableRow | None, *, inside: bool, alone: bool) -> bool:
        """A paragraph between two rows is a remark, but a single line of it may be a row that went wrong."""
        if role is Role.NOTE or (role is Role.REMARK and self._classifier.is_remark(line)):
            return False
        if inside:
            return role is not Role.REMARK or alone or self._schema.section is None
        reach = (NEXT_TO if len(line.cells) > 1 else WIDER) * (self._pitch or LINE_STEP * line.line.height)
        return (
            bool(above and line.level - above.line.level < reach) and not line.line.is_prose and self._may_be_row(line)
        )

    def _doubt_name_above(self, line: PlacedLine, above: TableRow | None) -> None:
        stub = self._schema.stub
        if above and stub in above.cells and line.cells.keys() == {stub} and self._is_close(line, above.line):
            above.doubts.setdefault(stub, f"“{line.text(stub)}” on the next line may belong to it")

    def _is_title(self, line: PlacedLine, role: Role, below: TableRow) -> bool:
        tokens = line.line.tokens
        if self._schema.section is None or len(line.line.phrases) > 1 or len(tokens) > LONGEST_TITLE:
            return False
        text = text_of(tokens)
        # A name with a number after it is a row whose cells have run together.
        valued = any(token.text[0].isdecimal() and "." in token.text.replace(",", ".") for token in tokens[1:])
        wordy = sum(map(str.isalpha, text)) > len(text) / 2 and not valued and not text[0].isdecimal()
        if role is Role.REMARK:
            near = below.line.level - line.level < 3 * max(self._pitch, line.line.height)
            return wordy and near and text[0].isupper() and text[-1] != "." and not self._classifier.is_remark(line)
        return wordy and role is Role.PIECE

    def _may_be_row(self, line: PlacedLine) -> bool:
        stub = self._schema.stub
        if line.cells.keys() == {stub} and self._schema.section is None:
            words = line.cells[stub]
            return box_of(words).x1 < self._next_column and not says_continued(text_of(words))
        if self._runs_across(line) and not any(self._is_likely(line, at) for at in line.cells if at != stub):
            return False
        return len(line.cells) > 1 and any(has_digit(line.text(at)) for at in line.cells if at != self._schema.stub)
