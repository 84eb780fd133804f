"""What each line is to a table: a row, a piece of one, a note on one, or a remark."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.field_types.mending import mended
from scanward.extraction.tables.cells import INDENT, PlacedLine
from scanward.extraction.tables.contents import LIKELY, likeness, parts_of
from scanward.extraction.tables.lines import Tokens, ends_in_colon, text_of
from scanward.extraction.tables.signs import APART, LONGEST_GAP, Signs
from scanward.extraction.tables.wrapping import begins_with, is_bracketed, is_note

ROWS_IN_A_GAP = 2.4
OUT_OF_COLUMN = "it does not stand in line with its column"
MAY_BE_NO_ROW = "it stands apart from the table, and may be no row of it"
_SUPPORT_NEEDED = {ResultForm.LIMIT: 2, ResultForm.NUMBER: 1, ResultForm.GRADE: 1}
"""How many of a unit and a range make a result a row anywhere. Tables of targets are made of limits."""


class LineRole(Enum):
    """A PIECE has print in the columns and no value of its own. A STRAY fits nothing. A LOOSE_ROW is asked about."""

    ROW = auto()
    LOOSE_ROW = auto()
    PIECE = auto()
    NOTE = auto()
    REMARK = auto()
    STRAY = auto()


class Stretch(Enum):
    """Where the reading has got to. The further from the rows, the more it takes for a line to be one."""

    ROWS = auto()
    AFTER_GAP = auto()
    REMARKS = auto()
    OTHER_TABLE = auto()


ROWS = (LineRole.ROW, LineRole.LOOSE_ROW)


@dataclass(eq=False)
class TableRow:
    """The lines of print in each field's cell. A row with no cells stands for a `line` that fits none."""

    line: PlacedLine
    cells: dict[int, list[Tokens]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    title: Tokens = ()


class Classifier:
    """Says what each line is, going down the table."""

    def __init__(self, signs: Signs) -> None:
        self._signs, self._schema = signs, signs.schema

    def roles(self, lines: Sequence[PlacedLine], top: float) -> list[LineRole]:
        """Of the lines up to the table's end. `top` is the level of its headings."""
        roles: list[LineRole] = []
        stretch, pitch, begun = Stretch.ROWS, math.inf, False
        for at, line in enumerate(lines):
            step, height = line.level - (lines[at - 1].level if at else top), line.line.height
            longest = min(LONGEST_GAP * height, ROWS_IN_A_GAP * max(pitch, height)) * (1 if begun else 2)
            apart = step > APART * pitch or (begun and roles[-1] not in ROWS)
            if begun and self._ends_table(line, apart=apart or step > longest):
                break
            if begun and self._schema.is_laboratory and self._heads_another_table(lines[max(at - 2, 0) : at + 1]):
                stretch = Stretch.OTHER_TABLE
            elif step > longest and stretch is Stretch.ROWS:
                stretch = Stretch.AFTER_GAP
            role = self._role(lines, at, stretch, roles[-1] if roles else None)
            if role is LineRole.ROW:
                pitch = min(pitch, step) if roles[-1:] == [role] else pitch
                stretch, begun = Stretch.ROWS, True
            elif role is LineRole.REMARK and stretch is not Stretch.OTHER_TABLE and self._opens_remarks(line):
                stretch = Stretch.REMARKS
            roles.append(role)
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

    def _heads_another_table(self, lines: Sequence[PlacedLine]) -> bool:
        return self._signs.heads_another_table([line.line for line in lines])

    def _opens_remarks(self, line: PlacedLine) -> bool:
        return line.line.is_prose or self.is_remark(line)

    def _role(self, lines: Sequence[PlacedLine], at: int, stretch: Stretch, before: LineRole | None) -> LineRole:
        line, above = lines[at], lines[at - 1] if at else None
        schema, table, valued = self._schema, self._schema.table, self._is_valued(line)
        opening = line.cells.get(schema.stub) or (line.line.tokens if len(line.cells) == 1 and not valued else ())
        if line.line.row in self._signs.known or (opening and begins_with(opening, table.endings, as_label=valued)):
            return LineRole.REMARK
        if opening and begins_with(opening, table.exceptions, as_label=valued):
            # "Patient" and "Age" may be tests too.
            is_test = schema.is_laboratory and len(opening) == 1 and not ends_in_colon(opening) and len(line.cells) > 2
            is_row = self.is_firm(line) and (is_test or bool(above and self.is_aside(line, above)))
            return LineRole.ROW if is_row else LineRole.NOTE
        if self.is_firm(line) and (stretch is not Stretch.OTHER_TABLE or self._support(line) == 2):
            return LineRole.ROW
        if above and before in ROWS and self._goes_on(line, above):
            return LineRole.PIECE
        role = self._by_its_cells(line)
        return role if stretch is Stretch.ROWS else self._away_from_rows(role, lines[at : at + 2], stretch, before)

    def _by_its_cells(self, line: PlacedLine) -> LineRole:
        schema, valued = self._schema, self._is_valued(line)
        if line.line.is_prose:
            return LineRole.REMARK
        if schema.key not in line.cells:
            return LineRole.ROW if valued and (schema.stub in line.cells or len(line.cells) > 1) else LineRole.PIECE
        in_line = self._lines_up(line, schema.key)
        if schema.stub not in line.cells:
            is_value = valued and schema.kinds[schema.key] != "text" and has_digit(line.text(schema.key))
            return LineRole.ROW if in_line and (is_value or (valued and len(line.cells) > 1)) else LineRole.PIECE
        return LineRole.ROW if self._lines_up(line, schema.stub) and (valued or in_line) else LineRole.STRAY

    def _away_from_rows(
        self, role: LineRole, lines: Sequence[PlacedLine], stretch: Stretch, before: LineRole | None
    ) -> LineRole:
        """It takes a named value in line with its column, or after a mere gap two lines that both are in line."""
        schema, line = self._schema, lines[0]
        in_line = [
            all(at in each.cells and self._lines_up(each, at) for at in (schema.stub, schema.key)) for each in lines
        ]
        if role is not LineRole.ROW or not in_line[0] or stretch is Stretch.OTHER_TABLE or not self._is_named(line):
            return LineRole.REMARK
        valued = self._is_valued(line) and schema.kinds[schema.key] != "text" and line.text(schema.key)[0] not in "<>≤≥"
        pair = len(lines) == 2 and in_line[1] and lines[1].level - line.level < LONGEST_GAP * line.line.height
        if stretch is Stretch.AFTER_GAP and pair and (valued or schema.is_laboratory):
            return LineRole.ROW if valued else LineRole.LOOSE_ROW
        may_be_row = valued or before is LineRole.LOOSE_ROW or (pair and stretch is Stretch.AFTER_GAP)
        return LineRole.LOOSE_ROW if may_be_row else LineRole.REMARK

    def _goes_on(self, line: PlacedLine, row: PlacedLine) -> bool:
        """Whether running text is the rest of a cell of the row above, other than its name."""
        own = line.line.is_prose and self._schema.stub not in line.cells and line.cells.keys() <= row.cells.keys()
        return own and all(self._lines_up(line, at) for at in line.cells)

    def is_firm(self, line: PlacedLine) -> bool:
        """Whether it is a row wherever it stands: its value is of its kind and in line, and no cell is amiss."""
        schema = self._schema
        typed = [self.likeness(line, at) for at in line.cells if schema.kinds[at] != "text"]
        if not all(self._lines_up(line, at) for at in line.cells if schema.kinds[at] != "flag"):
            return False
        if schema.kinds[schema.key] == "text":
            return len(line.cells) > 2
        if not self._is_valued(line) or min(typed) < 0:
            return False
        if not schema.is_laboratory:
            return schema.stub in line.cells and min(typed) >= LIKELY
        result = read_result(mended("result", self._parts(line)["result"]))
        needed = _SUPPORT_NEEDED.get(result.form, 0) if result else 0
        return self._support(line) >= max(needed, schema.stub not in line.cells) and self._is_named(line)

    def _is_named(self, line: PlacedLine) -> bool:
        """A legend begins with a number or a range, where a row has a name or nothing."""
        stub = self._schema.stub
        name = line.text(stub)
        if not (self._schema.is_laboratory and name):
            return True
        is_value = has_digit(name[0]) and likeness(self._schema.fields[stub].shape, name) == 0
        return any(map(str.isalpha, name)) and name[0] not in "<>≤≥" and not is_value

    def _parts(self, line: PlacedLine) -> dict[str, str]:
        fields, kinds = self._schema.fields, self._schema.kinds
        likely = (at for at in line.cells if kinds[at] != "text" and self.likeness(line, at) >= LIKELY)
        parts = ((line.text(at), part) for at in likely for part in parts_of(fields[at].shape, line.text(at)))
        return {part.kind: text[part.start : part.end] for text, part in parts}

    def _support(self, line: PlacedLine) -> int:
        """How many of a unit and a range it has."""
        return len(self._parts(line).keys() & {"unit", "range"})

    def _is_valued(self, line: PlacedLine) -> bool:
        """Outside a laboratory's table, any typed cell will do."""
        schema = self._schema
        typed = (at for at in schema.named[1:] if schema.kinds[at] != "text" and not schema.is_laboratory)
        return any(at in line.cells and self.likeness(line, at) >= LIKELY for at in (schema.key, *typed))

    def is_remark(self, line: PlacedLine) -> bool:
        """Whether the template says that it is no row."""
        table = self._schema.table
        words = (*table.endings, *table.exceptions)
        return line.line.row in self._signs.known or begins_with(line.line.phrases[0], words, as_label=False)

    def is_aside(self, line: PlacedLine, above: PlacedLine) -> bool:
        """Whether the row's name is only a note on the name above, such as its method."""
        stub = self._schema.stub
        own, name = line.cells.get(stub), above.cells.get(stub)
        if not own or not name or not self._schema.is_laboratory:
            return False
        near = line.level - above.level < 2 * max(line.line.height, above.line.height)
        excepted = begins_with(own, self._schema.table.exceptions, as_label=True) and len(own) > 1
        # The size of scanned words says too little to take a name for a note.
        styled = own[0].style is not None or own[0].span.start > 0
        return near and (excepted or is_bracketed(own) or (styled and is_note(own, name)))

    def doubts(self, line: PlacedLine, role: LineRole, steps: float) -> dict[int, str]:
        """`steps` is how far it lies below the line before, in steps between rows."""
        key = self._schema.key
        all_text = self._schema.kinds[key] == "text"
        if key not in line.cells or (self.is_firm(line) and not all_text):
            return {}
        if not self._lines_up(line, key):
            return {key: OUT_OF_COLUMN}
        bare = all_text or not (self._is_valued(line) or self._parts(line).get("range"))
        loose = role is LineRole.LOOSE_ROW or (bare and steps > APART) or not self._is_named(line)
        return {key: MAY_BE_NO_ROW} if loose else {}

    def likeness(self, line: PlacedLine, at: int) -> float:
        return LIKELY if self._schema.kinds[at] == "text" else likeness(self._schema.fields[at].shape, line.text(at))

    def _lines_up(self, line: PlacedLine, at: int) -> bool:
        return line.lines_up(at, INDENT if at == self._schema.stub else 1.0)
