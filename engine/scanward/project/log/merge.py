"""Taking in another copy of a project: its documents, its readings and its decisions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from scanward.errors import ProjectError
from scanward.project.frames import carried
from scanward.project.log.superseding import carried_over, supersede
from scanward.project.store import Project
from scanward.project.types import DOCUMENT, SAMPLE, TEMPLATE, Decision, Growth, PageKey

Pair = tuple[Decision, Decision]
"""Ours and theirs."""
Place = tuple[str, PageKey | None, str]


@dataclass(frozen=True, slots=True)
class Merged:
    """What a merge brought in: how many documents and decisions, and the pairs that both sides made at one place."""

    documents: int
    decisions: int
    agreed: list[Pair]
    disagreed: list[Pair]


def merge(project: Project, other: Project, progress: Callable[[int], object] = lambda done: None) -> Merged:
    """Takes into `project` what `other` has and it lacks, so merging twice adds nothing.

    Where both decided a place without knowing of each other, ours stays in force.
    A document that was deleted here does not come back. `progress` is told how many documents are done.
    """
    if other.folder == project.folder:
        raise ProjectError(other.folder, "a project cannot be merged with itself. Choose the other copy")
    with project.transaction():
        added = _take_documents(project, other, progress)
        _take_growths(project, other)
        known_here, known_there = project.decisions.ids(), other.decisions.ids()
        on_whole = partial(_on_whole, project, project.decisions.growths())
        new_by_id: dict[str, Decision] = {}
        outranked_there, outranked = other.decisions.outranked_ids(), set[str]()
        for entry in other.decisions.history():
            if entry.kind == DOCUMENT or (moved := on_whole(entry)) is None:
                continue
            known_there.add(moved.id)
            is_new = not entry.erased and known_here.isdisjoint((entry.id, moved.id))
            if is_new and (moved.key is None or project.pages.exists(moved.key)):
                new_by_id[moved.id] = _placed_here(moved, project, other, entry.key)
                if entry.id in outranked_there:
                    outranked.add(moved.id)
        new = list(new_by_id.values())
        ours = {_place(decision): decision for decision in _in_force(project)}
        theirs = {_place(decision): decision for decision in filter(None, map(on_whole, _in_force(other)))}
        contested = {place for place, decision in ours.items() if decision.id not in known_there}
        pairs = [
            (ours[place], new_by_id[decision.id])
            for place, decision in theirs.items()
            if place in ours and decision.id in new_by_id and decision.kind != SAMPLE
            # Someone who revises their own decision, or a template, disagrees with nobody.
            if place in contested or (decision.reviewer != ours[place].reviewer and decision.kind != TEMPLATE)
        ]
        outranked |= {entry.id for entry in new if _place(entry) in contested}
        project.decisions.append("merge", "Merge a copy", "do", new, outranked)
        if any(other.documents.get(deletion.place) for deletion in project.decisions.active(DOCUMENT)):
            project.names.erase_unprinted()
        project.templates.samples.erase_unused()
    agreed = [(one, another) for one, another in pairs if one.after == another.after]
    disagreed = [(one, another) for one, another in pairs if one.after != another.after]
    return Merged(added, len(new), agreed, disagreed)


def _take_documents(project: Project, other: Project, progress: Callable[[int], object]) -> int:
    """Copies the documents and readings that `project` lacks. Returns how many documents are new."""
    deleted = {decision.place for decision in project.decisions.active(DOCUMENT)}
    added = 0
    for done, document in enumerate(other.documents.all()):
        progress(done)
        if project.documents.get(document.id) is None:
            if document.id in deleted:
                continue
            original = other.documents.original(document.id)
            if not original.is_file():
                raise ProjectError(
                    other.folder, f"its copy of {document.name} is missing. Add that file to it again, and then merge"
                )
            files = (path for path in original.parent.iterdir() if path.is_file() and not path.is_symlink())
            beside = [path for path in files if path != original]
            added += project.documents.add(document.id, original, document.page_count, beside, document.name)
        for key in other.pages.keys(document.id, only_read=True):
            project.pages.copy_reading(key, other.pages, key)
    return added


def _take_growths(project: Project, other: Project) -> None:
    """A part that we still have goes the way that it went there, to a whole that we have now."""
    growths = other.decisions.growths()
    for part, whole in other.decisions.superseded().items():
        if project.documents.get(part) and project.documents.get(whole) and not other.documents.get(part):
            same_pages = next(growth.same_pages for growth in growths if growth.part == part)
            supersede(project, Growth(part, whole, same_pages))


def _on_whole(project: Project, growths: Sequence[Growth], entry: Decision) -> Decision | None:
    """An entry on a part whose file has grown here, as one on the whole. Any other stays as it is."""
    for growth in growths:
        if entry.key and entry.key.document == growth.part and not project.pages.exists(entry.key):
            if (moved := carried_over(entry, growth)) is None:
                return None
            entry = moved
    return entry


def _placed_here(entry: Decision, project: Project, other: Project, key_there: PageKey | None) -> Decision:
    """The entry with its box in our page's pixels, since each copy may have levelled the page its own way."""
    if entry.key is None or key_there is None or entry.box is None:
        return entry
    there, here = other.pages.frame(key_there), project.pages.frame(entry.key)
    return replace(entry, box=carried(entry.box, there, here)) if there and here else entry


def _place(decision: Decision) -> Place:
    return decision.kind, decision.key, decision.place


def _in_force(project: Project) -> list[Decision]:
    log = project.decisions
    return [decision for kind in log.kinds() for decision in log.in_force(kind)]
