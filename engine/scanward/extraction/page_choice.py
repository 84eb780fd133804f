"""Which page of a template a page is. Pages of one form share their header, so only what differs counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.correction.confusions import Confusions
from scanward.extraction.matching.alignment import is_value, leaves
from scanward.extraction.matching.matcher import LEAST_SHARE, Match, evidence_of, match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_marks import mark_rows, numbering_of, page_number_of
from scanward.extraction.page_text import PageText, folded
from scanward.extraction.registration.label_search import LabelSearch
from scanward.extraction.sections import POOR_FIT, TWO_TEMPLATES
from scanward.odl.editing.edits import members
from scanward.odl.fields import unnumbered
from scanward.odl.flow import has_fields, list_in
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.tree import Item, Template

# Between two pages of a template, this much less evidence is too close to call.
CLOSE_PAGES = 0.8
# Shares of what only one page of the template has: enough to suspect that page, and enough to be sure of it.
SOME_SHARE, MOST_SHARE = 0.25, 0.8
# In heights of a line: how far a column may lie from its heading on the sample.
COLUMN_SLACK = 2
LINES_OVER_ROWS = 1


@dataclass(frozen=True, slots=True)
class PageFit:
    """One page of a template, laid on a page. `share` is how much was found of what marks it out from the others."""

    page: TemplatePage
    match: Match
    fits: bool
    share: float
    evidence: float = 0.0
    doubt: str = ""

    @property
    def name(self) -> str:
        return self.match.template.name

    @property
    def merit(self) -> float:
        """Against other templates, for which the header counts too."""
        return self.match.evidence * self.match.share**2


def best_page(
    template: Template, search: LabelSearch, confusions: Confusions | None = None, number: int = 0
) -> PageFit:
    """The page that fits best, or comes nearest; the one with that `number` if a person has said so."""
    pages = template_pages(template)
    if len(pages) == 1 or 0 < number <= len(pages):
        page = pages[number - 1] if len(pages) > 1 else pages[0]
        found = match(page.template, search, confusions)
        return PageFit(page, found, found.matches, found.share)
    if pages[0].optional:
        return _first_or_later(pages, match(pages[0].template, search, confusions))
    fits = [_rated(page, pages, match(page.template, search, confusions)) for page in pages]
    written = sorted((fit for fit in fits if not fit.page.overflow), key=_own_merit, reverse=True)
    overflows = sorted((fit for fit in fits if fit.page.overflow and fit.fits), key=_own_merit, reverse=True)
    printed = (numbering_of(search.page_text) or (0, 0))[0]
    fitting = [fit for fit in written if fit.fits and not (overflows and _only_repeats_its_head(fit, printed))]
    nearest = max(written, key=lambda fit: (bool(fit.evidence), fit.share))
    suspected = not nearest.fits and nearest.evidence and nearest.share >= SOME_SHARE
    # A page with no print of its own gives way to any sign of another.
    others = {fit.page.written for fit in overflows if fit.evidence}
    fitting = [fit for fit in fitting if fit.evidence or not (suspected or others - {fit.page.written})]
    if fitting:
        return _unless_it_has_rows(_against_rivals(fitting, printed), overflows)
    if not overflows or printed == 1:
        return nearest
    best = _against_rivals(overflows, 0)
    return replace(best, doubt=_as_well(nearest)) if suspected else best


def _first_or_later(pages: Sequence[TemplatePage], found: Match) -> PageFit:
    """Pages that look alike are told by their numbers. With none, a later page has nothing over its rows."""
    cells = [claim.span.row.number for claim in found.claims if claim.span and claim.cell]
    header = any(claim.span and claim.is_value and not claim.cell for claim in found.claims)
    printed = (page_number_of(found.page_text) or (0, 0))[0]
    later = printed > 1 if printed else not header and min(cells, default=0) <= LINES_OVER_ROWS
    return PageFit(pages[later], found, found.matches and bool(cells), found.share)


def _unless_it_has_rows(best: PageFit, overflows: Sequence[PageFit]) -> PageFit:
    """Rows of a list that have run on to the top of the form's next page would be lost there."""
    own = [claim.span.row for claim in best.match.claims if claim.span and claim.is_value]
    last = max((row.number for row in own), default=len(best.match.page_text.rows))
    for other in (other for other in overflows if other.page.written == best.page.written - 1 and not other.doubt):
        cells = [claim.span for claim in other.match.claims if claim.span and "]." in claim.path and not claim.doubt]
        lines = Counter(cell.row for cell in cells if cell.row.number < last and cell.row not in own)
        if any(count > 1 for count in lines.values()):
            return replace(best, doubt=f"{POOR_FIT}: it also has rows of the list on the page before")
    return best


def _own_merit(fit: PageFit) -> float:
    return fit.evidence * fit.share**2


def _as_well(rival: PageFit) -> str:
    return f"{TWO_TEMPLATES}’s page {rival.page.written} just as well"


def _against_rivals(ranked: Sequence[PageFit], printed: int) -> PageFit:
    """Of pages that are level, the printed page number may choose."""
    level = [fit for fit in ranked if _own_merit(fit) >= CLOSE_PAGES * _own_merit(ranked[0])]
    if len(level) == 1:
        return level[0]
    numbered = next((fit for fit in level if fit.page.number == fit.page.written == printed), None)
    return numbered or replace(level[0], doubt=_as_well(level[1]))


def _only_repeats_its_head(fit: PageFit, printed: int) -> bool:
    """A later page may print the first one's title again, but not its fields."""
    opening = _claims_of(fit.match, [item for item in members(fit.page.template.root) if _stays(item)])
    found, wanted = evidence_of([claim for claim in opening if claim.is_value])
    return fit.page.number == 1 < printed and (not wanted or found < MOST_SHARE * wanted)


def _stays(item: Item) -> bool:
    rows = list_in(item)
    return not (item.on_pages or item.flow or (rows and rows.continues))


def _rated(page: TemplatePage, pages: Sequence[TemplatePage], found: Match) -> PageFit:
    items = [item for item in members(page.template.root) if not item.on_pages]
    opening = [item for item in items if _stays(item) and has_fields(item)]
    # A list's later pages may print the title again, so where there are fields before the list, only they count.
    overflows = page.number < len(pages) and pages[page.number].overflow
    own = _claims_of(found, opening if overflows and opening else items)
    if page.overflow:
        return _rated_overflow(page, pages[page.number - 2], found, own)
    common = {_key(*leaf) for other in pages if other is not page for leaf in _leaves(other)}
    evidence, wanted = evidence_of([claim for claim in own if _key(claim.item, claim.path) not in common])
    # A title may be the header's, so it is not enough where the page's fields are not there.
    fields = [item for item in items if has_fields(item) and not item.flow]
    present, expected = evidence_of(_claims_of(found, fields))
    if present < SOME_SHARE * expected:
        return PageFit(page, found, False, present / expected)
    if wanted:
        return PageFit(page, found, evidence >= LEAST_SHARE * wanted, evidence / wanted, evidence)
    # All that it has, another page has too, so it is taken only where no other page fits.
    share = _share(own) if items else found.share
    return PageFit(page, found, share >= MOST_SHARE, share)


def _share(claims: Sequence[Claim]) -> float:
    evidence, wanted = evidence_of(claims)
    return evidence / wanted if wanted else 0.0


def _rated_overflow(page: TemplatePage, first: TemplatePage, found: Match, own: Sequence[Claim]) -> PageFit:
    """It may show little more than rows, so something has to say that they are this form's."""
    header, wanted = evidence_of(_claims_of(found, [item for item in members(page.template.root) if item.on_pages]))
    headed = wanted > 0 and header >= MOST_SHARE * wanted
    rows = [claim for claim in own if claim.in_list and claim.typed]
    labelled = any(claim.is_value and claim.span and not claim.in_list and not claim.doubt for claim in own)
    titled = _has_headings(page, found) or any(claim.cell and claim.span for claim in found.claims)
    unknown = _unknown_lines(found)
    mostly_known = 2 * len(unknown) <= sum(bool(folded(row.text)) for row in found.page_text.rows)
    if rows:
        fits = headed or labelled or titled or mostly_known
    else:
        fits = (labelled and (headed or mostly_known)) or (headed and not any(map(str.isdigit, "".join(unknown))))
    doubt = ""
    if rows and not (titled or labelled) and wanted and header < LEAST_SHARE * wanted:
        doubt = f"{POOR_FIT}: it has rows like the list’s, but not the form’s header"
    elif rows and not titled and not _in_columns(rows, first, found.page_text):
        doubt = f"{POOR_FIT}: its rows have no heading, and do not stand in the list’s columns"
    return PageFit(page, found, fits, found.share * fits, evidence_of(own)[0], doubt)


def _has_headings(page: TemplatePage, found: Match) -> bool:
    claims = _claims_of(found, [item for item in members(page.template.root) if item.flow == "resumed"])
    return _share([claim for claim in claims if not claim.is_value and not claim.in_list]) >= MOST_SHARE


def _unknown_lines(found: Match) -> list[str]:
    known = {claim.span.row for claim in found.claims if claim.span} | mark_rows(found.page_text, set())
    return [row.text for row in found.page_text.rows if row not in known and folded(row.text)]


def _in_columns(cells: Sequence[Claim], first: TemplatePage, page_text: PageText) -> bool:
    """Whether the first row is spaced as the sample's headings are. True where the template does not say."""
    row = [claim for claim in cells if claim.row_path == cells[0].row_path]
    for table in filter(list_in, members(first.template.root)):
        columns = [unnumbered(path) for leaf, path in leaves(table, "") if is_value(leaf)]
        headings = [leaf.at for leaf, _ in leaves(table, "") if leaf.at and leaf.at.x0.unit == "px"]
        if unnumbered(row[0].path) not in columns or len(headings) != len(columns) or not first.template.page:
            continue
        scale, slack = page_text.page.width / first.template.page[0], COLUMN_SLACK * page_text.line
        pairs = [(headings[columns.index(unnumbered(claim.path))], claim.span.box) for claim in row if claim.span]
        # Each column allows a range of shifts of the page, and one shift must suit them all.
        least = max(box.x0 - at.x1.amount * scale for at, box in pairs)
        return least - slack <= min(box.x1 - at.x0.amount * scale for at, box in pairs)
    return True


def _leaves(page: TemplatePage) -> list[tuple[Item, str]]:
    return [leaf for item in members(page.template.root) for leaf in leaves(item, "")]


def _claims_of(found: Match, items: Sequence[Item]) -> list[Claim]:
    keys = {_key(*leaf) for item in items for leaf in leaves(item, "")}
    return [claim for claim in found.claims if _key(claim.item, claim.path) in keys]


def _key(item: Item, path: str) -> tuple[str, str]:
    """What a label or a field is known by on any page of the template."""
    if is_value(item):
        return "field", unnumbered(path)
    return "label", folded(getattr(item.shape, "text", ""))
