"""Adds to a template the fields that a box drawn on a page suggests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.errors import ScanwardError
from scanward.extraction.extractor import match_page
from scanward.extraction.learning.alignment import lies_by_labels
from scanward.extraction.learning.propose import propose
from scanward.extraction.matching.matcher import Match, match
from scanward.odl.editing import edits
from scanward.odl.flow import has_fields, pushed_by, within
from scanward.odl.resolve import Address, field_paths, fields, resolved, walk
from scanward.odl.tree import Constant, Item, Struct, Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.templates import paging
from scanward.workflows.templates.authoring import Draft, name_after, names_in, save
from scanward.workflows.templates.drawing.passed_over import with_passed_over_named
from scanward.workflows.templates.drawing.screens import Screen, screen_for, serves_its_kind
from scanward.workflows.templates.form_pages import Neighbours, fit_of, form_round, neighbours, page_before
from scanward.workflows.templates.samples.sampling import written_pages
from scanward.workflows.templates.scans import has_exact_places, whole_page

_NO_VALUE = "No value was found in that box. Draw it round a value and its label."
ALREADY_A_FIELD = "What is in that box is a field already. Click it to change it."
_LIST_GOES_ON = "The list now goes on over the page."


@dataclass(frozen=True, slots=True)
class AddedFields:
    """What a box has made: the template's `name`, the new `fields`, and a `note` where it did more than add those."""

    name: str
    fields: Sequence[Address]
    note: str = ""


@dataclass(frozen=True, slots=True)
class Addition:
    """A change that is worked out and not yet saved: the `draft`, or a new template, grows by what is on the `page`.

    Fields that were placed by the page's picture bring the `sample` that the template is to have.
    """

    draft: Draft | None
    before: Template
    after: Template
    page: Page
    key: PageKey | None
    note: str = ""
    sample: KeptSample | None = None


def printed_addition(
    project: Project, draft: Draft | None, page: Page, box: Box, key: PageKey | None = None
) -> Addition:
    """The fields that a rough box suggests; with no `draft`, in a new template. It may be slow.

    With the page's `key`, a box on a further page of a form makes that a page of the template.
    """
    page = (whole_page(project, key) if key else None) or page
    template = begun_on(project, draft, page, key)
    screen = screen_for(project, template, kept_sample(project, draft), key) if key else None
    if screen and (placed := _on_screen(project, screen, box)):
        grown, sample = placed
        return Addition(draft, template, grown, page, key, sample=sample)
    if screen and has_exact_places(template):  # Its sample shows how it lies, so it needs no landmarks.
        items = propose(template, page, box, names_in(template), screen.registration)
        grown = _with_items(template, [item for item in items if has_fields(item)], 1)
        return Addition(draft, template, grown, page, key, sample=screen.sample_for(grown))
    if edits.members(template.root):
        grown, note = _with_box(template, page, box, neighbours(project, key) if key else Neighbours())
    else:
        grown, note = _with_items(template, propose(None, page, box), 1), ""
    return Addition(draft, template, grown, page, key, note)


def _on_screen(project: Project, screen: Screen, box: Box) -> tuple[Template, KeptSample | None] | None:
    """With exact places for the numbers in the box, and the sample that they need."""
    if not (items := screen.fields_in(box)):
        if screen.has_a_field_in(box):
            raise ScanwardError(ALREADY_A_FIELD)
        return None
    grown = edits.added(screen.template, items)
    sample = screen.sample_for(grown)
    serves = screen.kept.pictures or (sample and serves_its_kind(project, grown, sample))
    return (grown, sample) if serves else None


def kept_sample(project: Project, draft: Draft | None) -> KeptSample:
    """A template that has lost all its fields starts afresh."""
    kept = project.templates.samples.of(draft.name) if draft else KeptSample()
    return kept if draft and edits.members(draft.sound.root) else KeptSample(left_out=kept.left_out)


def begun_on(project: Project, draft: Draft | None, page: Page, key: PageKey | None) -> Template:
    """The draft's template, or a new one. Its first field makes this page the one that its zones refer to."""
    template = draft.sound if draft else Template(Item(Struct(()), name_after(project, page, key)))
    if edits.members(template.root) and template.page:
        return template
    return replace(template, page=(round(page.width), round(page.height)))


def with_new_page(template: Template, written: int, page: Page, items: Sequence[Item]) -> tuple[Template, str]:
    grown = edits.with_page(template, written - 1, (round(page.width), round(page.height)), items)
    return grown, f"This is now page {written} of the template."


def keep(project: Project, addition: Addition) -> AddedFields:
    """One step to undo."""
    draft, grown, page, key = addition.draft, addition.after, addition.page, addition.key
    known = set(field_paths(addition.before))
    new = [each.address for each in fields(grown) if each.path not in known]
    if not new and not (addition.note and grown != addition.before):
        raise ScanwardError(_NO_VALUE)
    if addition.note and not addition.sample:
        round_it = neighbours(project, key) if key else Neighbours()
        grown = paging.with_header_shared(grown, form_round(grown, page, round_it))
    label = {0: "Continue list", 1: "Add field"}.get(len(new), "Add fields")
    sample = addition.sample or _sample_for(grown, addition.before, kept_sample(project, draft), page, key)
    return AddedFields(save(project, draft.name if draft else None, grown, label, sample), new, addition.note)


def _sample_for(grown: Template, earlier: Template, kept: KeptSample, page: Page, key: PageKey | None) -> KeptSample:
    """It follows the template's pages, and remembers the page that each was first drawn on."""
    written = fit_of(grown, page).page.written
    more = paging.page_count(grown) - paging.page_count(earlier)
    if more > 0:
        return kept.with_page_inserted(written, SamplePage(drawn_on=key))
    if more < 0:
        return kept.without_page(written + 1)
    is_first = not edits.members(earlier.root)
    if kept.page(written) == SamplePage() and (is_first or _lies_alike(grown, written, page)):
        return kept.with_page(written, SamplePage(drawn_on=key))
    return kept


def _lies_alike(template: Template, written: int, page: Page) -> bool:
    own = written_pages(template)[written - 1]
    return own.page is not None and lies_by_labels(own, page) is not None


def _with_box(template: Template, page: Page, box: Box, round_it: Neighbours) -> tuple[Template, str]:
    """Also gives a note if the template's pages have changed."""
    page = _form_under(box, template, page)
    if (named := with_passed_over_named(template, page, box)) != template:
        return named, ""
    fit = fit_of(template, page)
    follows = page_before(template, fit, round_it.before)
    written = follows.page.written + 1 if follows else fit.page.written
    may_continue_a_list = follows or (fit.fits and not fit.page.overflow)
    if may_continue_a_list and (longer := paging.with_list_continued(template, written - 1, page, box)):
        drawn_on_before = fit_of(longer, page).page.written == written
        return paging.with_page_after_list(longer, written) if drawn_on_before else longer, _LIST_GOES_ON
    if follows:
        items = paging.without_known_landmarks(
            propose(None, page, box, names_in(template)), follows.match.page_text.page
        )
        if not any(map(has_fields, items)):
            raise ScanwardError(_NO_VALUE)
        return with_new_page(template, written, page, items)
    own = fit.page.template
    items = _new_among(propose(own, page, box, names_in(template)), own, page, box)
    if fit.page.overflow:
        items = [pushed_by(item, paging.table_on(template, written)) for item in items if has_fields(item)]
    return _with_items(template, items, written), ""


def _with_items(template: Template, items: Sequence[Item], written: int) -> Template:
    return edits.added(template, items, written) if items else template


def _form_under(box: Box, template: Template, page: Page) -> Page:
    """Of several forms on the page, the one that the box is drawn on."""
    areas = (part.text.area for part in match_page([template], page).parts)
    area = next((area for area in areas if area and area.contains(box.cx, box.cy)), None)
    if area is None:
        return page
    return replace(page, words=tuple(word for word in page.words if area.contains(word.box.cx, word.box.cy)))


def _new_among(items: Sequence[Item], template: Template, page: Page, box: Box) -> list[Item]:
    """A box round a block may take in lines that are fields already, and two fields cannot share a value."""
    found = match(template, page)
    claims = found.claims if found.matches else ()
    taken = [claim.span.box for claim in claims if claim.span]
    values = [claim.span.box for claim in claims if claim.span and claim.is_value]
    labels = _label_boxes(template, found) if taken else []

    def is_known(item: Item) -> bool:
        own = next((found.registration.to_page(member.at) for member in edits.members(item) if member.at), None)
        return own is not None and any(label.contains(own.cx, own.cy) for label in labels)

    words = [word.box for word in page.words if box.contains(word.box.cx, word.box.cy)]
    claimed = all(any(word.shared_area(place) for place in taken) for word in words)
    fresh = [item for item in items if not is_known(item)]
    only_landmarks = len(fresh) < len(items) and all(isinstance(item.shape, Constant) for item in fresh)
    if only_landmarks or (claimed and any(word.shared_area(place) for word in words for place in values)):
        raise ScanwardError(ALREADY_A_FIELD)
    return fresh


def _label_boxes(template: Template, found: Match) -> list[Box]:
    """Where the labels of the template's fields are on the page."""
    root = resolved(template)
    placed = [found.registration.to_page(each.item.at) for each in walk(root) if len(each.address) > 1 and each.item.at]
    # What a long list pushes along, and a header away from its own page, has no landmark but is where it was found.
    moving = (item for item in edits.members(root) if (item.flow or item.on_pages) and has_fields(item))
    loose = {each.shape for item in moving for each in within(item) if isinstance(each.shape, Constant)}
    return placed + [claim.span.box for claim in found.claims if claim.span and claim.item.shape in loose]
