"""The values and texts that an author is shown, or that a new setting starts from."""

from collections.abc import Iterable

import regex

from scanward.extraction.values import Value
from scanward.odl.fields import unnumbered
from scanward.odl.tree import Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project

MOST_CHOICES = 12


def by_field(values: Iterable[Value]) -> dict[str, list[Value]]:
    """By the paths of the outline, so a list's values come together."""
    grouped: dict[str, list[Value]] = {}
    for value in values:
        grouped.setdefault(unnumbered(value.field), []).append(value)
    return grouped


def texts_seen(project: Project, template: Template, path: str) -> tuple[str, ...]:
    """What a field holds on the project's pages, commonest first: a start for its choices or its pattern."""
    return tuple(project.listings.commonest_texts(template.name, path, MOST_CHOICES))


def values_on(project: Project, key: PageKey) -> list[Value]:
    """As they stand, named as in their records."""
    return [each.value for record in project.records.on_page(key) for each in record.on_page(key) if not each.withheld]


def pattern_like(text: str) -> str:
    """A pattern for texts of the same build: runs of digits, runs of letters, and the same signs between."""
    parts = []
    for digits, letters, sign in regex.findall(r"(\d+)|(\p{L}+)|(.)", text):
        if digits:
            parts.append(r"\d+")
        else:
            parts.append(r"\p{L}+" if letters else regex.escape(sign))
    return "".join(parts) or r"\S+"


def text_in(page: Page, box: Box) -> str:
    return " ".join(word.text for word in page.words if box.contains(word.box.cx, word.box.cy))
