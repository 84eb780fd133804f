"""People's labels for blocks. A decision is about an area of the page, so it outlives reading again and new blocks."""

from collections import Counter
from collections.abc import Mapping, Sequence

from scanward.errors import ScanwardError
from scanward.page import Box
from scanward.project import Change, Decision, PageKey, Project
from scanward.workflows.labels.label_set import LABEL_KIND, label_set
from scanward.workflows.structure.pages import PageStructure

SAME_BLOCK = 0.8
"""The share of their joint area that a decision and a block must have in common to be the same."""
COVERED_WORDS = 0.75
"""Else the share of a block's words that must lie in areas with one label: it was split from them, or merged."""


def decided_labels(project: Project, key: PageKey, structure: PageStructure) -> dict[int, str]:
    """By the block's index. Labels that are no longer in the project's set are left out."""
    return _labels_by(project, project.decisions.in_force(LABEL_KIND, key), structure)


def labelled_pages(project: Project, document: str) -> list[int]:
    """The indexes of a document's pages on which a block has a label."""
    keys = (key for key in project.decisions.decided_pages(LABEL_KIND) if key.document == document)
    return [key.index for key in keys if any(one.after for one in project.decisions.in_force(LABEL_KIND, key))]


def teaching_decisions(project: Project, key: PageKey) -> list[Decision]:
    return project.decisions.teaching(project.decisions.in_force(LABEL_KIND, key))


def teaching_labels(project: Project, key: PageKey, structure: PageStructure) -> dict[int, str]:
    """The decided labels that the model may learn from."""
    decided, taught = decided_labels(project, key, structure), teaching_decisions(project, key)
    return dict(_labels_by(project, taught, structure).items() & decided.items())


def _labels_by(project: Project, decisions: Sequence[Decision], structure: PageStructure) -> dict[int, str]:
    own = _own_decisions(decisions, structure)
    # Decisions whose block has since been split or merged. The latest that covers a word votes for it.
    loose = [
        (one.box, one.after) for one in decisions if one.box and not any(_same(one, b.box) for b in structure.blocks)
    ]
    found = {index: decision.after for index, decision in own.items()}
    for index, block in enumerate(structure.blocks):
        if index not in found and block.words:
            boxes = (structure.page.words[word].box for word in block.words)
            votes = Counter(
                next((name for area, name in loose[::-1] if area.contains(b.cx, b.cy)), None) for b in boxes
            )
            label, count = votes.most_common(1)[0]
            found[index] = label if count >= COVERED_WORDS * len(block.words) else None
    known = label_set(project)
    return {index: label for index, label in found.items() if label and label in known}


def decide_labels(project: Project, key: PageKey, structure: PageStructure, labels: Mapping[int, str]) -> None:
    """One step. An empty label gives the block back to the model."""
    if unknown := set(labels.values()) - {"", *label_set(project)}:
        raise ScanwardError(f"“{min(unknown)}” is not one of this project's labels")
    own = _own_decisions(project.decisions.in_force(LABEL_KIND, key), structure)
    before, changes = decided_labels(project, key, structure), []
    for index, label in labels.items():
        if label != before.get(index, ""):
            box = structure.blocks[index].box
            place = own[index].place if index in own else _place(box)
            changes.append(Change(LABEL_KIND, key, place, before.get(index), label or None, box))
    if changes:
        project.decisions.record("Label block" if len(changes) == 1 else "Label blocks", changes)


def label_areas(project: Project, key: PageKey, areas: Sequence[tuple[Box, str]]) -> None:
    """Labels that come with a page, as in the demo. They are no step of anybody's to undo."""
    changes = [Change(LABEL_KIND, key, _place(box), None, label, box) for box, label in areas]
    project.decisions.record("Label blocks", changes, undoable=False)


def _place(box: Box) -> str:
    """Two people who label one block in their own copies name the same place."""
    return "block at " + ",".join(f"{corner:.0f}" for corner in box.corners)


def _same(decision: Decision, box: Box) -> bool:
    area = decision.box
    return area is not None and area.shared_area(box) >= SAME_BLOCK * Box.around((area, box)).area > 0


def _own_decisions(decisions: Sequence[Decision], structure: PageStructure) -> dict[int, Decision]:
    return {index: one for one in decisions for index, block in enumerate(structure.blocks) if _same(one, block.box)}
