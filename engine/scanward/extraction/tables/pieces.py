"""Giving the lines between two rows to the cells that they go on from, or lead into."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit
from scanward.extraction.tables.cells import PlacedLine
from scanward.extraction.tables.columns import FAR
from scanward.extraction.tables.contents import LIKELY, likeness
from scanward.extraction.tables.lines import Tokens, box_of, text_of
from scanward.extraction.tables.rows import LineRole, TableRow
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import Sequel, Spacing, is_unfinished, looks_alike, stands_out

WIDER = 1.2
"""A gap between lines that is this much wider than another parts two rows."""
RECURRING = 0.6
"""Where this share of the rows have a line under their name, those lines are notes."""


@dataclass(eq=False)
class Between:
    """A line between two rows, with the `cells` that neither has taken."""

    line: PlacedLine
    role: LineRole
    cells: dict[int, Tokens]

    def level(self, at: int) -> float:
        return box_of(self.cells[at]).cy


class Pieces:
    """Shares out the lines between the rows of one table."""

    def __init__(self, schema: Schema, spacing: Spacing) -> None:
        self._schema, self._spacing = schema, spacing
        self._unclear: list[tuple[TableRow, Tokens]] = []

    def share_out(self, lines: Sequence[Between], above: TableRow | None, below: TableRow | None) -> None:
        """Nothing is joined across a remark."""
        stops = [at for at, each in enumerate(lines) if each.role in (LineRole.REMARK, LineRole.STRAY)]
        upper, lower = (lines[: stops[0]], lines[stops[-1] + 1 :]) if stops else (lines, lines)
        for each in lines:
            self._label_range(each)
        for at in self._schema.named:
            if below:
                self._give_down(at, [each for each in lower if self._is_piece(each, at, notes=False)], above, below)
            if above:
                self._give_up(at, [each for each in upper if self._is_piece(each, at, notes=True)], above)

    def settle(self, rows: int) -> None:
        """A line that may be a note or the rest of a name is joined and asked about, unless most rows have one."""
        if len(self._unclear) < max(2, RECURRING * rows):
            for row, piece in self._unclear:
                row.cells[self._schema.stub].append(piece)
                row.doubts.setdefault(self._schema.stub, f"“{text_of(piece)}” on the next line may be no part of it")

    def sequel(self, above: Tokens, tokens: Tokens) -> Sequel:
        return self._spacing.sequel(above, tokens) if self._schema.kinds[self._schema.stub] == "text" else Sequel.NEW

    def _label_range(self, each: Between) -> None:
        """Words that say whom a further range is for may reach into the column before it."""
        unit, normal = self._schema.field_of("unit"), self._schema.field_of("range")
        if unit is not None and normal is not None and each.cells.keys() == {unit, normal}:
            words = each.cells[unit]
            if words[0].box.x0 < each.cells[normal][0].box.x0 and not is_laboratory_unit(text_of(words)):
                each.cells[normal] = [*each.cells.pop(unit), *each.cells[normal]]

    def _is_piece(self, each: Between, at: int, *, notes: bool) -> bool:
        """A title or a remark may begin in any column, but it does not line up with it."""
        line = each.line
        if at not in each.cells:
            return False
        if each.role is not LineRole.NOTE:
            return at == self._schema.stub or any(map(line.lines_up, line.cells))
        if at == self._schema.stub:
            return notes
        return self._schema.kinds[at] == "range" and likeness(self._schema.fields[at].shape, line.text(at)) >= LIKELY

    def _give_down(self, at: int, pieces: Sequence[Between], above: TableRow | None, below: TableRow) -> None:
        """Cells that are centred on their row begin above it, and so do names over their value's line."""
        if not pieces:
            return
        levels = [above.line.level if above else -FAR, *(each.level(at) for each in pieces), below.line.level]
        gaps = [lower - upper for upper, lower in pairwise(levels)]
        first = max(range(len(gaps)), key=lambda index: gaps[index] * (WIDER if index == len(pieces) else 1))
        if at != self._schema.stub:
            taken = pieces[first:]
            if taken and max(gaps[first + 1 :]) <= self._spacing.line_step(taken[0].cells[at]):
                lines = [each.cells[at] for each in taken]
                if not below.cells.get(at) or self._may_follow(at, lines[-1], below.cells[at][0]):
                    below.cells[at] = [*(each.cells.pop(at) for each in taken), *below.cells.get(at, [])]
        elif at in below.cells:
            if first < len(pieces) and len(pieces[-1].cells) == 1:
                self._lead_into_name(pieces[-1], below, after_a_row=above is not None)
        else:
            near = gaps[-1] <= WIDER * self._spacing.line_step(pieces[-1].cells[at])
            if near and (not above or gaps[-1] < WIDER * gaps[-2]):
                self._name(pieces[min(first, len(pieces) - 1) :], below)

    def _name(self, pieces: Sequence[Between], row: TableRow) -> None:
        """The last name among the pieces, without a title over it or notes under it."""
        stub = self._schema.stub
        sequels = [self.sequel(upper.cells[stub], lower.cells[stub]) for upper, lower in pairwise(pieces)]
        titles = (
            at + 1
            for at, follows in enumerate(sequels)
            if follows is Sequel.NEW
            or (follows is Sequel.UNCLEAR and stands_out(pieces[at].cells[stub], pieces[at + 1].cells[stub]))
        )
        start = max(titles, default=0)
        row.cells[stub] = [pieces[start].cells.pop(stub)]
        for piece, follows in zip(pieces[start + 1 :], sequels[start:], strict=True):
            tokens = piece.cells.pop(stub)
            if follows is Sequel.REST:
                row.cells[stub].append(tokens)
            elif follows is Sequel.UNCLEAR:
                self._unclear.append((row, tokens))

    def _lead_into_name(self, piece: Between, row: TableRow, *, after_a_row: bool) -> None:
        """A name may end on its value's line. It takes a plain sign to say that the line above is no title."""
        stub = self._schema.stub
        first, name = piece.cells[stub], row.cells[stub][0]
        follows = self.sequel(first, name)
        if follows in (Sequel.NEW, Sequel.NOTE):
            return
        if is_unfinished(first, name) or (follows is Sequel.REST and self._schema.section is None):
            row.cells[stub].insert(0, piece.cells.pop(stub))
        elif after_a_row and (self._schema.section is None or looks_alike(first, name)):
            row.cells[stub].insert(0, piece.cells.pop(stub))
            row.doubts.setdefault(stub, f"“{text_of(first)}” on the line above may be no part of it")

    def _give_up(self, at: int, pieces: Sequence[Between], row: TableRow) -> None:
        last, noted = row.cells[at][-1] if at in row.cells else row.line.cells.get(at), at not in row.cells
        for each in pieces:
            piece = each.cells[at]
            if at == self._schema.stub and last:
                follows = Sequel.NOTE if each.role is LineRole.NOTE else self.sequel(last, piece)
                if follows is Sequel.NEW:
                    return
                if not noted and follows is Sequel.REST:
                    row.cells[at].append(piece)
                elif not noted and follows is Sequel.UNCLEAR:
                    self._unclear.append((row, piece))
                noted |= follows is not Sequel.REST
            else:
                step = each.level(at) - (box_of(last).cy if last else row.line.level)
                if step > self._spacing.line_step(piece) or (last and not self._may_follow(at, last, piece)):
                    return
                row.cells.setdefault(at, []).append(piece)
            last = each.cells.pop(at)

    def _may_follow(self, at: int, above: Tokens, tokens: Tokens) -> bool:
        """Words go on, and so does a broken unit. A number is whole on its line."""
        kind, before, text = self._schema.kinds[at], text_of(above), text_of(tokens)
        if kind == "unit":
            return before.endswith("/") or text.startswith(("/", "(")) or is_laboratory_unit(before + text)
        if kind == "result":
            result = read_result(before)
            in_words = result.form in (ResultForm.WORD, ResultForm.WORDS) if result else not has_digit(before)
            return (in_words and not text[0].isdecimal()) or before[-1] == "/"
        return kind in ("text", "range", "choice", "pattern", "flag")
