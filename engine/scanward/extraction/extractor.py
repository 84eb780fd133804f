"""From one page to its sections: which forms it shows, which page of each, and their values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from scanward.correction.confusions import Confusions
from scanward.extraction.appraisal import values_of
from scanward.extraction.checks.rules import always_asked
from scanward.extraction.form_areas import form_areas
from scanward.extraction.matching.exact_places import is_another_form
from scanward.extraction.page_choice import PageFit, best_page
from scanward.extraction.page_marks import is_blank, page_number_of
from scanward.extraction.page_text import OnSample, PageText
from scanward.extraction.pen.fields import with_pen_fields
from scanward.extraction.registration.label_search import LabelSearch
from scanward.extraction.repeated_labels import are_cleanly_parted, doubt_about_repeats
from scanward.extraction.sections import POOR_FIT, TWO_TEMPLATES, Kept, PageExtraction, Section
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.values import Status, Value
from scanward.ocr.rereading import Rereader
from scanward.odl.fields import always_reviewed, unnumbered
from scanward.odl.pages import template_pages
from scanward.odl.tree import Template
from scanward.page import Box, Page

# Between two templates, this much less evidence is too close to call.
CLOSE_TEMPLATES = 0.97
# A page is parted only if one of its parts keeps this much of the evidence that the whole page gave.
KEPT_IN_PART = 0.75
# With less than this share of its template found, and so many values in doubt, a page may be another form.
BARELY, MANY_DOUBTS = 0.7, 4


@dataclass(frozen=True, slots=True)
class PageMatch:
    """The templates laid on a page's words, best first, with the correction model that each was matched with.

    Where several forms share the page, `parts` has the same for each of them.
    """

    text: PageText
    fits: tuple[PageFit, ...]
    confusions: Mapping[str, Confusions]
    kept: Kept | None
    parts: tuple["PageMatch", ...] = ()

    @property
    def best(self) -> PageFit | None:
        """The template that the page is kept on, or else the best that fits."""
        own = (each for each in self.fits if self.kept and each.name == self.kept.name)
        return next(own, next((each for each in self.fits if each.fits), None))


def match_page(
    templates: Sequence[Template],
    page: Page,
    confusions: Mapping[str, Confusions] | None = None,
    kept: Kept | None = None,
) -> PageMatch:
    """`confusions` are what people have taught, by template name. The reader's own second guesses are added."""
    models = {each.name: (confusions or {}).get(each.name, Confusions()).copy() for each in templates}
    for model in models.values():
        model.seed(page.words)
    whole = _matched(templates, PageText(page), models, kept)
    return replace(whole, parts=_parts(templates, whole))


def match_registered(
    template: Template,
    number: int,
    page: Page,
    on_sample: OnSample,
    confusions: Mapping[str, Confusions],
    kept: Kept | None = None,
) -> PageMatch:
    """For the words of a page that fits the sample of the template's page with that `number`."""
    model = confusions.get(template.name, Confusions()).copy()
    model.seed(page.words)
    text = PageText(page, on_sample=on_sample)
    fit = best_page(template, LabelSearch(text), model, number)
    # Where every value has its exact place, the sample alone says which form it is, even if all of them are blank.
    fit = replace(fit, fits=fit.fits or not (on_sample.searched or is_another_form(fit.match.claims)))
    return PageMatch(text, (fit,), {template.name: model}, kept)


def sections_of(
    found: PageMatch, rereader: Rereader | None = None, experience: Mapping[str, Experience] | None = None
) -> PageExtraction:
    """For each form on the page, the values of the template that fits it best, or of the one that it is kept on.

    A project gives the `experience` of each template.
    """
    if found.best is not None:
        return PageExtraction(tuple(_section(part, rereader, experience or {}) for part in found.parts or (found,)))
    if is_blank(found.text):
        return PageExtraction(reason="no print was found on the page", blank=True)
    number, _ = page_number_of(found.text) or (0, 0)
    return PageExtraction(reason=_why_none(found.fits), printed_number=number)


def _matched(
    templates: Sequence[Template], text: PageText, models: Mapping[str, Confusions], kept: Kept | None
) -> PageMatch:
    numbers = {kept.name: kept.template_page} if kept else {}
    search = LabelSearch(text)
    fits = (best_page(each, search, models[each.name], numbers.get(each.name, 0)) for each in templates)
    return PageMatch(text, tuple(sorted(fits, key=lambda fit: fit.merit, reverse=True)), models, kept)


def _parts(templates: Sequence[Template], whole: PageMatch) -> tuple[PageMatch, ...]:
    """None unless the labels say that there are several forms, and a match of each bears that out."""
    best, kept = whole.best, whole.kept
    slips = [each for each in templates if len(template_pages(each)) == 1]
    if best is None or all(each.name != best.name for each in slips):
        return ()
    if kept and kept.chosen and kept.name == best.name:
        slips = [each for each in slips if each.name == kept.name]
    areas = form_areas(slips, whole.text, best.match.search)
    parts = [_matched_in(area, slips, whole) for area in areas] if len(areas) > 1 else []
    fits = [part.best for part in parts if part.best]
    intact = any(fit.name == best.name and fit.match.evidence >= KEPT_IN_PART * best.match.evidence for fit in fits)
    if not intact or len(fits) < len(parts):
        return ()
    # One wrong cut spoils the parts on both sides of it, so the page is then asked about as a whole.
    asked_whole = not are_cleanly_parted([fit.match for fit in fits]) and doubt_about_repeats(best.match)
    return () if asked_whole else tuple(parts)


def _matched_in(area: Box, templates: Sequence[Template], whole: PageMatch) -> PageMatch:
    """The template's sample may have been the slip alone, or a slip on a whole sheet."""
    page, kept = whole.text.page, whole.kept
    papers = area, Box(0, 0, page.width, page.height).moved(area.x0, area.y0)
    tries = [_matched(templates, PageText(page, area, paper), whole.confusions, None) for paper in papers]
    part = max(tries, key=lambda each: each.fits[0].merit)
    return replace(part, kept=kept) if kept and part.best and part.best.name == kept.name else part


def _section(found: PageMatch, rereader: Rereader | None, experience: Mapping[str, Experience]) -> Section:
    best, kept = found.best, found.kept
    assert best is not None
    marked = always_reviewed(best.page.template)
    printed = values_of(best.match, rereader, found.confusions[best.name], experience.get(best.name))
    values = tuple(
        always_asked(value) if unnumbered(value.field) in marked else value
        for value in with_pen_fields(best.page.template, best.match, printed, rereader)
    )
    rivals = (each for each in found.fits if each.fits and each is not best and not (kept and kept.chosen))
    doubt, remark = _about_template(best, next(rivals, None))
    doubt = doubt or doubt_about_repeats(best.match)
    if doubt:
        values = tuple(_asked(value, doubt) for value in values)
    doubt = "" if kept and kept.chosen else doubt or _barely_fits(best, printed)
    area = found.text.area
    numbering = None if area else page_number_of(found.text)
    return Section(best.name, values, best.page.number, remark if kept else "", area, numbering, doubt)


def _asked(value: Value, reason: str) -> Value:
    return value if value.status is Status.REVIEW else replace(value, status=Status.REVIEW, reason=reason)


def _barely_fits(used: PageFit, values: Sequence[Value]) -> str:
    doubted = sum(value.status is Status.REVIEW for value in values)
    barely = used.match.share < BARELY and doubted >= max(MANY_DOUBTS, len(values) / 2)
    return f"{POOR_FIT} well: only {used.match.share:.0%} of it was found" if barely else ""


def _about_template(used: PageFit, rival: PageFit | None) -> tuple[str, str]:
    """Any doubt about the template that was used, and a remark where the page might well have had another."""
    if not used.fits:
        doubt = f"{POOR_FIT}: only {used.share:.0%} of it was found"
        return doubt, doubt
    if used.doubt or rival is None or rival.merit < CLOSE_TEMPLATES * used.merit:
        return used.doubt, used.doubt
    if CLOSE_TEMPLATES * rival.merit > used.merit:
        return "", f"the template “{rival.name}” fits the page better"
    doubt = f"{TWO_TEMPLATES} “{rival.name}” just as well"
    return doubt, doubt if rival.merit >= used.merit else ""


def _why_none(fits: Sequence[PageFit]) -> str:
    if not fits:
        return "there is no template"
    nearest = max(fits, key=lambda each: each.share)
    return f"the page matches no template; the nearest is “{nearest.name}”, with {nearest.share:.0%} found"
