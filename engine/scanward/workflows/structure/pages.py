"""A project's pages as blocks, and a person's changes to them.

A decision holds the whole arrangement of its page, as geometry without text. It is laid over whatever words the page
has now, so it outlives word edits and reading again.
"""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from scanward.errors import ProjectError
from scanward.layout import editing
from scanward.layout.block import Block
from scanward.layout.outline import BlockOutline, blocks_to_outlines, outlines_to_blocks
from scanward.layout.recovered import blocks_of_lines
from scanward.page import BlockKind, Box, Page
from scanward.project import Change, Decision, PageKey, Project
from scanward.workflows.columns.pages import KIND as COLUMN_KIND
from scanward.workflows.projects.images import page_image
from scanward.workflows.structure.files import is_scan
from scanward.workflows.structure.layout import analyse, with_rulings
from scanward.workflows.text.pages import corrected_columns, corrected_page

KIND = "structure"
_PLACE = "blocks"


@dataclass(frozen=True, slots=True)
class PageStructure:
    """A project's page with its blocks in reading order.

    `arranged` says that a person has changed the blocks.
    """

    page: Page
    blocks: tuple[Block, ...]
    arranged: bool = False


def page_structure(project: Project, key: PageKey) -> PageStructure:
    """A page that is not read yet has no blocks."""
    page = corrected_page(project, key)
    if page is None:
        return PageStructure(Page(0, 0), ())
    page = _with_rulings(project, key, page)
    blocks = _proposed(project, key, page)
    decision = project.decisions.current(KIND, key, _PLACE)
    # Blocks arranged on a page that lay another way up say nothing of this one.
    if decision is None or not decision.data.get("blocks") or decision.data.get("turns") != page.pose.turns:
        return PageStructure(page, blocks)
    return PageStructure(page, outlines_to_blocks(page, _outlines(project, decision), blocks), arranged=True)


def merge_blocks(project: Project, key: PageKey, structure: PageStructure, chosen: Collection[int]) -> PageStructure:
    return _decide(project, key, structure, editing.merge(structure.page, structure.blocks, chosen), "Merge blocks")


def split_block(
    project: Project, key: PageKey, structure: PageStructure, index: int, first: Collection[int]
) -> PageStructure:
    return _decide(
        project, key, structure, editing.split(structure.page, structure.blocks, index, first), "Split block"
    )


def move_blocks(
    project: Project, key: PageKey, structure: PageStructure, chosen: Collection[int], place: int
) -> PageStructure:
    return _decide(project, key, structure, editing.move(structure.blocks, chosen, place), "Reorder blocks")


def retype_blocks(
    project: Project, key: PageKey, structure: PageStructure, chosen: Collection[int], kind: BlockKind
) -> PageStructure:
    blocks = editing.retype(structure.page, structure.blocks, chosen, kind)
    return _decide(project, key, structure, blocks, "Change block type")


def reset_blocks(project: Project, key: PageKey, structure: PageStructure) -> PageStructure:
    """Back to the blocks that the analysis proposes."""
    if structure.arranged:
        project.decisions.record("Reset blocks", [Change(KIND, key, _PLACE, _summary(structure.blocks), None)])
    return page_structure(project, key)


def lines_across(structure: PageStructure, index: int) -> tuple[tuple[int, ...], ...]:
    """The lines between which a block can be split."""
    return editing.printed_lines(structure.page, structure.blocks[index])


def _proposed(project: Project, key: PageKey, page: Page) -> tuple[Block, ...]:
    # Where words have true places, white space tells more than a proposal of two columns; only a person overrules it.
    if page.plain or project.decisions.in_force(COLUMN_KIND, key):
        recovered = corrected_columns(project, key)
        if recovered.two_columns and recovered.page.words == page.words:
            if page.plain:
                return blocks_of_lines(page, recovered.lines)
            sides = recovered.left_lines, recovered.right_lines, recovered.foot_lines
            return analyse(page, columns=[[word for line in side for word in line] for side in sides])
    return analyse(page)


def _with_rulings(project: Project, key: PageKey, page: Page) -> Page:
    if not is_scan(page):
        return page
    known = project.derived(key, "rulings")
    if (stored := known.get(page.reader)) is not None:
        return replace(page, rulings=tuple(Box(*corners) for corners in json.loads(stored)))
    page = with_rulings(page, page_image(project, key))
    if not project.read_only:
        known[page.reader] = json.dumps([ruling.corners for ruling in page.rulings])
    return page


def _decide(
    project: Project, key: PageKey, before: PageStructure, blocks: tuple[Block, ...], label: str
) -> PageStructure:
    if blocks == before.blocks:
        return before
    page = before.page
    frame = Box(0, 0, max(page.width, 1), max(page.height, 1))

    def shares(box: Box) -> list[float]:
        return [round(corner / side, 6) for corner, side in zip(box.corners, frame.corners[2:] * 2, strict=True)]

    outlines = [
        {"type": outline.kind.value, "box": shares(outline.box), "lines": [shares(line) for line in outline.lines]}
        for outline in blocks_to_outlines(page, blocks)
    ]
    data = {"turns": page.pose.turns, "blocks": outlines}
    project.decisions.record(label, [Change(KIND, key, _PLACE, _summary(before.blocks), _summary(blocks), frame, data)])
    return PageStructure(page, blocks, arranged=True)


def _outlines(project: Project, decision: Decision) -> list[BlockOutline]:
    frame = decision.box or Box(0, 0, 1, 1)

    def box(shares: Sequence[float]) -> Box:
        x0, y0, x1, y1 = shares
        return Box(x0 * frame.width, y0 * frame.height, x1 * frame.width, y1 * frame.height).moved(frame.x0, frame.y0)

    try:
        return [
            BlockOutline(BlockKind(entry["type"]), box(entry["box"]), tuple(map(box, entry["lines"])))
            for entry in decision.data["blocks"]
        ]
    except (KeyError, TypeError, ValueError) as error:
        cause = "this page's blocks are damaged, or were saved by a newer Scanward"
        raise ProjectError(project.folder, f"{cause}. Update Scanward, or restore a backup") from error


def _summary(blocks: Sequence[Block]) -> str:
    return ", ".join(block.kind.value for block in blocks)
