"""Whether to offer the built-in template for pages that have none, and taking the offer up."""

from collections.abc import Callable, Sequence
from itertools import groupby

from scanward.extraction.built_in import LAB_RESULTS, built_in
from scanward.extraction.extractor import match_page
from scanward.extraction.field_types.laboratory import ResultForm, read_range, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.workflows.templates.authoring import add_built_in

MOST_PAGES = 12
FEWEST_ROWS = 3
_DISMISSED = "offer dismissed: lab-results"


def looks_like_laboratory_report(page: Page) -> bool:
    """Some rows have a result with its range, or with a unit of concentration, which other measurements lack."""
    best = match_page([built_in(LAB_RESULTS)], page).best
    cells = [claim for claim in best.match.claims if claim.span and "]." in claim.path] if best else []
    rows = (
        {claim.path.rpartition(".")[2]: claim.span.text for claim in row if claim.span}
        for _, row in groupby(cells, lambda claim: claim.path.rpartition(".")[0])
    )
    return sum(map(_is_measured, rows)) >= FEWEST_ROWS


def _is_measured(row: dict[str, str]) -> bool:
    result, unit = read_result(row.get("result", "")), row.get("unit", "")
    if result is None or result.form is ResultForm.WORDS or not row.get("test"):
        return False
    per_volume = "/" in unit and unit.casefold().endswith("l") and is_laboratory_unit(unit)
    limits = read_range(row.get("range", ""))
    return per_volume or (limits is not None and not limits.problem and (limits.low, limits.high) != (None, None))


class LaboratoryOffer:
    """Looks at a few of a project's pages that match no template. It remembers them, so it may be asked often."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._seen: dict[PageKey, bool] = {}
        self._allowed = MOST_PAGES

    def allow_more_pages(self) -> None:
        """Once new pages have come."""
        self._allowed = MOST_PAGES

    @property
    def is_open(self) -> bool:
        """Not once it has been taken up or dismissed."""
        return not self._project.settings.get(_DISMISSED) and LAB_RESULTS not in self._project.templates.names()

    def report_found(self, between_pages: Callable[[], object] = lambda: None) -> PageKey | None:
        """A page that looks like a laboratory's report, if the offer is open. It is slow."""
        unmatched = self._project.proposals.unmatched() if self.is_open else []
        if known := next((key for key in unmatched if self._seen.get(key)), None):
            return known
        for key in _spread([key for key in unmatched if key not in self._seen], self._allowed):
            between_pages()
            self._allowed -= 1
            page = self._project.pages.page(key)
            self._seen[key] = page is not None and looks_like_laboratory_report(page)
            if self._seen[key]:
                return key
        return None

    def accept(self) -> None:
        """A template of that name that the project has already, edited or not, stays as it is."""
        if LAB_RESULTS not in self._project.templates.names():
            add_built_in(self._project)

    def dismiss(self) -> None:
        self._project.settings[_DISMISSED] = True


def _spread(keys: Sequence[PageKey], most: int) -> list[PageKey]:
    """Evenly from first to last, since files of one kind tend to come together."""
    if len(keys) <= most:
        return list(keys)
    return [keys[step * (len(keys) - 1) // max(most - 1, 1)] for step in range(most)]
