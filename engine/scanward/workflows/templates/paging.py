"""The edits that follow from drawing on a further page of a form: a new page, a list that goes on, a shared header."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.learning.pages.record_examples import DISTINCT_VALUE
from scanward.extraction.matching.matcher import match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import folded
from scanward.odl.editing import edits
from scanward.odl.flow import has_fields, list_in, loosened, pushed_by, within
from scanward.odl.pages import page_numbers, template_pages
from scanward.odl.resolve import Address, resolved
from scanward.odl.tree import EVERY_PAGE, Constant, Formula, Item, Struct, Template
from scanward.page import Box, Page


def page_count(template: Template) -> int:
    """Of the written pages."""
    return template_pages(template)[-1].written


def page_at(template: Template, address: Address) -> int:
    return page_numbers(edits.members(template.root))[address[0]]


def items_on(template: Template, page: int) -> dict[int, Item]:
    """The resolved items of a written page, by their index in the source."""
    items = edits.members(resolved(template))
    return {at: items[at] for at, number in enumerate(page_numbers(items)) if number == page}


def table_on(template: Template, page: int) -> Item:
    """The item with the first list that continues from a written page."""
    return next(item for item in items_on(template, page).values() if any(each.continues for each in within(item)))


def with_list_continued(template: Template, written: int, page: Page, box: Box) -> Template | None:
    """If the box is round more rows of the last list on that written page, the template with that list going on."""
    lists = {
        at: item for at, item in items_on(template, written).items() if list_in(item) or (item.repeated and item.name)
    }
    if not lists:
        return None
    at, table = list(lists.items())[-1]
    address = (at,) if table.repeated else (at, len(edits.members(table)) - 1)
    longer = edits.changed(template, address, lambda rows: replace(rows, continues=True))
    overflow = next(each for each in template_pages(longer) if each.overflow and each.written == written)
    found = match(overflow.template, page)
    taken = [claim for claim in found.claims if claim.span and box.contains(claim.span.box.cx, claim.span.box.cy)]
    rows = {claim.span.row for claim in taken if claim.span and "[" in claim.path and not claim.doubt}
    known = {claim.span.row for claim in taken if claim.span}
    # Other headings make it another table, however like its rows are. Any words at all make a list of lines.
    headed = any(not claim.is_value and claim.span and claim.span.row not in rows for claim in taken)
    others = {word.row for word in found.page_text.words_in(box)} - known
    if not rows or not (headed or any("]." in claim.path for claim in taken)):
        return None
    top = min(row.number for row in known)
    return None if any(row.number < top and len(row.cells()) > 1 for row in others) else longer


def with_page_after_list(template: Template, page: int) -> Template:
    """A written page turns out to be where the list before it goes on, so its fields follow that list."""
    table = table_on(template, page - 1)
    return edits.with_pages_joined(template, page, lambda item: pushed_by(item, table) if has_fields(item) else None)


def without_known_landmarks(items: Sequence[Item], earlier: Page) -> list[Item]:
    """A title that the page before prints too does not mark out a new page, though it is better than no landmark."""
    printed = folded(earlier.text)
    own = [item for item in items if not (isinstance(item.shape, Constant) and folded(item.shape.text) in printed)]
    return own if any(each.at for item in own for each in within(item)) else list(items)


def with_header_shared(template: Template, form: Sequence[tuple[int, Page]]) -> Template:
    """What one filled-in `form` prints again on other pages, label and value alike, is said to be on them."""
    for written in dict(form):
        for at, item in items_on(template, written).items():
            if not has_fields(item) or any(each.repeated or isinstance(each.shape, Formula) for each in within(item)):
                continue
            if (pages := _pages_with(template, item, written, form)) != item.on_pages:
                template = _on_pages(template, at, pages)
    return template


def _on_pages(template: Template, at: int, pages: tuple[int, ...]) -> Template:
    return edits.changed(template, (at,), lambda item: replace(item, on_pages=pages))


def _pages_with(template: Template, item: Item, own: int, form: Sequence[tuple[int, Page]]) -> tuple[int, ...]:
    """The subject counts wherever its label is: if it differs there, that is just what must be asked."""
    alone = Template(Item(Struct((loosened(item),))), page=template.page)
    printed = [(number, _value_texts(match(alone, page).claims)) for number, page in form]
    first = next(texts for number, texts in printed if number == own)
    is_subject = any(each.role == "subject" for each in within(item))
    labelled = not any(each.zone for each in within(loosened(item)))
    # Two pages may well give the same short number under the same label, and mean different things.
    is_distinct = is_subject or len("".join(first)) >= DISTINCT_VALUE or item.on_pages
    if len(form) == 1 or not (first and is_distinct):
        return item.on_pages
    lacking = {number for number, texts in printed if texts != first and not (is_subject and labelled and texts)}
    every = range(1, page_count(template) + 1)
    pages = {*(every if item.on_pages == EVERY_PAGE else item.on_pages), *dict(form)} - lacking
    if len(pages) == len(every):
        return EVERY_PAGE
    return tuple(sorted(pages)) if own in pages and len(pages) > 1 else ()


def _value_texts(claims: Sequence[Claim]) -> list[str]:
    """Empty unless every value was found, and none is in doubt."""
    values = [claim for claim in claims if claim.is_value and claim.item.name]
    found = [text_key(claim.fit.text) for claim in values if claim.fit and claim.fit.typed and not claim.doubt]
    return found if len(found) == len(values) else []
