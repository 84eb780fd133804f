"""Putting a whole file in the place of the part of it that was added while it was still being written."""

import uuid
from dataclasses import replace
from functools import partial

from scanward.project.events import DocumentsDeleted
from scanward.project.records import DOCUMENT, FORGOTTEN, VALUE, Change, Decision, PageKey
from scanward.project.store import Project

LABEL = "Replace a half-written file"


def supersede(project: Project, part: str, whole: str, same_pages: int) -> None:
    """The first `same_pages` are alike in both, and keep their readings and decisions.

    On a page that was cut short, a decision on a value holds only where the whole bears it out; else the value is
    asked about again. Other decisions there stay in the log alone, since a word edit could cut a number short again.
    """
    with project.transaction():
        keys = [key for key in project.pages.keys(part) if project.pages.exists(PageKey(whole, key.index))]
        for key in keys[:same_pages]:
            now = PageKey(whole, key.index)
            if project.pages.frame(now) is None and (reading := project.pages.reading(key)):
                project.pages.store_reading(now, reading)
        decisions = [each for key in keys[:same_pages] for each in project.decisions.on_page(key)]
        decisions += [
            replace(each, data={**each.data, "version": ""}) if each.kind == VALUE else each
            for key in keys[same_pages:]
            for each in project.decisions.on_page(key)
            if each.kind in (VALUE, FORGOTTEN)
        ]
        _carry_over(project, decisions, whole)
        fact = Change(DOCUMENT, None, part, None, "superseded", data={"whole": whole})
        project.decisions.record(LABEL, [fact], undoable=False)
        project.decisions.retire(part)
        project.documents.erase(part)
        project.origins.forget_document(part)
        project.database.announce(DocumentsDeleted((part,)))
        project.database.after_commit(partial(project.documents.discard_copy, part))


def _carry_over(project: Project, decisions: list[Decision], whole: str) -> None:
    """As new entries with the old reviewer and time. What was decided on the whole itself stays in force."""
    ids = {decision.id: uuid.uuid4().hex for decision in decisions}
    steps = {decision.step: uuid.uuid4().hex for decision in decisions}
    entries = [
        replace(
            each,
            key=PageKey(whole, each.key.index),
            place=ids.get(each.place, each.place),
            id=ids[each.id],
            target=ids[each.id],
            step=steps[each.step],
        )
        for each in decisions
        if each.key
    ]
    outranked = {each.id for each in entries if project.decisions.current(each.kind, each.key, each.place)}
    project.decisions.append(uuid.uuid4().hex, LABEL, "do", entries, outranked)
