"""Authoring on a picture of a screen. Its labels are too small to rest on, so its fields get exact places."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scanward.extraction.learning.alignment import as_template_lies, registration_by
from scanward.extraction.learning.fixed.boxes import fields_in
from scanward.extraction.learning.fixed.names import named_by_headings
from scanward.extraction.learning.fixed.suggestions import suggest_places
from scanward.extraction.learning.propose import registration_of
from scanward.extraction.learning.suggestions import Suggestion
from scanward.extraction.page_text import PageText
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.samples.fitting import SampleFit, fit_to
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.samples.pictures import RegistrationImage, sample_at, sample_url
from scanward.extraction.samples.places import places_of
from scanward.ocr.image import Image, crop, resized
from scanward.ocr.prepare import is_light_on_dark
from scanward.odl.editing.edits import members
from scanward.odl.tree import Item, Template
from scanward.page import Box
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.templates import paging
from scanward.workflows.templates.authoring import names_in
from scanward.workflows.templates.page_groups import PageLooks
from scanward.workflows.templates.samples.sample_maker import filled_page
from scanward.workflows.templates.samples.sampling import rubbed

PAGES_TRIED = 3
LABEL_MARGIN = 1 / 6
"""Of a label's height."""


@dataclass(frozen=True, slots=True)
class Screen:
    """A picture of a screen, and how it lies on the template.

    The `reference` has the size of the template's page. With no `fit`, this picture is the reference itself.
    """

    template: Template
    kept: KeptSample
    key: PageKey
    filled: FilledPage
    reference: RegistrationImage
    fit: SampleFit | None

    @property
    def registration(self) -> Registration:
        page_text = PageText(self.filled.page)
        return (
            registration_by(self.fit, self.template, page_text.line) if self.fit else registration_of(None, page_text)
        )

    @property
    def known(self) -> list[Box]:
        """The exact places of the template's fields."""
        areas = places_of(self.template, self.reference.width, self.reference.height).areas
        return [box for area in areas for box in area.values]

    def has_a_field_in(self, box: Box) -> bool:
        return any(box.contains(own.cx, own.cy) for own in map(self.registration.carried, self.known))

    def fields_in(self, box: Box) -> list[Item]:
        names = names_in(self.template)
        items = fields_in(box, self.filled, self.fit, names, self.known)
        return named_by_headings(items, PageText(self.filled.page), self.registration, names)

    def suggestions(self, others: Sequence[FilledPage], between_pages: Callable[[], object]) -> list[Suggestion] | None:
        """None where most of the `others` do not lie alike."""
        fitting = [(page, fit) for page in others if (fit := fit_to(self.reference, RegistrationImage(page.image)))]
        if len(fitting) < len(others) / 2:
            return None
        pages = [(self.filled, self.fit), *fitting]
        return suggest_places(pages, self.registration, names_in(self.template), self.known, between_pages)

    def sample_for(self, grown: Template) -> KeptSample | None:
        """Exact places mean nothing without a sample, so it is saved with them. None where the present one serves."""
        own = self.kept.page(1)
        if own.picture:
            image = self._with_new_labels(sample_at(own.picture), grown)
        else:
            made = make_sample(grown, [self.filled], self.reference)
            image = made.image if made else None
        if image is None:
            return None
        picture = sample_url(rubbed(image, grown, own.rubbed_out))
        sources = tuple(dict.fromkeys((*own.sources, self.key)))
        drawn_on = own.drawn_on or (None if own.picture else self.key)
        return self.kept.with_page(1, SamplePage(picture, sources, own.rubbed_out, drawn_on))

    def _with_new_labels(self, sample: RegistrationImage, grown: Template) -> Image | None:
        """They are too small to be read on other pages, so they are known by their ink on this one."""
        before, after = (places_of(each, sample.width, sample.height) for each in (self.template, grown))
        new = [label.box for label in after.labels if label not in before.labels]
        if not new or self.fit is None:
            return None
        laid = resized(self.fit.registered(self.filled.image), sample.width, sample.height)
        image = sample.image.copy()
        for box in new:
            margin = box.padded(0, box.height * LABEL_MARGIN)
            crop(image, margin)[:] = crop(laid, margin)
        for value in (box for area in after.areas for box in area.values):
            crop(image, value)[:] = crop(sample.image, value)
        return image


def screen_for(project: Project, template: Template, kept: KeptSample, key: PageKey) -> Screen | None:
    """None for paper, for a form of several pages, and for a page that does not lie as the template's own."""
    filled = filled_page(project, key)
    if filled is None or kept.left_out or not is_light_on_dark(filled.image) or not template.page:
        return None
    picture = RegistrationImage(filled.image)
    if not members(template.root):
        return Screen(template, kept, key, filled, picture, None)
    reference = _reference(project, template, kept) if paging.page_count(template) == 1 else None
    fit = fit_to(reference, picture, places_of(template, *template.page).boxes) if reference else None
    return Screen(template, kept, key, filled, reference, fit) if reference and fit else None


def _reference(project: Project, template: Template, kept: KeptSample) -> RegistrationImage | None:
    own = kept.page(1)
    if own.picture and template.page:
        return RegistrationImage(resized(sample_at(own.picture).image, *template.page))
    drawn_on = filled_page(project, own.drawn_on) if own.drawn_on else None
    return as_template_lies(template, drawn_on) if drawn_on else None


def serves_its_kind(project: Project, template: Template, sample: KeptSample) -> bool:
    """Whether the pages like this one fit the sample. Those of an ultrasound machine are mostly their own picture."""
    picture, key = sample_at(sample.pictures[0]), sample.page(1).sources[0]
    focus = places_of(template, picture.width, picture.height).boxes
    others = [page for each in PageLooks(project).pages_like(key, PAGES_TRIED) if (page := filled_page(project, each))]
    fitting = [page for page in others if fit_to(picture, RegistrationImage(page.image), focus) is not None]
    return len(fitting) >= len(others) / 2
