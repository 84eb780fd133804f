"""Where a template's zones fall on the page that an author is looking at."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.correction.confusions import Confusions
from scanward.extraction.appraisal import values_of as found_values
from scanward.extraction.extractor import match_page
from scanward.extraction.learning.alignment import registration_by
from scanward.extraction.page_text import PageText
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.values import Value
from scanward.odl.editing.edits import members
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.pen import pen_fields
from scanward.odl.resolve import Address, resolved, walk
from scanward.odl.tree import Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.form_pages import neighbours, page_before
from scanward.workflows.templates.paging import page_at
from scanward.workflows.templates.scans import Scans, has_exact_places, with_sample


@dataclass(frozen=True, slots=True)
class Placement:
    """A template laid on a page. `values` are a first look, with no second reading, so their status means little.

    `page` is the template's written page that this one is, or that a box would make it if it `is_new`. One that is laid
    `by_sample` has no values: they are read from the scan, by the pipeline, which also has the last word on the fit.
    """

    registration: Registration
    zones: dict[Address, Box]
    values: tuple[Value, ...]
    matches: bool
    page: int = 1
    is_new: bool = False
    by_sample: bool = False


def place(template: Template, page: Page, before: Sequence[Page] = ()) -> Placement:
    """`before` are the document's pages before this one, nearest first. Of several forms, the first is shown."""
    whole = match_page([template], page)
    fit = (whole.parts or (whole,))[0].fits[0]
    found = fit.match
    if follows := page_before(template, fit, before):
        return Placement(found.registration, {}, (), False, follows.page.written + 1, is_new=True)
    zones = _zones(template, fit.page, found.registration)
    return Placement(
        found.registration, zones, tuple(found_values(found, None, Confusions())), fit.fits, fit.page.written
    )


def place_in(scans: Scans, project: Project, draft: Draft, key: PageKey, page: Page) -> Placement:
    """By the sample where the labels do not show how the page lies, or do not lead to the values."""
    template = draft.sound
    by_labels = place(template, page, neighbours(project, key).before)
    if by_labels.matches and not has_exact_places(template) and not project.pages.is_partly_read(key):
        return by_labels
    fitted = None if page.plain else scans.fitted(with_sample(project, draft.name, template), key)
    if fitted is None and (drawn := _as_drawn(project, draft, key, page)):
        return drawn
    if fitted is None or (by_labels.is_new and not has_exact_places(template)):
        values = () if has_exact_places(template) else by_labels.values
        return replace(by_labels, values=values)
    registration = registration_by(fitted.fit, fitted.page.template, fitted.places.line)
    return Placement(
        registration, _zones(template, fitted.page, registration), (), True, fitted.page.written, by_sample=True
    )


def _as_drawn(project: Project, draft: Draft, key: PageKey, page: Page) -> Placement | None:
    """Until their sample is made, pen fields are known to fit only the page that they were drawn on."""
    kept = project.templates.samples.of(draft.name)
    for own in template_pages(draft.sound):
        if pen_fields(own.template) and own.template.page and kept.page(own.written).drawn_on == key:
            text = PageText(page)
            registration = Registration(own.template.page, text.character, text.line, (1.0, 1.0))
            return Placement(registration, _zones(draft.sound, own, registration), (), True, own.written)
    return None


def _zones(template: Template, page: TemplatePage, registration: Registration) -> dict[Address, Box]:
    # The zone of a long list reaches further on its page than it was drawn, so zones are known by their corner.
    in_use = {(each.item.zone.x0, each.item.zone.y0) for each in walk(resolved(page.template)) if each.item.zone}
    zones = {}
    for each in walk(resolved(template)):
        zone = each.item.zone
        if zone and (zone.x0, zone.y0) in in_use:
            is_shared = members(template.root)[each.address[0]].on_pages
            if is_shared or page_at(template, each.address) == page.written:
                zones[each.address] = registration.to_page(zone)
    return zones
