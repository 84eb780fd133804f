"""What one page shows of the templates, found without a look at any other page."""

from dataclasses import dataclass

from scanward.extraction.values import Value
from scanward.page import Box

# How the doubts about a page's template start.
TWO_TEMPLATES, POOR_FIT = "the page fits the template", "the page does not fit its template"
SEVERAL_FORMS = "the page may hold more than one form"


@dataclass(frozen=True, slots=True)
class Section:
    """What a page shows of one form: all of a one-page form, or one page of a longer one.

    `values` has every field that may stand on that page of the template, with list rows counted from 1. Computed
    fields and rules are left to the record. `reason` may say how well a template that the page is kept on fits it.
    `area` is given where several forms share the page, and `numbering` where the page says "Page 2 of 3"; its total
    is 0 for a bare "Page 2". `doubt` is why it may not be this form, or not only one: a question for all its values.
    """

    template: str
    values: tuple[Value, ...] = ()
    template_page: int = 1
    reason: str = ""
    area: Box | None = None
    numbering: tuple[int, int] | None = None
    doubt: str = ""

    @property
    def printed_number(self) -> int:
        """0 where the page has none."""
        return self.numbering[0] if self.numbering else 0


@dataclass(frozen=True, slots=True)
class PageExtraction:
    """The forms on a page, in reading order.

    With none, `reason` says why, `blank` that nothing is printed, and `printed_number` which page it says it is.
    """

    sections: tuple[Section, ...] = ()
    reason: str = ""
    blank: bool = False
    printed_number: int = 0

    @property
    def template(self) -> str:
        """That of its first form; empty if it has none."""
        return self.sections[0].template if self.sections else ""


@dataclass(frozen=True, slots=True)
class Kept:
    """The template that a page is to keep. Once a person has `chosen` it, no other is in question.

    `template_page` is 0 unless that person has also said which of its pages this is.
    """

    name: str
    chosen: bool = False
    template_page: int = 0
