"""Writes the items of each page of a form that is learned from examples of several pages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.learning.drafting import DraftedItems
from scanward.extraction.learning.examples import Example
from scanward.extraction.learning.landmarks import landmarks_of
from scanward.extraction.learning.learn import TypedFields
from scanward.extraction.learning.links import chosen_links
from scanward.extraction.learning.pages.record_examples import FormPage, RecordExample
from scanward.extraction.learning.tables.long_tables import fixed_lines, table_item
from scanward.extraction.learning.zones import zone_of
from scanward.extraction.matching.alignment import leaves
from scanward.extraction.page_text import folded
from scanward.odl.flow import has_fields, level_of, pushed_by
from scanward.odl.tree import Constant, Item

LONG_TITLE, MOST_TITLES = 6, 3


def size_of(page: FormPage, records: Sequence[RecordExample]) -> tuple[int, int]:
    """Of the page's sample, which is its first example."""
    sample = next(each.pages[pages[0]] for each, pages in zip(records, page.pages, strict=True) if pages).page_text.page
    return round(sample.width), round(sample.height)


class PageDrafter:
    """Drafts one page at a time. `places` give each field's page and height, and `found` gathers what was drafted."""

    def __init__(
        self, records: Sequence[RecordExample], typed: TypedFields, places: Mapping[str, Sequence[tuple[int, float]]]
    ) -> None:
        self.records, self._typed, self._places = records, typed, places
        self.found: set[str] = set()

    def items(self, page: FormPage) -> list[Item]:
        """In reading order; none for a page with no field and no print that it could be known by."""
        firsts = [pages[0] if pages else -1 for pages in page.pages]
        lists = sorted((key for key in page.keys if key not in self._places), key=self._start)
        single = [key for key in page.keys if key in self._places]
        pushed = [path for path in single if lists and self._follows(path, lists[0], firsts)]
        opening = self.fields_on([path for path in single if path not in pushed], firsts)
        if not page.keys:
            return self._titles(firsts, own=True) or self._titles(firsts, own=False)
        if not lists:
            # Two pages may have the same labels under different titles.
            used = {leaf.at for item in opening for leaf, _ in leaves(item, "")}
            titles = self._titles(firsts, own=True)[:1] if len(self.records) > 1 else []
            return [*(replace(title, optional=True) for title in titles if title.at not in used), *opening]
        table = self._table(lists[0])
        # Landmarks under the list would move with its length.
        items = [*(item for item in opening if has_fields(item) or level_of(item) < level_of(table)), table]
        later = [(self._start(name), self._table(name)) for name in lists[1:]]
        for homes in dict.fromkeys(self._homes(path) for path in pushed):
            for item in filter(has_fields, self.fields_on([p for p in pushed if self._homes(p) == homes], homes)):
                later.append((self._start(next(path for _, path in leaves(item, "") if path in pushed)), item))
        items += [pushed_by(item, table) for _, item in sorted(later, key=lambda pair: pair[0])]
        known = {folded(getattr(leaf.shape, "text", "")) for item in items for leaf, _ in leaves(item, "")} - {""}
        lines = fixed_lines(lists[0], self.records, page.pages)
        fresh = (text for text in lines if not any(label in folded(text) or folded(text) in label for label in known))
        return [*items, *(Item(Constant(text), optional=True) for text in fresh)]

    def fields_on(self, paths: Sequence[str], pages: Sequence[int]) -> list[Item]:
        """The fields as one page of each example shows them, with that page's landmarks. -1 leaves an example out."""
        examples = self._examples(pages)
        landmarks = landmarks_of(examples)
        links = chosen_links(examples, paths, landmarks)
        self.found |= links.keys()
        return DraftedItems(examples, landmarks, links, self._typed.fields).items({})

    def _examples(self, pages: Sequence[int]) -> list[Example]:
        return [record.pages[page] for record, page in zip(self.records, pages, strict=True) if page >= 0]

    def _titles(self, pages: Sequence[int], *, own: bool) -> list[Item]:
        """Print that this page has on every example; with `own`, only what no other page has."""
        examples = self._examples(pages)
        elsewhere = [page for record in self.records for page in record.pages if page not in examples]

        def is_title(text: str) -> bool:
            key = folded(text)
            if len(key) <= LONG_TITLE or has_digit(text):
                return False
            # With one example, only what the others print somewhere is known to name no patient.
            if len(examples) == 1 and not all(key in record.whole.letters for record in self.records):
                return False
            return not (own and any(key in page.letters for page in elsewhere))

        titles = [each for each in landmarks_of(examples) if is_title(each.text)]
        return [Item(Constant(each.text), at=zone_of(each.spans[0].box)) for each in titles[:MOST_TITLES]]

    def _table(self, name: str) -> Item:
        having = [record for record in self.records if record.rows.get(name)]
        columns = {path.replace("[1]", "[]"): item for path, item in self._typed.fields.items()}
        self.found |= {path.replace("[]", "[1]") for each in having for row in each.rows[name] for path in row.cells}
        return table_item(name, having, columns, optional=len(having) < len(self.records))

    def _homes(self, path: str) -> tuple[int, ...]:
        return tuple(record.homes.get(path, -1) for record in self.records)

    def _starts(self, key: str) -> list[tuple[int, float]]:
        if key in self._places:
            return list(self._places[key])
        firsts = (next(iter(record.rows.get(key, ())), None) for record in self.records)
        return [(row.page, row.line.level) if row else (-1, 0.0) for row in firsts]

    def _start(self, key: str) -> tuple[int, float]:
        return next(start for start in self._starts(key) if start[0] >= 0)

    def _follows(self, path: str, table: str, firsts: Sequence[int]) -> bool:
        if any(home > first for home, first in zip(self._homes(path), firsts, strict=True)):
            return True
        pairs = zip(self._starts(path), self._starts(table), firsts, strict=True)
        return any(own > start for own, start, first in pairs if own[0] == start[0] == first)
