"""Which pages with typed values belong to one filled-in form."""

from collections.abc import Iterator, Mapping, Sequence

from scanward.extraction.checks.reading.votes import text_key
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.workflows.templates.form_pages import MOST_PAGES, is_copy

Typed = Mapping[PageKey, Mapping[str, str]]
"""By page, then by field."""


def typed_records(project: Project, typed: Typed) -> list[tuple[list[Page], dict[str, str]]]:
    """The pages and the values of each example.

    Pages on which nothing was typed count too, if any value is not on the pages that it was typed for.
    """
    groups = _grouped(project, typed)
    examples = [(_pages(project, keys), values) for keys, values in groups]
    if all(len(pages) == 1 and _shows_all(pages[0], values) for pages, values in examples):
        return examples
    starts = {keys[0] for keys, _ in groups}
    return [(list(_whole_form(project, keys, starts)), values) for keys, values in groups]


def _grouped(project: Project, typed: Typed) -> list[tuple[list[PageKey], dict[str, str]]]:
    """Within a document, a page begins another example if it gives a field another value, or brings no new field."""
    groups: list[tuple[list[PageKey], dict[str, str]]] = []
    documents = [key.document for key in typed]
    for key in sorted(typed, key=lambda key: (documents.index(key.document), key.index)):
        if not typed[key] or project.pages.page(key) is None:
            continue
        keys, values = groups[-1] if groups else ([], {})
        anew = any(text and values.get(path) not in (None, "", text) for path, text in typed[key].items())
        if not keys or keys[0].document != key.document or anew or typed[key].keys() <= values.keys():
            keys, values = [], {}
            groups.append((keys, values))
        keys.append(key)
        values |= {path: text for path, text in typed[key].items() if text or path not in values}
    return groups


def _pages(project: Project, keys: Sequence[PageKey]) -> list[Page]:
    return [page for key in keys if (page := project.pages.page(key))]


def _whole_form(project: Project, keys: Sequence[PageKey], starts: set[PageKey]) -> Iterator[Page]:
    """From its first typed page up to the next example, or the next copy of that page."""
    first = project.pages.page(keys[0])
    assert first is not None
    yield first
    for index in range(keys[0].index + 1, keys[-1].index + MOST_PAGES):
        key = PageKey(keys[0].document, index)
        page = project.pages.page(key) if project.pages.exists(key) and key not in starts else None
        if page is None or (index > keys[-1].index and is_copy(page, first)):
            return
        yield page


def _shows_all(page: Page, values: Mapping[str, str]) -> bool:
    printed = text_key(page.text)
    return all(text_key(text) in printed for text in values.values())
