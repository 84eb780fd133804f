"""What an author sees of a template: its outline, its zones on a page, and how it fares on the project's pages."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import regex

from scanward.correction.confusions import Confusions
from scanward.extraction.appraisal import values_of as found_values
from scanward.extraction.extractor import match_page
from scanward.extraction.learning.alignment import registration_by
from scanward.extraction.page_text import PageText
from scanward.extraction.records.files import RecordSplitter
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.values import Record, Value
from scanward.formats.atomic import write_atomically
from scanward.odl.editing.edits import members
from scanward.odl.editing.item_settings import ItemSettings, settings_in
from scanward.odl.fields import unnumbered
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.pen import pen_fields
from scanward.odl.resolve import Address, is_field, resolved, walk
from scanward.odl.tree import EVERY_PAGE, Formula, Struct, Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.file_records import FileRecord
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.evaluation import Evaluation, FileFinder, Truth, evaluate, read_truth, report
from scanward.workflows.templates.paging import page_at
from scanward.workflows.templates.sample_pages import neighbours, page_before
from scanward.workflows.templates.scans import Scans, has_exact_places, with_sample

MOST_CHOICES = 12


@dataclass(frozen=True, slots=True)
class OutlineEntry:
    """A field, a named group of fields, a rule, or a column that is passed over.

    `zone` is the nearest item round it that has one.
    """

    address: Address
    path: str
    settings: ItemSettings
    parent: Address | None
    zone: Address | None
    line: int
    in_row: bool
    """Whether it shares with other fields a group that could repeat."""
    pages: str = ""
    """Where a template has several pages: "2", "1, 3", "all", or "2+" for wherever the list on page 2 ends."""

    @property
    def is_field(self) -> bool:
        return bool(self.settings.name) and self.settings.kind != "group"

    @property
    def table(self) -> Address | None:
        """The table that it is, or is a column of."""
        return self.address if self.settings.table else self.address[:-1] if self.settings.column else None


@dataclass(frozen=True, slots=True)
class Placement:
    """A template laid on a page. `values` are a first look, with no second reading, so their status means little.

    `page` is the template's written page that this one is, or that a box would make it if it `is_new`. One that is laid
    `by_sample` has no values: they are read from the scan, by the pipeline, which also has the last word on the fit.
    """

    frame: Registration
    zones: dict[Address, Box]
    values: tuple[Value, ...]
    matches: bool
    page: int = 1
    is_new: bool = False
    by_sample: bool = False


def outline(template: Template) -> list[OutlineEntry]:
    root = resolved(template)
    placed = {each.address: each for each in walk(root)}
    held = Counter(
        address[:end] for address, each in placed.items() if is_field(each.item) for end in range(len(address))
    )
    pushed = {each.path for page in template_pages(template) if page.overflow for each in walk(page.template.root)}
    entries: dict[Address, OutlineEntry] = {}
    for address, each in placed.items():
        group = placed[address[:-1]].item if address[:-1] else None
        holds_fields = each.item.name and held[address]
        if is_field(each.item) or isinstance(each.item.shape, Formula) or holds_fields or (group and group.table):
            outwards = [address[:end] for end in range(len(address), 0, -1)]
            row = (
                group
                and isinstance(group.shape, Struct)
                and not group.repeated
                and sum(map(is_field, members(group))) > 1
            )
            entries[address] = OutlineEntry(
                address,
                each.path if each.item.name else "",
                settings_in(group or root, address),
                next((outer for outer in outwards if outer in entries), None),
                next((outer for outer in outwards if placed[outer].item.zone), None),
                each.item.position[0],
                bool(row),
                "" if isinstance(each.item.shape, Formula) else _pages_in_words(template, address, pushed, each.path),
            )
    return list(entries.values())


def place(template: Template, page: Page, before: Sequence[Page] = ()) -> Placement:
    """`before` are the document's pages before this one, nearest first. Of several forms, the first is shown."""
    whole = match_page([template], page)
    fit = (whole.parts or (whole,))[0].fits[0]
    found, follows = fit.match, page_before(template, fit, before)
    if follows:
        return Placement(found.frame, {}, (), False, follows.page.written + 1, is_new=True)
    zones = _zones(template, fit.page, found.frame)
    return Placement(found.frame, zones, tuple(found_values(found, None, Confusions())), fit.fits, fit.page.written)


def place_in(scans: Scans, project: Project, draft: Draft, key: PageKey, page: Page) -> Placement:
    """By the sample where the labels do not show how the page lies, or do not lead to the values."""
    template = draft.sound
    by_labels = place(template, page, neighbours(project, key).before)
    if by_labels.matches and not has_exact_places(template) and not project.pages.is_partly_read(key):
        return by_labels
    fitted = None if page.plain else scans.fitted(with_sample(project, draft.name, template), key)
    if fitted is None and (drawn := _as_drawn(project, draft, key, page)):
        return drawn
    if fitted is None or (by_labels.is_new and not has_exact_places(template)):
        values = () if has_exact_places(template) else by_labels.values
        return replace(by_labels, values=values)
    frame = registration_by(fitted.fit, fitted.page.template, fitted.places.line)
    return Placement(frame, _zones(template, fitted.page, frame), (), True, fitted.page.written, by_sample=True)


def _as_drawn(project: Project, draft: Draft, key: PageKey, page: Page) -> Placement | None:
    """Until their sample is made, pen fields are known to fit only the page that they were drawn on."""
    kept = project.templates.samples.of(draft.name)
    for own in template_pages(draft.sound):
        if pen_fields(own.template) and own.template.page and kept.page(own.written).drawn_on == key:
            sheet = PageText(page)
            frame = Registration(own.template.page, sheet.character, sheet.line, (1.0, 1.0))
            return Placement(frame, _zones(draft.sound, own, frame), (), True, own.written)
    return None


def _zones(template: Template, page: TemplatePage, frame: Registration) -> dict[Address, Box]:
    # The zone of a long list reaches further on its page than it was drawn, so zones are known by their corner.
    in_use = {(each.item.zone.x0, each.item.zone.y0) for each in walk(resolved(page.template)) if each.item.zone}
    return {
        each.address: frame.to_page(zone)
        for each in walk(resolved(template))
        if (zone := each.item.zone) and (zone.x0, zone.y0) in in_use
        if page_at(template, each.address) == page.written or members(template.root)[each.address[0]].on_pages
    }


def _pages_in_words(template: Template, address: Address, pushed: Container[str], path: str) -> str:
    if len(template_pages(template)) == 1:
        return ""
    if shared := members(template.root)[address[0]].on_pages:
        return "all" if shared == EVERY_PAGE else ", ".join(map(str, shared))
    return f"{page_at(template, address)}{'+' * (path in pushed)}"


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
    runs = regex.findall(r"(\d+)|(\p{L}+)|(.)", text)
    parts = (r"\d+" if digits else r"\p{L}+" if letters else regex.escape(sign) for digits, letters, sign in runs)
    return "".join(parts) or r"\S+"


def text_in(page: Page, box: Box) -> str:
    return " ".join(word.text for word in page.words if box.contains(word.box.cx, word.box.cy))


def measure(project: Project, tables: Sequence[Path], progress: Callable[[int, int], None]) -> Evaluation:
    """What the templates find by themselves, so values that people have decided do not flatter the result."""
    truths = [truth for table in tables for truth in read_truth(table)]
    due = len(project.proposals.due(retry=True))
    for done, _ in enumerate(Pipeline(project).extract_due(), 1):
        progress(done, max(done, due))
    templates = [stored.template for stored in project.records.templates().usable.values()]
    rows = []
    for document, name in file_names(project).items():
        splitter, records = RecordSplitter(templates, document), list[Record]()
        for key in project.pages.keys(document):
            records += splitter.add(key.index, proposed.extraction) if (proposed := project.proposals.get(key)) else ()
        rows += [row for each in (*records, *splitter.finish()) for row in FileRecord(Path(name), document, each).rows]
    return evaluate(rows, truths, templates)


def save_report(evaluation: Evaluation, path: Path) -> None:
    write_atomically(path, report(evaluation))


def file_names(project: Project) -> dict[str, str]:
    """By document. Those that share a name get a folder each, so that no table takes one for another."""
    documents = project.documents.all()
    uses = Counter(document.name for document in documents)
    return {d.id: d.name if uses[d.name] == 1 else f"{d.id[:8]}/{d.name}" for d in documents}


def read_examples(project: Project, table: Path) -> tuple[dict[PageKey, dict[str, str]], list[str]]:
    """A table's values by page, and the files that it names but the project does not have exactly once."""
    documents = {name: document for document, name in file_names(project).items()}
    finder, unknown = FileFinder(documents), []
    examples: dict[PageKey, dict[str, str]] = {}
    for truth in read_truth(table):
        key = _page_of(truth, [documents[name] for name in finder.named(truth.file)])
        if key and project.pages.exists(key):
            examples.setdefault(key, {})[truth.field] = truth.text
        else:
            unknown.append(truth.file)
    return examples, list(dict.fromkeys(unknown))


def _page_of(truth: Truth, documents: Sequence[str]) -> PageKey | None:
    return PageKey(documents[0], (truth.page or 1) - 1) if len(documents) == 1 else None
