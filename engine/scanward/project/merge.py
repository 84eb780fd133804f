"""Taking in another copy of a project: its documents, its readings and its decisions."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from scanward.errors import ProjectError
from scanward.project.frames import carried
from scanward.project.records import DOCUMENT, TEMPLATE, Decision, PageKey
from scanward.project.store import Project

Pair = tuple[Decision, Decision]
"""Ours and theirs."""
Place = tuple[str, PageKey | None, str]


@dataclass(frozen=True, slots=True)
class Merged:
    documents: int
    decisions: int
    agreed: list[Pair]
    disagreed: list[Pair]


def merge(project: Project, other: Project, progress: Callable[[int], object] = bool) -> Merged:
    """Merging twice adds nothing. Where both decided a place without knowing of each other, ours stays in force.

    A document that was deleted here does not come back. `progress` is told how many documents are done.
    """
    if other.folder == project.folder:
        raise ProjectError(other.folder, "a project cannot be merged with itself")
    with project.transaction():
        added = _take_documents(project, other, progress)
        known_here, known_there = _ids(project), _ids(other)
        new = [
            _placed_here(entry, project, other)
            for entry in other.decisions.history()
            if entry.id not in known_here and not entry.erased and entry.kind != DOCUMENT
            if entry.key is None or project.pages.exists(entry.key)
        ]
        ours, theirs, new_by_id = _in_force(project), _in_force(other), {entry.id: entry for entry in new}
        contested = {place for place, decision in ours.items() if decision.id not in known_there}
        pairs = [
            (ours[place], new_by_id[decision.id])
            for place, decision in theirs.items()
            if place in ours and decision.id in new_by_id
            # Someone who revises their own decision, or a template, disagrees with nobody.
            if place in contested or (decision.reviewer != ours[place].reviewer and decision.kind != TEMPLATE)
        ]
        outranked = {entry.id for entry in new if _place(entry) in contested}
        project.decisions.append("merge", "Merge a copy", "do", new, outranked)
    agreed = [(one, another) for one, another in pairs if one.after == another.after]
    return Merged(added, len(new), agreed, [(one, another) for one, another in pairs if one.after != another.after])


def _take_documents(project: Project, other: Project, progress: Callable[[int], object]) -> int:
    deleted, added = {decision.place for decision in project.decisions.active(DOCUMENT)}, 0
    for done, document in enumerate(other.documents.all()):
        progress(done)
        if project.documents.get(document.id) is None:
            if document.id in deleted:
                continue
            original = other.documents.original(document.id)
            if not original.is_file():
                raise ProjectError(other.folder, f"its copy of {document.name} is missing")
            files = (path for path in original.parent.iterdir() if path.is_file() and not path.is_symlink())
            beside = [path for path in files if path != original]
            added += project.documents.add(document.id, original, document.page_count, beside, document.name)
        for key in other.pages.keys(document.id, only_read=True):
            if project.pages.frame(key) is None and (reading := other.pages.reading(key)):
                project.pages.store_reading(key, reading)
    return added


def _placed_here(entry: Decision, project: Project, other: Project) -> Decision:
    if entry.key is None or entry.box is None:
        return entry
    there, here = other.pages.frame(entry.key), project.pages.frame(entry.key)
    return replace(entry, box=carried(entry.box, there, here)) if there and here else entry


def _ids(project: Project) -> set[str]:
    return {identity for (identity,) in project.database.rows("SELECT id FROM decisions")}


def _place(decision: Decision) -> Place:
    return decision.kind, decision.key, decision.place


def _in_force(project: Project) -> dict[Place, Decision]:
    log = project.decisions
    return {_place(decision): decision for kind in log.kinds() for decision in log.in_force(kind)}
