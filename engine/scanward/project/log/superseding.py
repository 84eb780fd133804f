"""Putting a whole file in the place of the part of it that was added while it was still being written."""

import hashlib
from dataclasses import replace
from functools import partial

from scanward.project.events import DocumentsDeleted
from scanward.project.store import Project
from scanward.project.types import DOCUMENT, FORGOTTEN, VALUE, Change, Decision, Growth, PageKey

LABEL = "Replace a half-written file"


def supersede(project: Project, growth: Growth) -> None:
    """The pages that are alike in both keep their readings. Decisions go on as new entries, with who and when."""
    log, part, whole = project.decisions, growth.part, growth.whole
    with project.transaction():
        keys = [key for key in project.pages.keys(part) if project.pages.exists(PageKey(whole, key.index))]
        for key in keys[: growth.same_pages]:
            project.pages.copy_reading(PageKey(whole, key.index), project.pages, key)
        known = log.ids()
        carried = (carried_over(each, growth) for key in keys for each in log.on_page(key))
        entries = [each for each in carried if each and each.id not in known]
        # What was decided on the whole itself stays in force.
        outranked = {each.id for each in entries if log.current(each.kind, each.key, each.place)}
        log.append(LABEL, LABEL, "do", entries, outranked)
        log.record(LABEL, [Change(DOCUMENT, None, part, None, "superseded", data=growth._asdict())], undoable=False)
        log.retire(part)
        project.records.erase(part)
        project.documents.erase(part)
        project.origins.forget_document(part)
        project.database.announce(DocumentsDeleted((part,)))
        project.database.after_commit(partial(project.documents.discard_copy, part))


def carried_over(entry: Decision, growth: Growth) -> Decision | None:
    """An entry on the part as one on the whole, with IDs that are the same in every copy of the project.

    On a page that was cut short, a decision on a value loses its template's version, and so holds only where the whole
    bears it out. Other decisions on that page's ink are left behind: a word edit could cut a number short again.
    """
    assert entry.key is not None
    key = PageKey(growth.whole, entry.key.index)

    def renamed(identity: str) -> str:
        return hashlib.sha256(f"{identity} {growth.whole}".encode()).hexdigest()[: len(entry.id)]

    if key.index >= growth.same_pages:
        if entry.kind == VALUE:
            entry = replace(entry, data={**entry.data, "version": ""})
        elif entry.box and entry.kind != FORGOTTEN:
            return None
    return replace(
        entry,
        key=key,
        place=renamed(entry.place) if entry.kind == FORGOTTEN else entry.place,
        id=renamed(entry.id),
        target=renamed(entry.target),
        step=renamed(entry.step),
    )
