"""Writes the items of a learned template from the links that were chosen."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.examples import Example, Stability
from scanward.extraction.learning.landmarks import Landmark, relative, scales_of, usual_text
from scanward.extraction.learning.links import Link
from scanward.extraction.learning.names import LETTERHEAD_ROWS
from scanward.extraction.learning.zones import roomy, zone_of
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import NEXT_LINE, NUMBERS, Constant, Item, Struct, Union, Variable, Zone
from scanward.page import Box

# In heights of a line: how far after a number its unit may stand, and after a text the word that ends it.
UNIT_REACH, STOP_REACH = 4, 12
# The room to grow, likewise: after a labelled value, beside a bare text and a bare number, and under a list.
LABELLED_ROOM, TEXT_ROOM, NUMBER_ROOM, LIST_ROOM = 4, 8, 3, 12
# A template gets spare landmarks, of at least so many letters, until it has this many.
SPARE_LETTERS, LANDMARKS = 8, 3


class DraftedItems:
    """The items for the fields and lists of one page.

    All zones are in pixels of the first example.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        landmarks: Sequence[Landmark],
        links: Mapping[str, Link],
        fields: Mapping[str, Item],
    ) -> None:
        self._examples, self._landmarks, self._links, self._fields = examples, landmarks, links, fields
        self._scales, self._line = scales_of(examples, landmarks), examples[0].page_text.line

    def items(self, lists: Mapping[str, Sequence[str]]) -> list[Item]:
        """In the order of the page. `lists` gives, for each list, the paths of its first element."""
        in_lists = {path for paths in lists.values() for path in paths}
        heads = [link for link in self._links.values() if link.follows not in self._links and link.path not in in_lists]
        placed = [self._labelled(link) for link in heads if link.labels]
        by_place = [link for link in heads if not link.labels]
        for anchor in dict.fromkeys(link.anchor for link in by_place):
            placed.append(self._anchored(anchor, [link for link in by_place if link.anchor is anchor]))
        for name, paths in lists.items():
            if found := [self._links[path] for path in paths if path in self._links]:
                placed.append(self._list(name, found))
        placed += self._spare_landmarks([item for _, item in placed])
        return [item for _, item in sorted(placed, key=lambda pair: (round(pair[0].cy / self._line), pair[0].x0))]

    def _chain(self, link: Link) -> list[Link]:
        following = next((other for other in self._links.values() if other.follows == link.path), None)
        return [link, *(self._chain(following) if following else ())]

    def _chain_items(self, chain: Sequence[Link]) -> list[Item]:
        end, unit = self._ending(chain[-1])
        if end == "/":  # Only the first of two numbers was typed.
            return [*self._chain_fields(chain, ""), Item(Constant("/")), Item(Variable("float"))]
        ending = [Item(Constant(end), optional=not (unit and folded(end)))] if end else []
        return self._chain_fields(chain, unit) + ending

    def _chain_fields(self, chain: Sequence[Link], unit: str) -> list[Item]:
        items = []
        for link in chain:
            item = self._fields[link.path]
            numeric = isinstance(item.shape, Variable) and item.shape.kind in NUMBERS
            items += [Item(Constant(link.separator))] if link.separator else []
            items.append(replace(item, unit=unit) if numeric and (link is chain[-1] or chain[-1].separator) else item)
        return items

    def _ending(self, link: Link) -> tuple[str, str]:
        """The fixed word after a value, and whether it is its unit. A text needs it to know where to stop."""
        shape, after = self._fields[link.path].shape, []
        is_text = isinstance(shape, Variable) and shape.kind == "text"
        for at, span in link.spans.items():
            row, start = span.row, span.end + (span.row.text[span.end : span.end + 1] == " ")
            word = Span(row, start, start + len(row.text[start:].partition(" ")[0]))
            near = word.text and word.box.x0 - span.box.x1 < (STOP_REACH if is_text else UNIT_REACH) * row.height
            if near and (word.text[0] == "/" or not word.mask & self._examples[at].value_mask):
                after.append(word)
        text = usual_text(after) if after else ""
        if after and not is_text and all(word.text[:1] == "/" and word.text[1:2].isdigit() for word in after):
            fixed = len(after) > 1 and all(word.text == text for word in after)  # As in a score of 7/10.
            return (text if fixed else "/"), ""
        if 2 * sum(word.text == text for word in after) <= len(link.spans):
            return "", ""
        if is_unmistakable_unit(text) and not is_text:
            return text, text
        fixed = Stability(self._examples).is_fixed(text, self._examples[0], everywhere=True)
        # One example does not show whether a word after a number is the form's, or a remark on that number.
        known = is_text or (len(after) > 1 and len(after) == len(link.spans) and any(map(str.isalpha, text)))
        known = known and (is_text or not (link.anchor and link.anchor.text.startswith(text)))
        return (text if known and fixed and folded(text) else ""), ""

    def _nearest(self, box: Box, at: int) -> Landmark | None:
        return min(self._landmarks, key=lambda landmark: abs(landmark.spans[at].box.cy - box.cy), default=None)

    def _on_first(self, box: Box, at: int, anchor: Landmark | None) -> Box:
        return relative(box, anchor, at, self._scales) if anchor else box.scaled(1 / self._scales[at])

    def _labelled(self, link: Link) -> tuple[Box, Item]:
        chain, labels = self._chain(link), link.labels[0]
        first = min(labels)
        home = self._on_first(labels[first].box, first, self._nearest(labels[first].box, first))
        texts = [usual_text(list(each.values())) for each in link.labels]
        if len(texts) > 1:
            choice = Item(Union(tuple(Item(Constant(text)) for text in dict.fromkeys(texts))), agree=link.agree)
            return home, Item(Struct((choice, *self._chain_items(chain))))
        right = home.x1
        for at, label in labels.items():
            if span := next((each.spans[at] for each in reversed(chain) if at in each.spans), None):
                end = self._room_after(span, at)
                right = max(right, home.x1 + (end - label.box.x1) / self._scales[at])
        zone = Box(home.x0 - self._line / 2, home.y0 - self._line / 3, right, home.y1 + self._line / 3)
        items = (Item(Constant(texts[0]), at=zone_of(home)), *self._chain_items(chain))
        return home, Item(Struct(items), zone=zone_of(zone))

    def _room_after(self, span: Span, at: int) -> float:
        row = span.row
        rest = row.text[span.end :].split()
        end = row.text.index(rest[0], span.end) + len(rest[0]) if rest and is_unmistakable_unit(rest[0]) else span.end
        return roomy(Span(row, span.start, end).box, self._examples[at].page_text, LABELLED_ROOM, 0).x1

    def _zone(self, spans: Iterable[tuple[int, Box]], anchor: Landmark | None, across: float) -> Box:
        return Box.around(
            self._on_first(roomy(box, self._examples[at].page_text, across, 1.0), at, anchor) for at, box in spans
        )

    def _anchored(self, anchor: Landmark | None, links: Sequence[Link]) -> tuple[Box, Item]:
        zones, items = [], [_landmark_item(anchor)] if anchor else []
        for link in sorted(links, key=lambda link: next((s.row.number, s.start) for s in link.spans.values())):
            head, *rest = self._chain_items(self._chain(link))
            across = TEXT_ROOM if isinstance(head.shape, Variable) and head.shape.kind == "text" else NUMBER_ROOM
            zones.append(self._zone(((at, span.box) for at, span in link.spans.items()), anchor, across))
            items += [replace(head, zone=zone_of(zones[-1])), *rest]
        return zones[0], Item(Struct(tuple(items))) if len(items) > 1 else items[0]

    def _list(self, name: str, links: Sequence[Link]) -> tuple[Box, Item]:
        """A list hangs under the nearest fixed print above its first line."""
        at = min(links[0].spans)
        links = sorted((link for link in links if at in link.spans), key=lambda link: link.spans[at].box.x0)
        first = links[0].spans[at].box
        above = [m for m in self._landmarks if m.spans[at].box.y1 < first.cy and m.spans[at].box.x_overlap(first) > 0]
        anchor = max(above, key=lambda landmark: landmark.spans[at].box.cy, default=links[0].anchor)
        cells = [
            self._on_first(min(spans, key=lambda span: abs(span.box.x0 - link.spans[n].box.x0)).box, n, anchor)
            for link in links
            for n in link.spans
            for path, spans in self._examples[n].places.items()
            if spans and path.partition("[")[0] == name and path.partition("]")[2] == link.path.partition("]")[2]
        ]
        body, home = Box.around(cells), self._on_first(first, at, anchor)
        zone = Box(
            body.x0 - self._line,
            home.y0 - self._line / 3,
            body.x1 + TEXT_ROOM * self._line,
            body.y1 + LIST_ROOM * self._line,
        )
        columns = [self._fields[link.path] for link in links]
        element = replace(columns[0], name=name) if "]." not in links[0].path else Item(Struct(tuple(columns)), name)
        element = replace(element, repeated=True)
        if anchor is None or not above or home.y0 - anchor.spans[0].box.y1 > 2 * self._line:
            return home, replace(element, zone=zone_of(zone))
        zone = Box.around((zone, anchor.spans[0].box))
        return home, Item(Struct((_landmark_item(anchor), NEXT_LINE, element)), zone=zone_of(zone))

    def _spare_landmarks(self, items: Sequence[Item]) -> list[tuple[Box, Item]]:
        """The form's highest and longest fixed phrases tell it from other forms, and fix its scale."""
        used: list[Zone] = [part.at for item in items for part in getattr(item.shape, "items", ()) if part.at]
        free = [each for each in self._landmarks if zone_of(each.spans[0].box) not in used]
        free = [each for each in free if len(folded(each.text)) >= SPARE_LETTERS and not has_digit(each.text)]
        if len(self._examples) == 1:  # One page cannot show that a line is not the patient's name or address.
            free = [each for each in free if each.text.endswith(":") or each.spans[0].row.number < LETTERHEAD_ROWS]
        top = min((zone.y0.amount for zone in used), default=math.inf)
        title = [each for each in free[:1] if each.spans[0].box.y0 < top]
        longest = sorted(free, key=lambda each: -len(each.text))[: max(LANDMARKS - len(used), 0)]
        spare = dict.fromkeys([*title, *longest])
        return [(each.spans[0].box, replace(_landmark_item(each), optional=True)) for each in spare]


def _landmark_item(landmark: Landmark) -> Item:
    return Item(Constant(landmark.text), at=zone_of(landmark.spans[0].box))
