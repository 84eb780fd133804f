"""Finding a table's blocks on a page: under each line of headings, or by what the lines hold where there is none."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.page_text import Row
from scanward.extraction.tables.assembly import Assembler
from scanward.extraction.tables.cells import Grid
from scanward.extraction.tables.columns import Column, columns_of
from scanward.extraction.tables.contents import LIKELY, SURE, likeness, parts_of
from scanward.extraction.tables.headings import Head, Heading
from scanward.extraction.tables.lines import Line, Tokens, box_of, text_of
from scanward.extraction.tables.rivals import settle_rivals
from scanward.extraction.tables.rows import LONGEST_GAP, Classifier, TableRow
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import begins_with
from scanward.page import Box

LARGEST_SAMPLE = 60
MOST_TRIES = 30
"""Of runs of lines without headings that turn out to be no table, on one page."""
OTHER_HEADINGS = "it stands under headings that the template does not know"


@dataclass(frozen=True, slots=True)
class Block:
    """Rows that share their columns. A page may have several blocks of one table, under or beside each other."""

    rows: Sequence[TableRow]
    columns: dict[int, list[Column]]
    headings: Sequence[Heading]
    title: Tokens = ()


class Finder:
    """Reads one table of a template. The rest of the template accounts for the rows of print that are `known`."""

    def __init__(self, schema: Schema, known: Set[Row]) -> None:
        self._schema, self._known = schema, known

    def under(self, lines: Sequence[Line], head: Head, end: int, found: Sequence[Block] = ()) -> list[Block]:
        """The blocks under these headings, which reach at most to the line numbered `end`."""
        own = lines[head.last + 1 : end]
        title = self._title(lines, head, found)
        return self._blocks(own, self._sample(own), head.headings, lines[head.last].box.cy, title)

    def by_content(self, lines: Sequence[Line], found: Sequence[Block]) -> list[Block]:
        """Among the lines that no block has taken, the runs that say by themselves what they are."""
        blocks: list[Block] = []
        taken, tries = _rows_taken(found), 0
        for at, line in enumerate(lines):
            if line.row in taken or tries == MOST_TRIES or not self._is_seed(line):
                continue
            first = next((index + 1 for index in reversed(range(at)) if lines[index].row in taken), 0)
            last = next((index for index in range(at, len(lines)) if lines[index].row in taken), len(lines))
            own = self._headless(lines[first:last], at - first)
            blocks += own
            tries += not own
            taken |= _rows_taken(own)
        return blocks

    def _headless(self, lines: Sequence[Line], seed: int) -> list[Block]:
        sample = self._sample(lines[seed:], aligned_only=True)
        for run in (sample, sample[:1]) if len(sample) > 1 else (sample,):
            end = lines.index(run[-1]) + 1
            end = next((at for at in range(end, len(lines)) if self._is_seed(lines[at])), len(lines))
            start = self._top_of(lines, seed)
            top = lines[start].box.cy - lines[start].height if start < seed else None
            blocks = self._blocks(lines[start if top is not None else max(seed - 1, 0) : end], run, (), top, ())
            if blocks and all(map(self._speaks_for_itself, blocks)):
                above = lines[start - 1] if start else None
                if above and not self._schema.is_laboratory and self._is_break(above) and len(above.phrases) > 1:
                    for row in (row for block in blocks for row in block.rows):
                        row.doubts.setdefault(self._schema.key, OTHER_HEADINGS)
                return blocks
        return []

    def _top_of(self, lines: Sequence[Line], seed: int) -> int:
        """The lines just above the first plain row may be rows too, with words for their values."""
        value, at = self._value_in(lines[seed]), seed
        while at and value and not self._is_passed_over(lines[at - 1]):
            above, height = lines[at - 1], lines[at].height
            flush = any(abs(phrase[0].box.x0 - value.x0) < height / 2 for phrase in above.phrases[1:])
            if not flush or lines[at].box.cy - above.box.cy > LONGEST_GAP * height / 2:
                break
            at -= 1
        return at

    def _blocks(
        self,
        lines: Sequence[Line],
        sample: Sequence[Line],
        headings: Sequence[Heading],
        top: float | None,
        title: Tokens,
    ) -> list[Block]:
        """The columns are found from the sample, and then once more from all the rows that those columns gave."""
        blocks: list[Block] = []
        for _ in range(2):
            tables = columns_of(sample, headings, self._schema) if sample else []
            if not tables:
                break
            grid = Grid(tables, [settle_rivals(table, self._schema) for table in tables], self._schema)
            placed = [grid.placed(line) for line in lines]
            blocks = []
            for at, columns in enumerate(grid.by_field):
                assembler = Assembler(self._schema, columns, Classifier(self._schema, self._known))
                rows = assembler.rows([own for each in placed if (own := each[at])], top)
                blocks += [Block(rows, columns, headings if not at else (), title)] * bool(rows)
            found = {row.line.line.row for block in blocks for row in block.rows if row.cells}
            again = _with_strays([line for line in lines if line.row in found][:LARGEST_SAMPLE], lines)
            if again == list(sample):
                break
            sample = again
        return blocks

    def _sample(self, lines: Sequence[Line], *, aligned_only: bool = False) -> list[Line]:
        """The first run of lines that look like rows, and the later ones whose value stands in line with theirs."""
        sample: list[Line] = []
        values: list[Box] = []
        wordy: list[Line] = []
        broken = False
        for at, line in enumerate(lines):
            value = None if self._is_passed_over(line) else self._value_in(line)
            gap = (line.box.cy - lines[at - 1].box.cy) / line.height if at else 0.0
            broken |= gap > LONGEST_GAP or (value is None and self._is_break(line))
            if value and aligned_only and sample and broken:
                break
            in_line = value and any(value.x_overlap(other) > 0 for other in values)
            if value and (in_line or (not sample and not wordy) or not (broken or aligned_only)):
                sample, values = [*sample, line], [*values, value]
            elif len(line.phrases) > 1 and not broken and not self._is_passed_over(line):
                wordy.append(line)
            if len(sample) == LARGEST_SAMPLE:
                break
        return sample or wordy[:LARGEST_SAMPLE]

    def _value_in(self, line: Line) -> Box | None:
        """Where the first value stands that follows a name."""
        schema = self._schema
        shape, tokens = schema.fields[schema.key].shape, line.tokens
        if schema.kinds[schema.key] == "text" or line.is_prose:
            return None
        named = next((at for at, token in enumerate(tokens) if any(map(str.isalpha, token.text))), len(tokens))
        first = named + 1 if schema.kinds[schema.stub] == "text" else 1
        ends = [at for at in range(first + 1, len(tokens)) if tokens[at].apart] + [len(tokens)]
        # After a wide gap; failing that, at the end of the name's own phrase.
        starts = sorted(range(first, len(tokens)), key=lambda at: not tokens[at].apart)
        for start in (at for at in starts if tokens[at].apart or (at < ends[0] and has_digit(tokens[at].text))):
            end = next(end for end in ends if end > start)
            alone = len(ends) == 1 and not tokens[start].apart and end == start + 1
            if not alone and likeness(shape, text_of(tokens[start:end])) >= LIKELY:
                return tokens[start].box if has_digit(tokens[start].text) else box_of(tokens[start:end])
        return None

    def _support(self, line: Line) -> set[str]:
        """Which of a unit and a range the line has after its value."""
        schema, value = self._schema, self._value_in(line)
        after = [token for token in line.tokens if value and token.box.x0 >= value.x0]
        phrases = Line(after).phrases if after else []
        found = (
            {part.kind for part in parts_of(schema.fields[schema.key].shape, text_of(phrases[0]))} if after else set()
        )
        for kind in ("unit", "range"):
            for phrase in phrases[1:] if (at := schema.field_of(kind)) is not None else ():
                assert at is not None
                if likeness(schema.fields[at].shape, text_of(phrase)) >= LIKELY:
                    found |= {part.kind for part in parts_of(schema.fields[at].shape, text_of(phrase))}
        return found & {"unit", "range"}

    def _is_seed(self, line: Line) -> bool:
        if self._is_passed_over(line) or self._value_in(line) is None:
            return False
        return bool(self._support(line)) if self._schema.is_laboratory else len(line.phrases) > 1

    def _speaks_for_itself(self, block: Block) -> bool:
        """With no headings, it takes several rows with values, or one with a unit and a range."""
        schema, evidence = self._schema, 0.0
        for row in (row for row in block.rows if schema.key in row.cells and schema.stub in row.cells):
            shape, text = schema.fields[schema.key].shape, text_of(row.cells[schema.key][0])
            if not schema.is_laboratory:
                evidence += likeness(shape, text) == SURE and all(
                    schema.fields[at].optional or at in row.cells for at in schema.named
                )
            elif likeness(shape, text) >= LIKELY and (text[0] not in "<>≤≥" or len(self._support(row.line.line)) > 1):
                support = self._support(row.line.line)
                evidence += 2 if len(support) > 1 else 1 if support == {"range"} else 0.7 * len(support)
        return evidence >= 2

    def _is_passed_over(self, line: Line) -> bool:
        table = self._schema.table
        return line.row in self._known or begins_with(
            line.phrases[0], (*table.endings, *table.exceptions), as_label=True
        )

    def _is_break(self, line: Line) -> bool:
        """Running text, or words in several columns, which head some other table."""
        if (
            line.is_prose
            or line.row in self._known
            or begins_with(line.phrases[0], self._schema.table.endings, as_label=False)
        ):
            return True
        typed = self._schema.kinds[self._schema.key] != "text"
        least = 3 if self._schema.is_laboratory else 1
        return typed and len(line.phrases) > least and not any(has_digit(token.text) for token in line.tokens)

    def _title(self, lines: Sequence[Line], head: Head, blocks: Sequence[Block]) -> Tokens:
        """Unknown words in the first heading's place, or a short line just above the headings."""
        first = lines[head.last].phrases[0]
        own = next((each for each in head.headings if each.span.row is first[0].span.row), None)
        if own and not own.fields and not has_digit(text_of(first)):
            return first
        above = lines[head.first - 1] if head.first else None
        if above is None or above.row in _rows_taken(blocks) or len(above.phrases) > 1 or above.is_prose:
            return ()
        near = lines[head.first].box.cy - above.box.cy < LONGEST_GAP * above.height / 2
        plain = ":" not in above.row.text.rstrip(": ") and not has_digit(above.row.text)
        return above.tokens if near and plain and not self._is_passed_over(above) else ()


def _with_strays(rows: Sequence[Line], lines: Sequence[Line]) -> list[Line]:
    """With the short lines between the rows that lie beyond all their print: a lone cell of a column, set off."""
    if not rows:
        return []
    right, inside = max(line.box.x1 for line in rows), lines[lines.index(rows[0]) : lines.index(rows[-1]) + 1]
    return [line for line in inside if line in rows or (line.box.x0 > right and len(line.tokens) < 3)]


def _rows_taken(blocks: Sequence[Block]) -> set[Row]:
    return set(_rows_of(blocks))


def _rows_of(blocks: Sequence[Block]) -> Iterator[Row]:
    for block in blocks:
        yield from (heading.span.row for heading in block.headings)
        for row in block.rows:
            yield row.line.line.row
            yield from (line[0].span.row for cell in row.cells.values() for line in cell)
