"""From a rough box on one page to the items that describe what is in it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.drafting import LANDMARKS, LIST_ROOM
from scanward.extraction.learning.inference import name_by_kind, name_for, variable_for
from scanward.extraction.learning.names import LETTERHEAD_ROWS, RepeatedLabels
from scanward.extraction.learning.segments import Segment, segments, segments_of
from scanward.extraction.learning.tables.box_tables import table_in
from scanward.extraction.learning.tables.table_items import table_item
from scanward.extraction.learning.zones import roomy
from scanward.extraction.matching.matcher import match
from scanward.extraction.page_text import PageText, Span, folded
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.resolve import resolved, walk
from scanward.odl.tree import NEXT_LINE, Constant, Item, Struct, Template, Union, Variable
from scanward.page import Box, Page

LEAST_COVERED = 0.6
# In heights of a line: a landmark that is near a box, a date that is far from its label, and any label's reach.
NEAR, FAR, LABEL_REACH = 4, 10, 25
# The room to grow, in heights of a line: after an empty label, a labelled value and a bare one; and downwards.
BLANK_ROOM, LABELLED_ROOM, BARE_ROOM, ROOM_DOWN = 12, 5, 3, 0.8
FEWEST_LETTERS = 4
"""In a landmark."""
SURE = 0.85
_ZERO = re.compile(r"(?<=[\d.,])[oO]")
_DATED = re.compile(r"dat|tim|birth|born", re.IGNORECASE)
_CHOICES = (
    ("sex", ("Male", "Female")),
    ("sex", ("Homme", "Femme")),
    ("sex", ("Man", "Vrouw")),
    ("side", ("Left", "Right")),
    ("answer", ("Yes", "No")),
    ("result", ("Positive", "Negative")),
)


def registration_of(template: Template | None, page_text: PageText) -> Registration:
    """By its labels. A template that has no page yet takes this one's pixels."""
    if template and template.page:
        return match(template, page_text.page).registration
    return Registration((page_text.page.width, page_text.page.height), page_text.character, page_text.line, (1.0, 1.0))


def propose(
    template: Template | None,
    page: Page,
    box: Box,
    taken_names: Collection[str] = (),
    registration: Registration | None = None,
) -> tuple[Item, ...]:
    """Root items, in pixels of the template's sample page: a group for each labelled line, or a table.

    A template with too few landmarks also gets some, so that its zones can follow the print.
    `registration` says how the page lies, where more than the labels show that.
    """
    page_text = PageText(page)
    registration = registration or registration_of(template, page_text)
    known = [placed.item for placed in walk(resolved(template)) if placed.item.at] if template else []
    proposer = Proposer(page_text, registration, box, set(taken_names), RepeatedLabels(page_text))
    items = proposer.items()
    count = len(known) + sum(placed.item.at is not None for placed in walk(Item(Struct(tuple(items)))))
    texts = {_text_of(item) for item in known}
    spare = [item for item in proposer.landmarks(has_none=not count) if _text_of(item) not in texts]
    has_no_label = any(not getattr(item.shape, "items", [item])[0].at for item in items)
    has_one_near = any(
        abs(registration.to_page(item.at).cy - box.cy) < NEAR * page_text.line for item in known if item.at
    )
    needs_one = not known or (has_no_label and not has_one_near)
    return (*items, *spare[: max(LANDMARKS - count, int(needs_one))])


def _text_of(item: Item) -> str:
    return folded(item.shape.text) if isinstance(item.shape, Constant) else ""


class Proposer:
    """Reads one box, and names its fields so that none has a name that is taken."""

    def __init__(
        self, page_text: PageText, registration: Registration, box: Box, taken: set[str], repeated: RepeatedLabels
    ) -> None:
        self._page_text, self._box, self._taken, self._repeated = page_text, box, taken, repeated
        self._zone = registration.to_zone

    def items(self) -> list[Item]:
        lines = self._lines()
        if not lines:
            return [self._field("", Variable("text"), optional=True, zone=self._box)]
        if table := self.table():
            return [table]
        parsed = [segments(line) for line in lines]
        heading = parsed[0][0] if len(parsed[0]) == 1 and not parsed[0][0].values else None
        if len(lines) > 1 and all(_is_wording(line) for line in lines[1:]):
            if heading and heading.label and heading.label.text.endswith(":"):
                return [self.list_of(heading.label, lines[1:])]
            if heading:
                return [self.list_of(None, lines)]
        if len(lines) == 2 and heading and heading.label and len(parsed[1]) == 1 and not parsed[1][0].label:
            return [self.under(heading.label, parsed[1][0])]
        alone = len(lines) == 1 and len(parsed[0]) == 1
        return [item for each in parsed for segment in each if (item := self.group(segment, alone))]

    def _lines(self) -> list[Span]:
        """A cell that the box only clips belongs to a neighbour, unless the box holds nothing else."""
        lines = []
        for row, words in groupby(self._page_text.words_in(self._box), lambda word: word.row):
            cells = [list(cell) for _, cell in groupby(words, lambda word: word.row.cell_start(word.start))]
            whole = [cell for cell in cells if _covered(cell) >= LEAST_COVERED or cell is cells[0]]
            lines.append(Span(row, whole[0][0].start, whole[-1][-1].end))
        lines = [line for line in lines if any(map(str.isalnum, line.text))]
        return [line for line in lines if self._box.y_overlap(line.box) > LEAST_COVERED * line.box.height] or lines

    def _field(
        self,
        label: str,
        variable: Variable,
        unit: str = "",
        *,
        optional: bool = False,
        zone: Box | None = None,
        heading: str = "",
    ) -> Item:
        name = name_for(label, self._taken, name_by_kind(variable), unit, heading)
        self._taken.add(name)
        return Item(variable, name, zone=self._zone(zone) if zone else None, optional=optional, unit=unit)

    def _label(self, span: Span) -> Item:
        return Item(Constant(_spelling(span)), at=self._zone(span.box))

    def _values(self, segment: Segment) -> list[Item]:
        unit = segment.unit.text if segment.unit else ""
        label = _spelling(segment.label) if segment.label else unit * (len(folded(unit)) > 1)
        parts = label.split("/")
        if len(parts) > 1 and any(name_for(part, (), "x") in self._taken for part in parts):
            parts = [f"{part} {unit.replace('°', 'deg')}" for part in parts]
        heading = self._repeated.qualifier(segment.label) if segment.label else ""
        items: list[Item] = []
        # In `ID: 85   35 Years` the unit is the last number's alone, and the label the first one's.
        apart = len(segment.values) > 1 and not segment.signs[-1] and _opens_cell(segment.values[-1]) and folded(unit)
        for at, span in enumerate(segment.values):
            variable = Variable("text") if segment.wording else variable_for(name_for(label, (), "x"), [_mended(span)])
            name, choices = _usual_choice(span.text)
            own = parts[at] if len(parts) == len(segment.values) else label
            own = "" if (at or _is_far_from_label(segment)) and variable.kind in ("date", "time") else own
            items += [Item(Constant(segment.signs[at - 1]))] if at and segment.signs[at - 1] else []
            is_last = span is segment.values[-1]
            own, own_unit = (unit if apart and is_last else own), ("" if apart and not is_last else unit)
            field = self._field(own or name, variable, own_unit, heading=heading)
            items.append(replace(field, shape=Union(tuple(map(Item, map(Constant, choices))))) if choices else field)
        return items + ([Item(Constant(unit), optional=not folded(unit))] if unit else [])

    def group(self, segment: Segment, alone: bool = False) -> Item | None:
        """A segment that is `alone` in the box may have its label just outside."""
        if alone and (not segment.label or not segment.values):
            segment = self._in_context(segment)
        if segment.label and not segment.values:
            if segment.label.text.endswith(":"):  # Blank on this page, and so it may be on others.
                heading = self._repeated.qualifier(segment.label)
                blank = self._field(segment.label.text, Variable("text"), optional=True, heading=heading)
                return self._zoned((self._label(segment.label), blank), segment.spans, BLANK_ROOM)
            if not alone:
                return None
            segment = Segment(values=[segment.label], wording=not has_digit(segment.label.text))
        if segment.label:
            return self._zoned((self._label(segment.label), *self._values(segment)), segment.spans, LABELLED_ROOM)
        head, *rest = self._values(segment)
        if segment.wording and (between := self._between_units(segment.values[0], head)):
            return between
        area = roomy(segment.values[0].box, self._page_text, BARE_ROOM, ROOM_DOWN)
        if not rest:
            return replace(head, zone=self._zone(self._box if alone else area))
        whole = Box.around([area, roomy(segment.spans[-1].box, self._page_text, BARE_ROOM, ROOM_DOWN)])
        return Item(Struct((replace(head, zone=self._zone(area)), *rest)), zone=self._zone(whole))

    def _between_units(self, span: Span, field: Item) -> Item | None:
        """Any word is a text, so one without a label is told by the fixed print round it, as in `Years Male cm`."""
        line = segments_of(span.row)
        units = [part for each in line for part in each.spans if is_unmistakable_unit(part.text) and folded(part.text)]
        before = next((unit for unit in units if unit.end == span.start - 1), None)
        after = [unit for unit in units if unit.start == span.end + 1]
        if before is None:
            return None
        stops = (Item(Constant(unit.text), optional=True) for unit in after)
        return self._zoned((self._label(before), field, *stops), (before, span, *after), BARE_ROOM)

    def _in_context(self, segment: Segment) -> Segment:
        """A box round a value alone: its label and unit may stand just outside."""
        span = segment.spans[0]
        for whole in segments_of(span.row):
            if whole.label is None or not whole.values:
                continue
            near = whole.values[0].box.x0 - whole.label.box.x1 < LABEL_REACH * span.row.height
            if near and any(value.mask & span.mask for value in whole.values):
                return whole
        return segment

    def _zoned(self, items: Sequence[Item], spans: Sequence[Span], room: float) -> Item:
        content, line = Box.around(span.box for span in spans), self._page_text.line
        right = roomy(content, self._page_text, room, 0).x1
        if not any(self._page_text.words_in(replace(content, x0=content.x1, x1=self._box.x1))):
            right = max(right, self._box.x1)
        zone = Box(content.x0 - line / 2, content.y0 - line / 3, right, content.y1 + line / 3)
        return Item(Struct(tuple(items)), zone=self._zone(zone))

    def under(self, label: Span, segment: Segment) -> Item:
        values = self._values(replace(segment, label=label))
        return Item(Struct((self._label(label), NEXT_LINE, *values)), zone=self._zone(self._box))

    def _growing(self, lines: Sequence[Span]) -> Box:
        """Other pages have longer lists, so the zone reaches well below the box."""
        content = Box.around([self._box, *(line.box for line in lines)])
        return replace(content, y1=content.y1 + LIST_ROOM * self._page_text.line)

    def list_of(self, heading: Span | None, lines: Sequence[Span]) -> Item:
        field = replace(self._field(heading.text if heading else "lines", Variable("text")), repeated=True)
        if heading is None:
            return replace(field, zone=self._zone(self._box))
        return Item(Struct((self._label(heading), NEXT_LINE, field)), zone=self._zone(self._growing(lines)))

    def table(self) -> Item | None:
        printed = table_in(self._page_text, self._box)
        rows = table_item(printed) if printed else None
        if printed is None or rows is None:
            return None
        rows = replace(rows, name=self._field("rows", Variable("text")).name)
        # A title that the box took in stays outside. Other pages have more rows, and longer cells.
        line, whole = self._page_text.line, Box.around([self._box, printed.box])
        zone = replace(whole, y0=printed.box.y0 - line / 2, y1=printed.box.y1 + 2 * LIST_ROOM * line)
        return Item(Struct((rows,)), zone=self._zone(zone))

    def landmarks(self, *, has_none: bool) -> Iterator[Item]:
        """One page cannot show what is fixed, but labels and the title in capitals are, and name no patient."""
        found: list[tuple[bool, float, Span]] = []  # Sorted, the one title comes first, and then the nearest labels.
        for row in self._page_text.rows:
            labels = [segment.label for segment in segments_of(row) if segment.label]
            for label in labels:
                if sum(map(str.isalpha, label.text)) < FEWEST_LETTERS or label.confidence <= SURE:
                    continue
                has_title = not all(is_label for is_label, _, _ in found)
                title = row.number < LETTERHEAD_ROWS and label.text.isupper() and not has_title
                if (label.text.endswith(":") or title) and not self._box.shared_area(label.box):
                    found.append((not title, abs(label.box.cy - self._box.cy), label))
        labels = [label for _, _, label in sorted(found, key=lambda entry: entry[:2])]
        labels = labels or (self._fixed_looking() if has_none else [])
        return (replace(self._label(label), optional=True) for label in labels)

    def _fixed_looking(self) -> list[Span]:
        """On a screen with no labels, a short code such as a machine's setting."""
        cells = [cell for row in self._page_text.rows for cell in row.cells() if not self._box.shared_area(cell.box)]
        codes = [cell for cell in cells if re.fullmatch(r"\d?[A-Z]{2,6}\d?", cell.text) and cell.confidence > SURE]
        return sorted(codes, key=lambda cell: abs(cell.box.cy - self._box.cy))[:1]


def _covered(words: Sequence[Span]) -> float:
    row, start = words[0].row, words[0].start
    return (words[-1].end - start) / (row.cell_end(start) - row.cell_start(start))


def _is_far_from_label(segment: Segment) -> bool:
    """As a date is from the title on its line."""
    label, value = segment.label, segment.values[0]
    if label is None or ":" in label.row.text[label.start : value.start] or _DATED.search(label.text):
        return False
    return value.box.x0 - label.box.x1 > FAR * label.row.height


def _opens_cell(span: Span) -> bool:
    return span.start in span.row.cell_starts


def _usual_choice(text: str) -> tuple[str, tuple[str, ...]]:
    return next(((name, each) for name, each in _CHOICES if text.capitalize() in each), ("", ()))


def _spelling(label: Span) -> str:
    """In a label with digits, such as RV5/SV1, a last I that the reader nearly took for 1 is one."""
    nearly_one = any(other == "1" for other, _ in label.glyphs[-1].alternatives)
    return f"{label.text[:-1]}1" if nearly_one and re.search(r"\d.*[Il]$", label.text) else label.text


def _mended(span: Span) -> str:
    return _ZERO.sub("0", span.text) if re.fullmatch(r"[-+]?\d[\d.,oO]*", span.text) else span.text


def _is_wording(line: Span) -> bool:
    letters = sum(map(str.isalpha, line.text))
    labelled = ":" in line.text or any(segment.unit for segment in segments(line))
    return letters > 0.5 * len(line.text) and not labelled and line.row.cell_end(line.start) >= line.end
