"""A box round a value that the template passes over makes a field of it, since no second item could take its print."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.learning.inference import name_by_kind, name_for
from scanward.extraction.learning.propose import propose
from scanward.odl.editing import edits
from scanward.odl.flow import within
from scanward.odl.resolve import Address, Placed, is_field, resolved, walk
from scanward.odl.tree import Template, Variable
from scanward.page import Box, Page
from scanward.workflows.templates.authoring import names_in
from scanward.workflows.templates.form_pages import fit_of


def with_passed_over_named(template: Template, page: Page, box: Box) -> Template:
    """They get the names that the box suggests. The template is unchanged if the box holds no such value."""
    chosen = _passed_over_in(box, template, page)
    if not chosen:
        return template
    suggested = [each for item in propose(None, page, box) for each in within(item) if is_field(each)]
    for at, placed in enumerate(chosen):
        assert isinstance(placed.item.shape, Variable)
        like = suggested[at] if len(suggested) == len(chosen) else placed.item
        name = name_for(like.name, names_in(template), name_by_kind(placed.item.shape))
        template = _named(template, placed.address, name, like.unit)
    return template


def _passed_over_in(box: Box, template: Template, page: Page) -> list[Placed]:
    """Only a named item has a path by which to tell its claim, so each is named for a trial."""
    trial, by_name = template, {}
    for placed in _passed_over(list(walk(resolved(template)))):
        name = name_for("", names_in(trial), "trial")
        trial, by_name[name] = _named(trial, placed.address, name), placed
    fit = fit_of(trial, page) if by_name else None
    claims = fit.match.claims if fit and fit.fits else ()
    inside = {each.item.name for each in claims if each.span and box.contains(each.span.box.cx, each.span.box.cy)}
    return [placed for name, placed in by_name.items() if name in inside]


def _passed_over(items: Sequence[Placed]) -> list[Placed]:
    """A list's are left alone: a table's column is named in its form."""
    lists = [each.address for each in items if each.item.repeated]
    unnamed = (each for each in items if isinstance(each.item.shape, Variable) and not each.item.name)
    return [each for each in unnamed if not each.is_in(lists)]


def _named(template: Template, address: Address, name: str, unit: str = "") -> Template:
    return edits.changed(template, address, lambda item: replace(item, name=name, unit=unit))
