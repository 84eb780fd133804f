"""Which templates' samples a page fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scanward.extraction.samples.fitting import SampleFit, fit_to
from scanward.extraction.samples.pictures import RegistrationImage, sample_at
from scanward.extraction.samples.places import Places, places_of
from scanward.extraction.sections import Kept
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.tree import Template


@dataclass(frozen=True, slots=True)
class FittedPage:
    """A page of a template whose sample the page fits. `places` are in that sample's pixels."""

    page: TemplatePage
    places: Places
    fit: SampleFit

    @property
    def name(self) -> str:
        return self.page.template.name


def pages_with_samples(templates: Sequence[Template], kept: Kept | None = None) -> Iterator[TemplatePage]:
    """A page that is kept on a template, or on one page of it, tries no other."""
    for template in templates:
        if any(template.samples) and (kept is None or kept.name == template.name):
            wanted = kept.template_page if kept else 0
            pages = template_pages(template)
            yield from (each for each in pages if any(each.template.samples[:1]) and wanted in (0, each.number))


def fitted_pages(pages: Sequence[TemplatePage], picture: RegistrationImage) -> list[FittedPage]:
    """Best first."""
    found = []
    for page in pages:
        sample = sample_at(page.template.samples[0])
        places = places_of(page.template, sample.width, sample.height)
        if fit := fit_to(sample, picture, places.boxes):
            found.append(FittedPage(page, places, fit))
    return sorted(found, key=lambda each: -each.fit.share)
