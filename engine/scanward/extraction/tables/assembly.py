"""Putting a table's rows together: wrapped cells are joined, titles kept, and what is left over is asked about."""

from collections.abc import Sequence
from itertools import pairwise

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.page_marks import says_continued
from scanward.extraction.tables.cells import PlacedLine
from scanward.extraction.tables.columns import FAR, Column
from scanward.extraction.tables.contents import LIKELY
from scanward.extraction.tables.lines import box_of, text_of
from scanward.extraction.tables.pieces import WIDER, Between, Pieces
from scanward.extraction.tables.rows import ROWS, Classifier, LineRole, TableRow
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import CLOSER, Sequel, Spacing

LONGEST_TITLE = 9
"""In words."""
# In steps between rows: how far below the table a line may have been meant as a row, and how far a title may stand.
NEXT_TO, TITLE_REACH = 2.2, 3.0


class Assembler:
    """Makes the rows of one table from its lines."""

    def __init__(self, schema: Schema, columns: dict[int, list[Column]], classifier: Classifier) -> None:
        self._schema, self._classifier = schema, classifier
        widest = columns[schema.stub][0].extent[1]
        starts = (column.extent[0] for each in columns.values() for column in each)
        self._spacing = Spacing(widest, min((start for start in starts if start >= widest), default=FAR))
        self._pieces = Pieces(schema, self._spacing)

    def rows(self, lines: Sequence[PlacedLine], top: float, *, headed: bool) -> list[TableRow]:
        roles = self._classifier.roles(lines, top)
        lines = lines[: len(roles)]
        self._spacing.pitch = self._pitch(lines, roles)
        roles = [LineRole.ROW if self._lacks_its_value(lines, roles, at) else role for at, role in enumerate(roles)]
        rows = {at: self._row(lines, at, role) for at, role in enumerate(roles) if role in ROWS}
        found: list[TableRow] = []
        for first, last in pairwise([-1, *rows, len(lines)]) if rows else ():
            above, below = rows.get(first), rows.get(last)
            between = [Between(lines[at], roles[at], dict(lines[at].cells)) for at in range(first + 1, last)]
            self._pieces.share_out(between, above, below)
            found += self._left_over([each for each in between if each.cells], above, below, headed=headed)
            found += [below] if below else []
        self._pieces.settle(len(rows))
        return found

    def _pitch(self, lines: Sequence[PlacedLine], roles: Sequence[LineRole]) -> float:
        """The step between rows that have nothing between them; 0 if there is only one."""
        stub = self._schema.stub
        plain = not self._schema.is_laboratory
        levels = [
            line.level
            for line, role in zip(lines, roles, strict=True)
            if role in ROWS
            or (plain and role is LineRole.PIECE and len(line.cells) > 1 and line.text(stub)[:1].isupper())
        ]
        steps = sorted(below - above for above, below in pairwise(levels))
        return steps[len(steps) // 5] if steps else 0.0

    def _lacks_its_value(self, lines: Sequence[PlacedLine], roles: Sequence[LineRole], at: int) -> bool:
        """A name with other cells of their kind is a row, unless it carries on the row above or has its value near."""
        stub, line = self._schema.stub, lines[at]
        others = [each for each in line.cells if each != stub]
        if roles[at] is not LineRole.PIECE or stub not in line.cells or not others:
            return False
        in_line = any(map(line.lines_up, others))
        if not self._has_typed_cell(line) and (self._runs_across(line) or not in_line):
            return False
        near = (lines[each] for each in (at - 1, at + 1) if 0 <= each < len(lines) and roles[each] in ROWS)
        if any(stub not in each.cells and self._is_close(line, each) for each in near):
            return False
        name = lines[at - 1].cells.get(stub) if at else None
        if not name or self._have_units(lines[at - 1 : at + 1]):
            return True
        follows = self._pieces.sequel(name, line.cells[stub])
        close = line.level - lines[at - 1].level < CLOSER * self._spacing.pitch
        return follows is Sequel.NEW or (follows is Sequel.UNCLEAR and not close)

    def _have_units(self, lines: Sequence[PlacedLine]) -> bool:
        unit = self._schema.field_of("unit")
        return unit is not None and all(
            unit in each.cells and self._classifier.likeness(each, unit) >= LIKELY for each in lines
        )

    def _has_typed_cell(self, line: PlacedLine) -> bool:
        typed = (at for at in line.cells if at != self._schema.stub and self._schema.kinds[at] != "text")
        return any(self._classifier.likeness(line, at) >= LIKELY for at in typed)

    def _runs_across(self, line: PlacedLine) -> bool:
        """Whether what stands in the name's place covers the next column too."""
        name = line.cells.get(self._schema.stub)
        return name is not None and box_of(name).x1 > self._spacing.next_column + line.line.height

    def _is_close(self, one: PlacedLine, other: PlacedLine) -> bool:
        return abs(one.level - other.level) <= self._spacing.line_step(one.line.tokens)

    def _row(self, lines: Sequence[PlacedLine], at: int, role: LineRole) -> TableRow:
        line, pitch = lines[at], self._spacing.pitch
        steps = (line.level - lines[at - 1].level) / pitch if at and pitch else 0.0
        row = TableRow(line, {each: [cell] for each, cell in line.cells.items()})
        row.doubts = self._classifier.doubts(line, role, steps) | line.doubts
        if at and self._classifier.is_aside(line, lines[at - 1]):
            del row.cells[self._schema.stub]
        return row

    def _left_over(
        self, left: Sequence[Between], above: TableRow | None, below: TableRow | None, *, headed: bool
    ) -> list[TableRow]:
        """The last title goes to the row below. Any other line within the table is a question."""
        questions = []
        for each in left:
            if below and len(each.cells) == len(each.line.cells) and self._is_title(each, below):
                below.title = each.line.line.tokens
            elif each.role is LineRole.NOTE or self._classifier.is_remark(each.line) or _is_speck(each.line):
                continue
            elif self._is_inside(each, left) if below and (above or headed) else self._is_next_to(each, left, above):
                questions.append(TableRow(each.line))
                self._doubt_name_above(each.line, above)
        return questions

    def _is_inside(self, each: Between, left: Sequence[Between]) -> bool:
        """A paragraph between two sections is a remark, but a single line may be a row that went wrong."""
        return each.role is not LineRole.REMARK or len(left) == 1 or self._schema.section is None

    def _is_next_to(self, each: Between, left: Sequence[Between], above: TableRow | None) -> bool:
        """Whether a line under the table may have been meant as its last row."""
        line, stub = each.line, self._schema.stub
        step = self._spacing.pitch or self._spacing.line_step(line.line.tokens)
        near = above and line.level - above.line.level < (NEXT_TO if len(line.cells) > 1 else WIDER) * step
        if not near or line.line.is_prose or (each.role is LineRole.REMARK and each is not left[0]):
            return False
        if line.cells.keys() == {stub}:
            return not (self._schema.section or self._runs_across(line) or says_continued(line.text(stub)))
        valued = len(line.cells) > 1 and any(has_digit(line.text(at)) for at in line.cells if at != stub)
        return valued and (self._has_typed_cell(line) or not self._runs_across(line))

    def _doubt_name_above(self, line: PlacedLine, above: TableRow | None) -> None:
        stub = self._schema.stub
        lone_name = line.cells.keys() == {stub} and not self._runs_across(line)
        if above and stub in above.cells and lone_name and self._is_close(line, above.line):
            above.doubts.setdefault(stub, f"“{line.text(stub)}” on the next line may belong to it")

    def _is_title(self, each: Between, below: TableRow) -> bool:
        line, tokens = each.line, each.line.line.tokens
        if self._schema.section is None or len(line.line.phrases) > 1 or len(tokens) > LONGEST_TITLE:
            return False
        text, style = text_of(tokens), tokens[0].style
        # A name with a number after it is a row whose cells have run together.
        valued = any(token.text[0].isdecimal() and "." in token.text.replace(",", ".") for token in tokens[1:])
        if valued or text[0].isdecimal() or 2 * sum(map(str.isalpha, text)) <= len(text):
            return False
        if not (self._schema.stub in line.cells or text.isupper() or (style and style.bold)):
            return False
        if each.role is LineRole.REMARK:
            near = below.line.level - line.level < TITLE_REACH * max(self._spacing.pitch, line.line.height)
            return near and text[0].isupper() and text[-1] != "." and not self._classifier.is_remark(line)
        return each.role is LineRole.PIECE


def _is_speck(line: PlacedLine) -> bool:
    """A lone letter or sign is what a reader makes of a stroke of the pen."""
    text = text_of(line.line.tokens)
    return len(text) == 1 and not text.isdecimal() and line.line.tokens[0].span.confidence < 1
