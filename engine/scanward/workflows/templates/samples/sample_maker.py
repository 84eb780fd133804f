"""Makes the samples of a project's templates unasked, and again as labels are added and more pages match."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from scanward.errors import FileError
from scanward.extraction.learning.alignment import as_template_lies, has_labels_in_place
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.making import MOST_PAGES, FilledPage, make_sample
from scanward.extraction.samples.pictures import RegistrationImage, sample_at, sample_url
from scanward.extraction.samples.places import Places, places_of
from scanward.odl.flow import within
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.tree import Template
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.project.templates import version_of
from scanward.workflows.projects.images import page_image
from scanward.workflows.templates.page_groups import PageLooks
from scanward.workflows.templates.samples.sampling import rubbed
from scanward.workflows.templates.scans import whole_page

# It is made anew when this many pages match, rather than for each, since every page is then extracted again.
STAGES = (2, 3, 6, MOST_PAGES)
MOST_LOOKED_AT, MOST_MISFITS = 60, 8
_TRIED = "sample tried"


def filled_page(project: Project, key: PageKey) -> FilledPage | None:
    """None for a page that is gone or unread, or whose picture is out of reach. It is read whole, to be blanked."""
    page = whole_page(project, key)
    try:
        image = page_image(project, key) if page and not page.plain else None
    except FileError:
        return None
    return FilledPage(page, image) if page and image is not None else None


class SampleMaker:
    """Looks after one template's sample. It is slow, and calls `between_pages` often, which may raise to give up."""

    def __init__(self, project: Project, name: str, between_pages: Callable[[], object] = lambda: None) -> None:
        self._project, self._name, self._between_pages = project, name, between_pages
        self._tried = project.derived(None, _TRIED)

    def bring_up_to_date(self) -> bool:
        """Whether the sample has changed. A template that was neither drawn nor learned here is given none."""
        project = self._project
        version, kept = project.templates.version(self._name), project.templates.samples.of(self._name)
        stored = next((each for each in project.records.templates().usable.values() if each.name == self._name), None)
        if stored is None or kept.left_out or project.read_only:
            return False
        better, plans = kept, {}
        for page in (page for page in template_pages(stored.template) if not page.overflow):
            own = kept.page(page.written)
            if page.template.page and (own.picture or (own.drawn_on and not _flows(page.template))):
                plan, made = self._for_page(page, own, kept)
                better = better.with_page(page.written, made)
                plans[_tried_key(kept, page)] = plan
        with project.transaction():
            if project.templates.version(self._name) != version:
                return False
            changed = better != kept and project.templates.samples.improve(self._name, kept, better)
            if changed or better == kept:
                self._tried.update(plans)
        return changed

    def _for_page(self, page: TemplatePage, own: SamplePage, kept: KeptSample) -> tuple[str, SamplePage]:
        """Also gives what the sample depends on, so that it is not made again until that changes."""
        assert page.template.page is not None
        places = places_of(page.template, *page.template.page)
        matched = self._matched(page)
        keys = list(dict.fromkeys((*_own_pages(own), *matched)))
        stage = bisect_right(STAGES, len(keys))
        tried, _, reached = self._tried.get(_tried_key(kept, page), "").partition(" ")
        wanted = version_of(repr((places.labels, places.areas, places.pen)))
        is_imported = bool(own.picture) and not own.sources
        if (tried == wanted and (is_imported or stage <= int(reached))) or (is_imported and not tried):
            return f"{wanted} {reached or stage}", own
        if own.drawn_on and not tried:
            # Few pages have matched yet, and none can where only the sample leads to values.
            keys = list(dict.fromkeys((*keys, *self._alike(own.drawn_on))))
        return f"{wanted} {bisect_right(STAGES, len(keys))}", self._made(page.template, own, keys)

    def _made(self, template: Template, own: SamplePage, keys: Sequence[PageKey]) -> SamplePage:
        # Exact places are those of the picture that they were drawn on, whatever the labels seem to say.
        is_settled = own.picture and _has_placed_print(template)
        first = filled_page(self._project, own.drawn_on) if own.drawn_on and not is_settled else None
        reference = as_template_lies(template, first) if first else None
        reference = reference or (sample_at(own.picture) if own.picture else None)
        if reference is None:
            return own
        places = places_of(template, reference.width, reference.height)
        laid = dict(self._fitting(template, keys, reference, places))
        pages = {key: page for key, page in laid.items() if page}
        made = make_sample(template, list(pages.values()), reference) if len(pages) > len(laid) / 2 else None
        if made is None:
            # A sample that fields have their places on is better than none, and so is one from another project.
            needed = not own.sources or not laid or bool(places.pen) or _has_placed_print(template)
            return own if needed else replace(own, picture="", sources=())
        used = [key for at, key in enumerate(pages) if at in made.used]
        return replace(own, picture=sample_url(rubbed(made.image, template, own.rubbed_out)), sources=tuple(used))

    def _fitting(
        self, template: Template, keys: Sequence[PageKey], reference: RegistrationImage, places: Places
    ) -> Iterator[tuple[PageKey, FilledPage | None]]:
        """None stands for a page with another layout."""
        found = 0
        for key in keys[: MOST_PAGES + MOST_MISFITS]:
            self._between_pages()
            if found < MOST_PAGES and (page := filled_page(self._project, key)):
                fit = fit_to(reference, RegistrationImage(page.image), places.boxes)
                fits = fit is not None and (
                    _has_placed_print(template) or has_labels_in_place(template, page.page, fit)
                )
                found += fits
                yield key, page if fits else None

    def _matched(self, page: TemplatePage) -> list[PageKey]:
        """Of different documents first, since what one patient's pages share is no part of the form."""
        proposals, keys = self._project.proposals, []
        for key in proposals.with_template(page.template.name, MOST_LOOKED_AT):
            proposed = proposals.get(key)
            if proposed and [section.template_page for section in proposed.extraction.sections] == [page.number]:
                keys.append(key)
        documents = [key.document for key in keys]
        return sorted(keys, key=lambda key: documents[: keys.index(key)].count(key.document))[:MOST_PAGES]

    def _alike(self, key: PageKey) -> list[PageKey]:
        return PageLooks(self._project, self._between_pages).pages_like(key, MOST_PAGES - 1)


def _tried_key(kept: KeptSample, page: TemplatePage) -> str:
    return f"{kept.id} {page.written}"


def _own_pages(sample: SamplePage) -> list[PageKey]:
    return [*filter(None, [sample.drawn_on]), *sample.sources]


def _has_placed_print(template: Template) -> bool:
    """Whether a printed field has an exact place."""
    return any(item.at and item.name for item in within(template.root))


def _flows(template: Template) -> bool:
    """Whether a table or a list moves its print about, so that no one picture shows the form."""
    return any(item.table or item.continues or item.flow for item in within(template.root))
