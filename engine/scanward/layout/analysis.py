"""A page of words into typed blocks in reading order."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median

from scanward.layout.aligned import aligned_runs
from scanward.layout.block import Block, Table
from scanward.layout.compounds import Compounds
from scanward.layout.grid import table_box
from scanward.layout.gutters import parted_at_gutters
from scanward.layout.joining import Writer, is_broken, with_continuations
from scanward.layout.kinds import kind_of, margins, median_size, refined
from scanward.layout.paragraphs import TextLine, opens_item, rows_to_groups
from scanward.layout.phrases import Phrase, Row, is_leader, phrases_to_rows, words_of, words_to_phrases
from scanward.layout.ruled import ruled_tables
from scanward.layout.rules import Rules, join_rules
from scanward.layout.unruled import table_of_rows
from scanward.layout.whitespace import cut
from scanward.page import BlockKind, Box, Page, Word

# Lengths, in heights of the page's text.
SMALLEST_PICTURE = 3
GAP_IN_MARGIN = 3

ON_PICTURE = 0.3
"""A phrase stands on a picture that covers this share of it."""
SIDEWAYS_TALLNESS, FEWEST_SIDEWAYS_LETTERS = 1.8, 4
"""A word of so many letters that is this much taller than wide runs up the page."""


def find_blocks(page: Page, columns: Sequence[Collection[int]] = ()) -> tuple[Block, ...]:
    """Every word is in exactly one block. `columns` are sets of words known to be read one after the other."""
    parts = [part for part in columns if part] or [range(len(page.words))]
    analysis = _Analysis(page)
    for number, part in enumerate(parts):
        analysis.add(part, with_pictures=number == 0)
    return with_continuations(analysis.blocks())


def page_rules(page: Page) -> tuple[Rules, float]:
    """The page's rules, those typed as dashes among them, and the height of its text."""
    height = max(median(word.box.height for word in page.words), 1e-3) if page.words else 1.0
    typed = [word.box for word in page.words if word.text[:1] in "-_=" and is_leader(word.text)]
    return join_rules([*page.rulings, *typed], height), height


def text_block(
    page: Page, kind: BlockKind, lines: Sequence[tuple[int, ...]], compounds: Compounds | None = None
) -> Block:
    starts = [0]
    if kind is BlockKind.LIST:
        marked = [at for at, line in enumerate(lines) if opens_item(" ".join(page.words[w].text for w in line[:2]))]
        starts = sorted({0, *(marked or range(len(lines)))})
    elif kind in (BlockKind.NO_SENTENCES, BlockKind.NON_TEXT):
        starts += [at for at in range(1, len(lines)) if not is_broken(page.words[lines[at - 1][-1]].text)]
    writer = Writer(page, compounds)
    for start, end in pairwise([*starts, len(lines)]):
        writer.write("\n" if start else "")
        writer.paragraph(lines[start:end])
    box = Box.around([page.words[word].box for line in lines for word in line])
    return Block(kind, box, writer.text, tuple(lines), writer.spans)


def table_block(page: Page, table: Table, leaders: Iterable[int] = ()) -> Block:
    """Leaders belong to the block, but to none of its cells."""
    writer, row, column = Writer(page), 0, 0
    for cell in table.cells:
        if cell.row > row:
            writer.write("\n" * (cell.row - row))
            row, column = cell.row, 0
        writer.write("\t" * (cell.column - column))
        column = cell.column
        writer.paragraph(cell.lines)
    lines = [line for cell in table.cells for line in cell.lines] + [(word,) for word in leaders]
    return Block(BlockKind.TABLE, table_box(table), writer.text, tuple(lines), writer.spans, table)


class _Analysis:
    """The state of one page's layout analysis, which gathers its blocks."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.rules, self.height = page_rules(page)
        self.regions = {word: number for number, region in enumerate(page.regions) for word in region.words}
        # Tables and pictures, by the phrases without text that stand for them in the whitespace tree.
        self.placeholders: dict[Phrase, Block] = {}
        self.heads: list[Block] = []
        self.body: list[Block | list[TextLine]] = []
        self.sideways: list[Block] = []
        self.feet: list[Block] = []

    def add(self, indexes: Collection[int], with_pictures: bool) -> None:
        page = self.page
        tables = [
            self._placeholder(table_block(page, table))
            for table in ruled_tables(page, indexes, self.rules, self.height)
        ]
        free = set(indexes) - set(words_of(tables))
        free -= self._set_sideways_apart(free)
        phrases = parted_at_gutters(page, words_to_phrases(page, free), self.height) + tables
        phrases += self._pictures(phrases) if with_pictures else []
        head, foot = margins(page, phrases)
        self.heads += self._margin(head, BlockKind.HEAD)
        self.feet += self._margin(foot, BlockKind.FOOT)
        outer = {phrase for row in head + foot for phrase in row}
        for leaf in cut([phrase for phrase in phrases if phrase not in outer], self.rules, self._with_tables).leaves():
            rows = phrases_to_rows(phrase for phrase in leaf if phrase not in self.placeholders)
            rows = sorted(
                rows + [[phrase] for phrase in leaf if phrase in self.placeholders], key=lambda row: row[0].box.cy
            )
            for is_placeholder, run in groupby(rows, key=lambda row: row[0] in self.placeholders):
                if is_placeholder:
                    self.body += [self.placeholders[row[0]] for row in run]
                else:
                    self.body += rows_to_groups(page, list(run), self.regions)

    def blocks(self) -> list[Block]:
        groups = [group for group in self.body if isinstance(group, list)]
        lines = [line for group in groups for line in group]
        size = median_size(lines) if lines else self.height
        bold_body = 2 * sum(line.bold for line in lines) > len(lines)
        kinds = iter(refined(self.page, groups, [kind_of(g, size, bold_body) for g in groups], size, self.rules))
        compounds = Compounds(self.page)
        body = [
            text_block(self.page, next(kinds), [line.words for line in part], compounds)
            if isinstance(part, list)
            else part
            for part in self.body
        ]
        return [
            *self.heads,
            *sorted(body + self.sideways, key=lambda block: block.kind is BlockKind.FOOTNOTE),
            *self.feet,
        ]

    def _placeholder(self, block: Block) -> Phrase:
        phrase = Phrase(block.words, block.box.padded(-self.height / 4, -self.height / 4), "", self.height)
        self.placeholders[phrase] = block
        return phrase

    def _with_tables(self, phrases: list[Phrase]) -> list[Phrase]:
        for rows in list(aligned_runs(phrases, self.rules)):
            table = table_of_rows(self.page, rows, self.rules)
            box = table_box(table)
            leaders = [p for p in phrases if is_leader(p.text) and box.contains(p.box.cx, p.box.cy)]
            placeholder = self._placeholder(table_block(self.page, table, words_of(leaders)))
            used = set(placeholder.words)
            phrases = [*(phrase for phrase in phrases if used.isdisjoint(phrase.words)), placeholder]
        return phrases

    def _pictures(self, phrases: Sequence[Phrase]) -> list[Phrase]:
        """A picture with words on it is a background, or the scan itself."""
        boxes = [region.box for region in self.page.regions if region.kind == "image"]
        return [
            self._placeholder(Block(BlockKind.NON_TEXT, box))
            for box in boxes
            if min(box.width, box.height) > SMALLEST_PICTURE * self.height
            and not any(box.shared_area(phrase.box) > ON_PICTURE * phrase.box.area for phrase in phrases)
        ]

    def _set_sideways_apart(self, indexes: Collection[int]) -> set[int]:
        """Lines that run up the margin or an axis would cut through every row beside them."""
        words = self.page.words
        for _, group in groupby(sorted(indexes), key=lambda index: words[index].line):
            line = tuple(group)
            turned = tuple(index for index in line if _is_sideways(words[index], self.height))
            if turned:
                box = Box.around(words[index].box for index in turned)
                upright = [index for index in line if words[index].box.x_overlap(box) <= 0]
                turned = tuple(index for index in line if index not in upright) or turned
                self.sideways.append(text_block(self.page, BlockKind.NO_SENTENCES, [turned]))
        return {word for block in self.sideways for word in block.words}

    def _margin(self, rows: Sequence[Row], kind: BlockKind) -> Iterator[Block]:
        for row in rows:
            cuts = [
                at for at, (a, b) in enumerate(pairwise(row), 1) if b.box.x0 - a.box.x1 > GAP_IN_MARGIN * self.height
            ]
            for start, end in pairwise([0, *cuts, len(row)]):
                yield text_block(self.page, kind, [words_of(row[start:end])])


def _is_sideways(word: Word, height: float) -> bool:
    tall = word.box.height > SIDEWAYS_TALLNESS * max(word.box.width, height)
    return tall and len(word.text) >= FEWEST_SIDEWAYS_LETTERS
