"""The pages of a template, each as a template of its own, which is what the matcher takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate

from scanward.odl.flow import PageFlow, flowing, has_fields, loosened, within
from scanward.odl.resolve import resolved
from scanward.odl.tree import EVERY_PAGE, Formula, Item, PageBreak, Struct, Template


@dataclass(frozen=True, slots=True)
class TemplatePage:
    """One page of a form. Its `template` has the whole one's name, and its fields have the same paths.

    A record may lack an `optional` page, and may have a page that `repeats` several times, as a long list needs.
    A page with a list that continues is followed by an `overflow` page, which nobody wrote. Both have the same
    `written` number, which is the one that the author counts by. A first page with no fields but those of a `table`
    and of every page looks like its overflow; a record may then begin with either.
    """

    number: int
    template: Template
    optional: bool = False
    repeats: bool = False
    written: int = 1
    overflow: bool = False


def page_numbers(items: Sequence[Item]) -> list[int]:
    """The written page of each item of the source. A page break counts to the page that it begins."""
    return [1 + breaks for breaks in accumulate(int(isinstance(item.shape, PageBreak)) for item in items)]


@lru_cache(maxsize=64)
def template_pages(template: Template) -> tuple[TemplatePage, ...]:
    """In order, numbered from 1."""
    root = resolved(template)
    items = root.shape.items if isinstance(root.shape, Struct) else ()
    numbered = list(zip(page_numbers(items), items, strict=True))
    starts = [Item(PageBreak()), *(item for item in items if isinstance(item.shape, PageBreak))]
    printed = [(number, item) for number, item in numbered if not isinstance(item.shape, PageBreak | Formula)]
    pages: list[TemplatePage] = []
    for written, start in enumerate(starts, 1):
        assert isinstance(start.shape, PageBreak)
        size = start.shape.size or template.page
        own = [item for number, item in printed if number == written]
        shared = [loosened(item) for number, item in printed if number != written and _is_on(item, written)]
        flow = flowing(own)
        # With no field before its list, a page looks like its own overflow, and so may come again.
        only_list = flow is not None and written > 1 and not any(map(has_fields, flow.opening))
        first = _of_items(root, [*shared, *(flow.first if flow else own)], size)
        first = replace(first, samples=template.samples[written - 1 : written])
        optional = start.optional or (flow is not None and len(starts) == 1 and _is_only_a_table(flow))
        pages.append(TemplatePage(len(pages) + 1, first, optional, start.repeated or only_list, written))
        if flow:
            later = _of_items(root, [*shared, *flow.later], size)
            pages.append(TemplatePage(len(pages) + 1, later, True, True, written, overflow=True))
    return tuple(pages) if len(pages) > 1 else (TemplatePage(1, template),)


def _is_only_a_table(flow: PageFlow) -> bool:
    own = [item for item in flow.first if has_fields(item) and not item.on_pages]
    return len(own) == 1 and any(each.table for each in within(own[0]))


def _is_on(item: Item, page: int) -> bool:
    return item.on_pages == EVERY_PAGE or page in item.on_pages


def _of_items(root: Item, items: Sequence[Item], size: tuple[int, int] | None) -> Template:
    return Template(replace(root, shape=Struct(tuple(items))), page=size)
