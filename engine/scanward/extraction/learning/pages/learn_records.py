"""A template from filled-in forms of several pages, and the values that a person typed for each form."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.learning.examples import TypedRecord
from scanward.extraction.learning.learn import Learned, NothingFoundError, TypedFields, learn, with_best_tables
from scanward.extraction.learning.pages.page_drafting import PageDrafter, size_of
from scanward.extraction.learning.pages.record_examples import (
    FormPage,
    RecordExample,
    form_pages,
    pages_showing,
    repeated_fields,
    settle_homes,
)
from scanward.extraction.learning.pages.sharing import with_shared
from scanward.extraction.matching.matcher import match
from scanward.extraction.page_marks import is_blank
from scanward.extraction.page_text import PageText
from scanward.odl.tree import Item, PageBreak, Struct, Template
from scanward.page import Page

SHORTEST_SUBJECT = 3
# Another page that fits the template this nearly as well is a copy of the form.
COPY = 0.9
_NAMES_A_SUBJECT = re.compile(r"pat|subj|mrn|nhs|(^|_)id(_|$)", re.IGNORECASE)


def learn_records(name: str, examples: Sequence[TypedRecord]) -> Learned:
    """As `learn`, but each example is all the pages of one form. Blank ones are passed over."""
    examples = [(_without_blank_pages(pages), values) for pages, values in examples]
    if all(len(pages) == 1 for pages, _ in examples):
        return learn(name, [(pages[0], values) for pages, values in examples])
    typed = TypedFields(examples)
    records = [RecordExample(pages, values, typed.variables) for pages, values in examples]
    records.sort(key=lambda record: -len(record.values.keys() & typed.single))
    places = settle_homes(records, typed.single)
    repeated = repeated_fields(records, typed.single)
    lists = list(dict.fromkeys(name for record in records for name in record.rows))
    layout = form_pages(records, [*(path for path in typed.single if path not in repeated), *lists])
    if (alone := _as_one_page(name, examples, layout, repeated, typed)) is not None:
        return alone
    layout = _with_repeated(layout, repeated, records)
    if not any(page.keys for page in layout):
        raise NothingFoundError
    if subject := _subject(repeated, records, typed):
        typed.fields[subject] = replace(typed.fields[subject], role="subject")
    drafter = PageDrafter(records, typed, places)
    drafted = [(page, items) for page in layout if (items := drafter.items(page))]
    drafted, notes = with_shared(drafted, repeated, drafter)
    items = [*_joined(drafted, records), *typed.closing_items(drafter.found)]
    template = Template(Item(Struct(tuple(items)), name), page=size_of(drafted[0][0], records))
    return with_best_tables(template, examples, [*typed.notes(drafter.found), *notes])


def _without_blank_pages(pages: Sequence[Page]) -> Sequence[Page]:
    return [page for page in pages if not is_blank(PageText(page))] or pages[:1]


def _as_one_page(
    name: str, examples: Sequence[TypedRecord], layout: Sequence[FormPage], repeated: Sequence[str], typed: TypedFields
) -> Learned | None:
    """Where one page has it all, and the others have nothing of it and would not be taken for it."""
    used = [page for page in layout if page.keys]
    runs_over = any(len(pages) > 1 for page in used for pages in page.pages)
    if len(repeated) == len(typed.fields) or len(used) > 1 or runs_over:
        return None
    fullest = [(max(pages, key=lambda page: _shown(page, values)), values) for pages, values in examples]
    learned = learn(name, fullest)
    others = (page for (pages, _), (own, _) in zip(examples, fullest, strict=True) for page in pages if page is not own)
    # A page that is wholly like the one learned from is another copy of the form, and rightly a record of its own.
    matches = (match(learned.template, page) for page in others)
    shares = [found.share for found in matches if found.matches or repeated]
    own_share = min(match(learned.template, page).share for page, _ in fullest)
    return learned if all(share >= COPY * own_share for share in shares) else None


def _shown(page: Page, values: Mapping[str, str]) -> int:
    printed = text_key(page.text)
    return sum(len(text_key(text)) for text in values.values() if text_key(text) in printed)


def _with_repeated(
    layout: Sequence[FormPage], repeated: Sequence[str], records: Sequence[RecordExample]
) -> list[FormPage]:
    """A field that is printed on several pages is written on the first of them."""
    layout = list(layout)
    for path in repeated:
        showing = [pages_showing(path, record, records) or record.pages_of(path) for record in records]
        for at, page in enumerate(layout):
            starts = [(pages[0], shown) for pages, shown in zip(page.pages, showing, strict=True) if pages]
            if any(start in shown for start, shown in starts):
                layout[at] = replace(page, keys=(*page.keys, path))
                for record, pages in zip(records, page.pages, strict=True):
                    record.homes |= {path: pages[0]} if pages else {}
                break
    return layout


def _subject(repeated: Sequence[str], records: Sequence[RecordExample], typed: TypedFields) -> str:
    """Of the repeated fields that differ on every example, the one most like a patient's number."""
    rated = []
    for path in repeated:
        texts = [text_key(record.values[path]) for record in records if path in record.values]
        named = bool(_NAMES_A_SUBJECT.search(path))
        differs = len(set(texts)) > 1 if named else len(set(texts)) == len(texts) > 1
        shortest = min(map(len, texts))
        is_dated = kind_of(typed.variables[path]) in ("date", "time")
        if differs and (named or shortest >= SHORTEST_SUBJECT) and not is_dated:
            rated.append((all(map(has_digit, texts)), named, shortest, path))
    return max(rated)[-1] if rated else ""


def _joined(drafted: Sequence[tuple[FormPage, list[Item]]], records: Sequence[RecordExample]) -> Iterator[Item]:
    """A page that gives no value, or that an example lacks, may be left out. The former may also come again."""
    for number, (page, items) in enumerate(drafted):
        if number:
            optional = not page.keys or not all(page.pages)
            repeats = not page.keys and not all(page.pages)
            yield Item(PageBreak(size_of(page, records)), optional=optional, repeated=repeats)
        yield from items
