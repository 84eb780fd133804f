"""What a line says of itself before any column is known: whether it may be a row, or breaks a run of them."""

from collections.abc import Sequence, Set

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.page_text import Row
from scanward.extraction.tables.contents import LIKELY, likeness, parts_of
from scanward.extraction.tables.lines import TokenLine, Tokens, box_of, phrases_of, text_of
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.wrapping import begins_with
from scanward.page import Box

LARGEST_SAMPLE = 60
LONGEST_GAP = 5.0
"""In heights of a line: a longer gap ends a table, unless what follows is plainly a row of it."""
APART = 1.35
"""A step from line to line that is so many times the one before sets the line apart."""
# What a row without headings counts for. It takes ENOUGH to be sure of a laboratory's table.
ENOUGH, WITH_RANGE, WITH_CONCENTRATION, IN_WORDS = 2.0, 1.0, 0.7, 0.5


class Signs:
    """The signs of one table. The rest of the template accounts for the rows of print that are `known`."""

    def __init__(self, schema: Schema, known: Set[Row]) -> None:
        self.schema, self.known = schema, known

    def sample(self, lines: Sequence[TokenLine], *, one_run: bool = False) -> list[TokenLine]:
        """The first run of lines that look like rows, and the later ones whose value stands in line with theirs."""
        sample: list[TokenLine] = []
        values: list[Box] = []
        wordy: list[TokenLine] = []
        broken = False
        for at, line in enumerate(lines):
            value = None if self.is_passed_over(line) else self.value_in(line)
            gap = (line.box.cy - lines[at - 1].box.cy) / line.height if at else 0.0
            broken |= gap > LONGEST_GAP or (value is None and self._breaks(lines[max(at - 2, 0) : at + 1]))
            if len(sample) == LARGEST_SAMPLE or (one_run and sample and (broken or len(sample[0].phrases) == 1)):
                break
            in_line = value and any(box_of(value).x_overlap(other) > 0 for other in values)
            if value and (in_line or not (sample or wordy) or not (broken or one_run)):
                sample.append(line)
                values.append(box_of(value))
            elif len(line.phrases) > 1 and not broken and not self.is_passed_over(line):
                wordy.append(line)
        return sample or wordy[:LARGEST_SAMPLE]

    def value_in(self, line: TokenLine) -> Tokens | None:
        """The first value that follows a name: after a wide gap, or failing that within the name's own phrase."""
        schema, tokens = self.schema, line.tokens
        if schema.kinds[schema.key] == "text" or line.is_prose:
            return None
        named = next((at for at, token in enumerate(tokens) if any(map(str.isalpha, token.text))), len(tokens))
        first = named + 1 if schema.kinds[schema.stub] == "text" else 1
        starts = [at for at in range(first, len(tokens)) if tokens[at].apart]
        inner = [at for at in range(first, starts[0] if starts else len(tokens) - 1) if has_digit(tokens[at].text)]
        for start in (*starts, *inner):
            phrase = phrases_of(tokens[start:])[0]
            if likeness(schema.fields[schema.key].shape, text_of(phrase)) >= LIKELY:
                return phrase
        return None

    def evidence(self, line: TokenLine) -> float:
        """How much it speaks for a laboratory's table. A dose has a unit too, and a table of targets has limits."""
        if self.is_passed_over(line) or not (value := self.value_in(line)):
            return 0.0
        parts = self._parts(phrases_of(line.tokens[line.tokens.index(value[0]) :]))
        result = read_result(parts.get("result", ""))
        if "unit" in parts and "range" in parts:
            return ENOUGH
        # So has an address, with its postcode and telephone number.
        if result is None or result.form is ResultForm.LIMIT or not value[0].apart:
            return 0.0
        if "range" in parts:
            return WITH_RANGE
        if any(sign in parts.get("unit", "") for sign in "/%"):
            return WITH_CONCENTRATION
        return IN_WORDS if result.form is ResultForm.WORD else 0.0

    def _parts(self, phrases: Sequence[Tokens]) -> dict[str, str]:
        """By kind: the result in the first phrase, and any unit and range there or in the others."""
        schema, found = self.schema, dict[str, str]()
        later = [at for kind in ("unit", "range") if (at := schema.field_of(kind)) is not None]
        for at, phrase in [(schema.key, phrases[0]), *((at, phrase) for phrase in phrases[1:] for at in later)]:
            shape, text = schema.fields[at].shape, text_of(phrase)
            if likeness(shape, text) >= LIKELY:
                found = {part.kind: text[part.start : part.end] for part in parts_of(shape, text)} | found
        return found

    def is_passed_over(self, line: TokenLine) -> bool:
        table = self.schema.table
        words = (*table.endings, *table.exceptions)
        return line.row in self.known or begins_with(line.phrases[0], words, as_label=True)

    def heads_another_table(self, lines: Sequence[TokenLine]) -> bool:
        """Whether the last of up to three lines is words in several columns, set off by its type or by a gap."""
        *before, line = lines
        phrases = [text_of(phrase) for phrase in line.phrases]
        typed = self.schema.value_shapes
        if len(phrases) < 2 or any(likeness(shape, text) >= LIKELY for shape in typed for text in phrases[1:]):
            return False
        if not all(any(map(str.isalpha, text)) and not text[0].isdecimal() for text in phrases):
            return False
        bold = all(token.style and token.style.bold for token in line.tokens)
        steps = [below.box.cy - above.box.cy for above, below in zip(before, lines[1:], strict=True)]
        apart = len(steps) == 2 and steps[1] > APART * steps[0]
        return bold or (len(set(phrases)) > 2 and (apart or len(phrases) > 3))

    def _breaks(self, lines: Sequence[TokenLine]) -> bool:
        line, typed = lines[-1], self.schema.kinds[self.schema.key] != "text"
        ends = begins_with(line.phrases[0], self.schema.table.endings, as_label=False)
        return line.is_prose or line.row in self.known or ends or (typed and self.heads_another_table(lines))
