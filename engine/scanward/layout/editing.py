"""What a person does to a page's blocks: merge, split, move, and say what type one is."""

from collections.abc import Collection, Container, Iterable, Sequence

from scanward.layout.analysis import page_rules, table_block, text_block
from scanward.layout.block import Block
from scanward.layout.joining import with_continuations
from scanward.layout.phrases import is_leader, phrases_to_rows, words_to_lines, words_to_phrases
from scanward.layout.ruled import ruled_tables
from scanward.layout.unruled import table_of_rows
from scanward.page import BlockKind, Box, Page

Blocks = tuple[Block, ...]


def build_block(page: Page, kind: BlockKind, lines: Sequence[tuple[int, ...]]) -> Block:
    """A block of at least one line. A table's cells are found anew."""
    words = [word for line in lines for word in line]
    leaders = [word for word in words if is_leader(page.words[word].text)]
    content = set(words) - set(leaders)
    if kind is not BlockKind.TABLE or not content:
        return text_block(page, BlockKind.NON_TEXT if kind is BlockKind.TABLE else kind, lines)
    rules, height = page_rules(page)
    for table in ruled_tables(page, content, rules, height):
        if content == {word for cell in table.cells for line in cell.lines for word in line}:
            return table_block(page, table, leaders)
    return table_block(page, table_of_rows(page, phrases_to_rows(words_to_phrases(page, content)), rules), leaders)


def printed_lines(page: Page, block: Block) -> tuple[tuple[int, ...], ...]:
    """A table's own lines go cell by cell; these go across it."""
    return words_to_lines(page, block.words) if block.table else block.lines


def only_words(lines: Iterable[tuple[int, ...]], kept: Container[int]) -> list[tuple[int, ...]]:
    """The lines without their other words. A line that loses them all is left out."""
    shortened = (tuple(word for word in line if word in kept) for line in lines)
    return [line for line in shortened if line]


def merge(page: Page, blocks: Sequence[Block], chosen: Collection[int]) -> Blocks:
    """The chosen blocks become one, in the place of the first and of the type of the largest."""
    parts = [blocks[index] for index in sorted(chosen)]
    kind = max(parts, key=lambda block: (block.table is not None, len(block.words))).kind
    lines = [line for block in parts for line in printed_lines(page, block)]
    merged = build_block(page, kind, lines) if lines else Block(kind, Box.around(block.box for block in parts))
    rest = [block for index, block in enumerate(blocks) if index not in chosen]
    return with_continuations([*rest[: min(chosen)], merged, *rest[min(chosen) :]])


def split(page: Page, blocks: Sequence[Block], index: int, first: Collection[int]) -> Blocks:
    """The block becomes two: the words in `first`, then the others."""
    lines, kind, chosen = printed_lines(page, blocks[index]), blocks[index].kind, set(first)
    halves = only_words(lines, chosen), only_words(lines, set(blocks[index].words) - chosen)
    if not all(halves):
        return tuple(blocks)
    kinds = [BlockKind.NO_SENTENCES if kind is BlockKind.TABLE and len(half) == 1 else kind for half in halves]
    parts = [build_block(page, kind, half) for kind, half in zip(kinds, halves, strict=True)]
    return with_continuations([*blocks[:index], *parts, *blocks[index + 1 :]])


def move(blocks: Sequence[Block], chosen: Collection[int], place: int) -> Blocks:
    """The first of the chosen blocks gets this place in the reading order, and the others follow it."""
    rest = [block for index, block in enumerate(blocks) if index not in chosen]
    place = max(place, 0)
    return with_continuations([*rest[:place], *(blocks[index] for index in sorted(chosen)), *rest[place:]])


def retype(page: Page, blocks: Sequence[Block], chosen: Collection[int], kind: BlockKind) -> Blocks:
    return with_continuations(
        build_block(page, kind, printed_lines(page, block))
        if index in chosen and block.lines and block.kind is not kind
        else block
        for index, block in enumerate(blocks)
    )
