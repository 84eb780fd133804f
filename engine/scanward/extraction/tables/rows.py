"""From the lines of one table to its rows. Each line is a row, a part of one, a title, a remark or a question."""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.laboratory import Form, read_result
from scanward.extraction.field_types.mending import mended
from scanward.extraction.page_text import Row
from scanward.extraction.tables.cells import PlacedLine
from scanward.extraction.tables.contents import LIKELY, likeness, parts_of
from scanward.extraction.tables.lines import Tokens, box_of, ends_in_colon, text_of
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import begins_with, is_bracketed, is_note

# In heights of a line: a longer gap ends the table, unless what follows is plainly a row of it.
LONGEST_GAP = 5.0
ROWS_APART, ROWS_IN_A_GAP = 1.4, 2.4
INDENT = 4.0
OUT_OF_COLUMN = "it does not stand in line with its column"
MAY_BE_NO_ROW = "it stands apart from the table, and may be no row of it"


class Role(Enum):
    """What a line is to a table. A PIECE has print in the columns and no value of its own; a STRAY fits nothing."""

    ROW = auto()
    PIECE = auto()
    NOTE = auto()
    REMARK = auto()
    STRAY = auto()
    END = auto()


@dataclass(eq=False)
class TableRow:
    """The lines of print in each field's cell. A row with no cells stands for a `line` that fits none."""

    line: PlacedLine
    cells: dict[int, list[Tokens]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    title: Tokens = ()


class Classifier:
    """Says what each line is, going down the table. The rest of the template accounts for the `known` rows."""

    def __init__(self, schema: Schema, known: Set[Row]) -> None:
        self._schema, self._known = schema, known

    def roles(self, lines: Sequence[PlacedLine], top: float | None) -> list[Role]:
        """`top` is the level of the headings, if there are any."""
        roles: list[Role] = []
        last, pitch = top, math.inf
        in_remarks, after_gap = top is None, False
        for at, line in enumerate(lines):
            step, height = 0.0 if last is None else line.level - last, line.line.height
            longest = min(LONGEST_GAP * height, ROWS_IN_A_GAP * max(pitch, height))
            after_gap |= step > longest * (1 if Role.ROW in roles else 2)
            above = lines[at - 1] if at else None
            apart = after_gap or step > ROWS_APART * pitch or roles[-1:] != [Role.ROW]
            if Role.ROW in roles and self._ends_table(line, apart=apart):
                return [*roles, *[Role.END] * (len(lines) - at)]
            role = self._role(line, above, in_remarks=in_remarks)
            if role is Role.REMARK and above and roles[-1] is Role.ROW and self._goes_on(line, above):
                role = Role.PIECE
            in_remarks = role is Role.REMARK or (in_remarks and role is not Role.ROW)
            if after_gap and role is not Role.NOTE and not self._resumes(lines[at : at + 2], role):
                role = Role.REMARK
            if role is Role.ROW:
                pitch, after_gap = min(pitch, step) if roles[-1:] == [role] else pitch, False
            roles.append(role)
            last = line.level
        return roles

    def _ends_table(self, line: PlacedLine, *, apart: bool) -> bool:
        """At one of its endings, or at other headings. A laboratory's rows are known wherever they stand."""
        schema, phrases = self._schema, line.line.phrases
        if schema.is_laboratory:
            return False
        if begins_with(phrases[0], schema.table.endings, as_label=self._is_valued(line)):
            return True
        typed = sum(schema.kinds[at] != "text" for at in line.cells)
        headings = all(text_of(each)[0].isupper() and not has_digit(text_of(each)) for each in phrases)
        return apart and headings and typed > (len(phrases) < 3) and not self._is_valued(line)

    def _resumes(self, lines: Sequence[PlacedLine], role: Role) -> bool:
        """After a gap, it takes a value in line with its column, or two lines that both are."""
        stub, key = self._schema.stub, self._schema.key
        in_line = [all(at in each.cells and self._lines_up(each, at) for at in (stub, key)) for each in lines]
        pair = len(lines) == 2 and lines[1].level - lines[0].level < LONGEST_GAP * lines[0].line.height
        plain = self._is_valued(lines[0]) and self._schema.kinds[key] != "text"
        return role is Role.ROW and (self.is_firm(lines[0]) or (in_line[0] and (plain or (pair and in_line[1]))))

    def _goes_on(self, line: PlacedLine, row: PlacedLine) -> bool:
        """Whether running text is the rest of a cell of the row above, other than its name."""
        own = self._schema.stub not in line.cells and line.cells.keys() <= row.cells.keys()
        return own and not self.is_remark(line) and all(self._lines_up(line, at) for at in line.cells)

    def is_firm(self, line: PlacedLine) -> bool:
        """Whether it is a row wherever it stands: its value is of its kind and in line, and no cell is amiss."""
        schema = self._schema
        typed = [at for at in line.cells if schema.kinds[at] != "text"]
        if not all(self._lines_up(line, at) for at in line.cells if schema.kinds[at] != "flag"):
            return False
        if schema.kinds[schema.key] == "text":
            return len(line.cells) > 2
        if not self._is_valued(line) or any(self._likeness(line, at) < 0 for at in typed):
            return False
        if not schema.is_laboratory:
            return schema.stub in line.cells and all(self._likeness(line, at) >= LIKELY for at in typed)
        kinds = {
            part.kind: line.text(at)[part.start : part.end]
            for at in typed
            for part in parts_of(schema.fields[at].shape, line.text(at))
            if self._likeness(line, at) >= LIKELY
        }
        result, support = read_result(mended("result", kinds["result"])), len(kinds.keys() & {"unit", "range"})
        # Tables of targets are made of limits.
        needed = {Form.LIMIT: 2, Form.NUMBER: 1, Form.GRADE: 1}.get(result.form, 0) if result else 0
        return support >= max(needed, schema.stub not in line.cells)

    def _is_valued(self, line: PlacedLine) -> bool:
        """Where the key may be absent, any other typed cell will do."""
        schema = self._schema
        typed = (at for at in schema.named[1:] if schema.kinds[at] != "text" and not schema.is_laboratory)
        return any(at in line.cells and self._likeness(line, at) >= LIKELY for at in (schema.key, *typed))

    def _role(self, line: PlacedLine, above: PlacedLine | None, *, in_remarks: bool) -> Role:
        schema, table, valued = self._schema, self._schema.table, self._is_valued(line)
        opening = line.cells.get(schema.stub) or (line.line.tokens if len(line.cells) == 1 and not valued else ())
        if line.line.row in self._known or (opening and begins_with(opening, table.endings, as_label=valued)):
            return Role.REMARK
        if opening and begins_with(opening, table.exceptions, as_label=valued):
            return Role.ROW if above and self.is_firm(line) and self.is_aside(line, above) else Role.NOTE
        if self.is_firm(line):
            return Role.ROW
        if in_remarks or line.line.is_prose or (schema.is_laboratory and self._is_other_head(line)):
            return Role.REMARK
        if schema.key not in line.cells:
            return Role.ROW if valued and (schema.stub in line.cells or len(line.cells) > 1) else Role.PIECE
        in_line = self._lines_up(line, schema.key)
        if schema.stub not in line.cells:
            return Role.ROW if valued and in_line and schema.kinds[schema.key] != "text" else Role.PIECE
        return Role.ROW if self._lines_up(line, schema.stub) and (valued or in_line) else Role.STRAY

    def is_remark(self, line: PlacedLine) -> bool:
        """Whether the template says that it is no row."""
        table = self._schema.table
        words = (*table.endings, *table.exceptions)
        return line.line.row in self._known or begins_with(line.line.phrases[0], words, as_label=False)

    def is_aside(self, line: PlacedLine, above: PlacedLine) -> bool:
        """Whether the row's name is only a note on the name above, such as its method."""
        stub = self._schema.stub
        own, name = line.cells.get(stub), above.cells.get(stub)
        if not own or not name or not self._schema.is_laboratory:
            return False
        near = line.level - above.level < 2 * max(line.line.height, above.line.height)
        excepted = begins_with(own, self._schema.table.exceptions, as_label=True) and len(own) > 1
        styled = own[0].style is not None or not text_of(own)[0].isalnum() or own[0].span.start > 0
        return near and (excepted or is_bracketed(own) or (styled and is_note(own, name)))

    def doubts(self, line: PlacedLine, gap: float, pitch: float) -> dict[int, str]:
        """Of a row that is not firm. `gap` is the step down to it from the line before."""
        key = self._schema.key
        if self.is_firm(line) or key not in line.cells:
            return {}
        if not self._lines_up(line, key):
            return {key: OUT_OF_COLUMN}
        bare = len(line.cells) == 2 and self._likeness(line, key) < LIKELY
        label = self._schema.stub in line.cells and ends_in_colon(line.cells[self._schema.stub])
        return {key: MAY_BE_NO_ROW} if bare and pitch and (gap > 1.7 * pitch or (label and gap > 1.2 * pitch)) else {}

    def _is_other_head(self, line: PlacedLine) -> bool:
        """Words in every column of numbers are the headings of some other table."""
        typed = [at for at in line.cells if self._schema.kinds[at] not in ("text", "unit", "flag")]
        wordy = [at for at in typed if self._likeness(line, at) < LIKELY and not has_digit(line.text(at))]
        repeats = len({line.text(at) for at in typed}) < len(typed)
        return len(line.line.phrases) > 3 and len(wordy) == len(typed) > 0 and not repeats

    def _likeness(self, line: PlacedLine, at: int) -> float:
        kind = self._schema.kinds[at]
        return LIKELY if kind == "text" else likeness(self._schema.fields[at].shape, line.text(at))

    def _lines_up(self, line: PlacedLine, at: int) -> bool:
        slack = INDENT if at == self._schema.stub else 1.0
        return line.columns[at].lines_up(box_of(line.cells[at]), slack * line.line.height)


def least_step(lines: Sequence[PlacedLine]) -> float:
    """The step between rows that have nothing between them; 0 if there is only one."""
    steps = sorted(below.level - above.level for above, below in pairwise(lines))
    return steps[len(steps) // 5] if steps else 0.0
