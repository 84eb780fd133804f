"""A lesson written into the template, where it also serves `scanward extract` and other projects."""

from dataclasses import replace

from scanward.errors import OdlError
from scanward.extraction.checks.context import A_VALUE
from scanward.extraction.page_text import folded
from scanward.extraction.teaching.conventions import NAMES, conventions
from scanward.extraction.teaching.places import BESIDE, INSTEAD, named, places_in
from scanward.extraction.topics import About, Topic
from scanward.odl.editing import edits
from scanward.odl.resolve import Placed, fields, is_choice
from scanward.odl.tree import Constant, Item, Struct, Template, Union

WRITABLE = (About.CONVENTION, About.LABEL, About.NEIGHBOUR, About.PLACE)


def edit_title(field: str, topic: Topic) -> str:
    field = field.replace("[]", "")
    if topic.about is About.CONVENTION:
        return f"Always read {field} {NAMES[topic.text]}"
    if topic.about is About.NEIGHBOUR:
        return f"Expect “{topic.text}” after {field}"
    if topic.about is About.PLACE:
        return f"Look for {field} {named(topic)}"
    return f"Add “{topic.text}” as a label of {field}"


def with_lesson(template: Template, field: str, topic: Topic) -> Template | None:
    """None where the template cannot say it."""
    placed = next((each for each in fields(template) if each.path == field), None)
    if placed is None or topic.about not in WRITABLE or not topic.text:
        return None
    try:
        if topic.about is About.CONVENTION:
            return _with_convention(template, placed, topic.text)
        return _with_print(template, placed, topic)
    except OdlError:
        return None


def _with_convention(template: Template, field: Placed, name: str) -> Template | None:
    if (shape := conventions(field.item.shape).get(name)) is None:
        return None
    return edits.changed(template, field.address, lambda item: replace(item, shape=shape))


def _with_print(template: Template, field: Placed, topic: Topic) -> Template | None:
    """Round an exact place, only what the sample shows is read, so no other print can be named."""
    group, at = field.address[:-1], field.address[-1]
    parent = edits.item_at(template, group)
    if A_VALUE in topic.text or field.item.at or not isinstance(parent.shape, Struct):
        return None
    if topic.about is About.NEIGHBOUR:
        neighbour = Item(Constant(topic.text), optional=True)
        return edits.changed(template, group, lambda each: _with_inserted(each, at + 1, neighbour))
    if not at or not _is_label(edits.members(parent)[at - 1]):
        return None
    spelling, first = topic.text, False
    if topic.about is About.PLACE:
        place, *others = places_in(topic)
        if place.way != BESIDE or others:
            return None
        spelling, first = place.label, place.when == INSTEAD
    return edits.changed(template, (*group, at - 1), lambda label: _with_spelling(label, spelling, first=first))


def _is_label(item: Item) -> bool:
    return not item.name and (isinstance(item.shape, Constant) or is_choice(item.shape))


def _with_inserted(group: Item, at: int, item: Item) -> Item:
    present = edits.members(group)
    return edits.with_members(group, (*present[:at], item, *present[at:]))


def _with_spelling(label: Item, spelling: str, *, first: bool) -> Item:
    """Alternatives are preferred in the order written, so it goes before one that is a part of it."""
    new = Item(Constant(spelling))
    if isinstance(label.shape, Constant):
        # A landmark stays with the spelling that it was measured on.
        label = replace(label, shape=Union((Item(label.shape, at=label.at),)), at=None)
    known = [folded(getattr(each.shape, "text", "")) for each in edits.members(label)]
    at = next((at for at, text in enumerate(known) if first or text in folded(spelling)), len(known))
    return _with_inserted(label, at, new)
