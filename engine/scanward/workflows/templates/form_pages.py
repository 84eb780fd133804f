"""The pages round the one that an author is looking at: which of them make one form, and what each is to a template."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scanward.extraction.page_choice import PageFit, best_page
from scanward.extraction.page_marks import is_blank, numbering_of
from scanward.extraction.page_text import PageText
from scanward.extraction.registration.label_search import LabelSearch
from scanward.odl.tree import Template
from scanward.page import Page
from scanward.project import PageKey, Project

MOST_PAGES = 12
# Shares: of a page's wording that a copy of it has too, and of a template's page that is found on a copy.
SAME_WORDING, WHOLLY_FOUND = 0.7, 0.9


@dataclass(frozen=True, slots=True)
class Neighbours:
    """The printed pages `before` and `after` one page of a document, nearest first."""

    before: Sequence[Page] = ()
    after: Sequence[Page] = ()


def neighbours(project: Project, key: PageKey) -> Neighbours:
    return Neighbours(list(_printed(project, key, -1)), list(_printed(project, key, 1)))


def fit_of(template: Template, page: Page) -> PageFit:
    return best_page(template, LabelSearch(PageText(page)))


def page_before(template: Template, fit: PageFit, before: Sequence[Page]) -> PageFit | None:
    """The template's page that this one follows, if this is a further page of the form that the template lacks."""
    page = fit.match.page_text.page
    if fit.fits and (fit.page.repeats or _printed_number(page) == 1):
        return None
    for other in before:
        earlier = fit_of(template, other)
        if not earlier.fits:
            continue
        if not fit.fits:
            return earlier if _printed_number(page) != 1 else None
        # With few fields, a template fits any page that has the form's header.
        if earlier.page.number != fit.page.number or is_copy(page, other):
            return None
        return earlier if _printed_number(page) or fit.share < WHOLLY_FOUND or _is_only_header(fit) else None
    return None


def is_copy(page: Page, first: Page) -> bool:
    """Whether it is the same page of the same form, filled in anew."""
    if number := _printed_number(page):
        return number <= (_printed_number(first) or 1)
    wording = _wording(first)
    return len(wording & _wording(page)) >= SAME_WORDING * len(wording)


def form_round(template: Template, page: Page, round_it: Neighbours) -> list[tuple[int, Page]]:
    """The pages of the filled-in form that this one is part of, each with its written page of the template."""
    pages = [(fit_of(template, page), page)]
    for other in round_it.before:
        if pages[0][0].fits and pages[0][0].page.number == 1:
            break
        pages.insert(0, (fit_of(template, other), other))
    for other in round_it.after:
        fit = fit_of(template, other)
        if fit.fits and fit.page.number == 1:
            break
        pages.append((fit, other))
    return [(fit.page.written, each) for fit, each in pages if fit.fits]


def _printed(project: Project, key: PageKey, step: int) -> Iterator[Page]:
    for distance in range(1, MOST_PAGES + 1):
        other = PageKey(key.document, key.index + step * distance)
        page = project.pages.page(other) if other.index >= 0 and project.pages.exists(other) else None
        if page is None:
            return
        if not is_blank(PageText(page)):
            yield page


def _printed_number(page: Page) -> int:
    return (numbering_of(PageText(page)) or (0, 0))[0]


def _wording(page: Page) -> set[str]:
    return set(re.findall(r"[^\W\d_]{3,}", page.text.casefold()))


def _is_only_header(fit: PageFit) -> bool:
    """Whether all its values stand above most of the page's lines."""
    rows = [claim.span.row.number for claim in fit.match.claims if claim.span and claim.is_value]
    return 2 * max(rows, default=0) < len(fit.match.page_text.rows)
