"""The pen fields that a box drawn on a page suggests. They are placed by the page's picture, and need no label."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from scanward.errors import ScanwardError
from scanward.extraction.learning.alignment import lies_by_labels, registration_by
from scanward.extraction.learning.handwritten import handwritten_field, is_filled_comb
from scanward.extraction.learning.zones import zone_of
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.making import FilledPage
from scanward.extraction.samples.pictures import RegistrationImage, sample_at
from scanward.extraction.samples.places import box_on_sample, places_of
from scanward.ocr.geometry.deskew import carried_box
from scanward.odl.editing import edits
from scanward.odl.pen import pen_places
from scanward.odl.tree import Item, Template, Zone
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.templates.authoring import Draft, names_in
from scanward.workflows.templates.drawing.boxes import (
    ALREADY_A_FIELD,
    Addition,
    begun_on,
    printed_addition,
    with_new_page,
)
from scanward.workflows.templates.form_pages import fit_of
from scanward.workflows.templates.samples.sample_maker import filled_page
from scanward.workflows.templates.samples.sampling import written_pages

NO_PICTURE = "What a pen has written is read from the picture of a page, and this page has none that can be opened."
NOT_FIXED = "This page's labels stand elsewhere than the template's. Draw on the page that the template was made on."

ToZone = Callable[[Box], Zone]
ItemMaker = Callable[[ToZone, Collection[str]], Sequence[Item]]
"""Gives the new items, from what carries the page's boxes to the template and from the names that are taken."""


def addition_for(
    project: Project, draft: Draft | None, page: Page, box: Box, key: PageKey, *, by_hand: bool = False
) -> Addition:
    """Pen fields where the box shows some or the author has said `by_hand`, and else printed ones. It may be slow."""
    shown = filled_page(project, key)
    if shown and (by_hand or is_filled_comb(shown.image, box)):
        return pen_addition(project, draft, key, shown, _handwriting_in(shown, box))
    if by_hand:
        raise ScanwardError(NO_PICTURE)
    return printed_addition(project, draft, page, box, key)


def pen_addition(project: Project, draft: Draft | None, key: PageKey, shown: FilledPage, make: ItemMaker) -> Addition:
    """A page that is none of the template's becomes a further one. The template is to have a sample from now on."""
    template, page = begun_on(project, draft, shown.page, key), shown.page
    pages = written_pages(template)
    kept = KeptSample((SamplePage(drawn_on=key),))
    if draft and edits.members(template.root):
        kept = replace(project.templates.samples.of(draft.name), left_out=False)
    laid = _by_picture(project, pages, kept, key, shown) or _by_labels(template, page)
    if laid is None:
        grown, note = with_new_page(template, len(pages) + 1, page, make(zone_of, names_in(template)))
        kept = kept.with_page(len(pages) + 1, SamplePage(drawn_on=key))
        return Addition(draft, template, grown, page, key, note, kept)
    written, to_zone = laid
    items, own = make(to_zone, names_in(template)), kept.page(written)
    _refuse_taken(pages[written - 1], items)
    if not own.picture and not (own.drawn_on and project.pages.exists(own.drawn_on)):
        kept = kept.with_page(written, replace(own, drawn_on=key))
    return Addition(draft, template, edits.added(template, items, written), page, key, sample=kept)


def _handwriting_in(shown: FilledPage, box: Box) -> ItemMaker:
    def make(to_zone: ToZone, taken: Collection[str]) -> list[Item]:
        item, space = handwritten_field(shown.page, shown.image, box, taken)
        zone = to_zone(space)
        scale = (zone.x1.amount - zone.x0.amount) / space.width
        cells = tuple(replace(run, gap=float(round(run.gap * scale))) for run in item.cells)
        return [replace(item, zone=zone, cells=cells)]

    return make


def _by_picture(
    project: Project, pages: Sequence[Template], kept: KeptSample, key: PageKey, shown: FilledPage
) -> tuple[int, ToZone] | None:
    """The written page that this one is: by its sample or, until there is one, by the page that it was drawn on."""
    for written, own in enumerate(pages, 1):
        if kept.page(written).drawn_on == key and own.page == _size_of(shown.page):
            return written, zone_of
    picture, fits = RegistrationImage(shown.image), []
    for written, own in enumerate(pages, 1):
        if reference := _reference(project, kept.page(written), own):
            places = places_of(own, reference.width, reference.height)
            if fit := fit_to(reference, picture, places.boxes):
                fits.append((fit.share, written, registration_by(fit, own, places.line).to_zone))
    return max(fits)[1:] if fits else None


def _reference(project: Project, sample: SamplePage, template: Template) -> RegistrationImage | None:
    if sample.picture:
        return sample_at(sample.picture)
    first = filled_page(project, sample.drawn_on) if sample.drawn_on else None
    return RegistrationImage(first.image) if first and _size_of(first.page) == template.page else None


def _size_of(page: Page) -> tuple[int, int]:
    return round(page.width), round(page.height)


def _by_labels(template: Template, page: Page) -> tuple[int, ToZone] | None:
    """For a template that has no picture yet."""
    fit = fit_of(template, page)
    if not fit.fits or not any(claim.span for claim in fit.match.claims):
        return None
    own = written_pages(template)[fit.page.written - 1]
    if own.page is None or (matrix := lies_by_labels(own, page)) is None:
        raise ScanwardError(NOT_FIXED)
    return fit.page.written, lambda box: zone_of(carried_box(matrix, box))


def _refuse_taken(template: Template, items: Sequence[Item]) -> None:
    assert template.page is not None
    present = places_of(template, *template.page).pen
    new = [box_on_sample(zone, template, *template.page) for item in items for zone in pen_places(item)]
    if new and all(any(box.shared_area(other) > box.area / 2 for other in present) for box in new):
        raise ScanwardError(ALREADY_A_FIELD)
