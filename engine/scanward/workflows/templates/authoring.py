"""Making and changing a project's templates. Each function that saves is one step to undo."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, count
from pathlib import Path

from scanward.errors import OdlError, ScanwardError
from scanward.extraction.built_in import LAB_RESULTS, built_in_file
from scanward.extraction.extractor import match_page
from scanward.extraction.learning.inference import name_for
from scanward.extraction.learning.learn_records import learn_records
from scanward.extraction.learning.propose import propose
from scanward.extraction.matching.matcher import match
from scanward.extraction.registration.by_labels import Registration
from scanward.formats.atomic import write_atomically
from scanward.formats.text import read_text
from scanward.odl import edits
from scanward.odl.flow import has_fields, pushed_by, within
from scanward.odl.formulas import is_comparison
from scanward.odl.item_settings import Settings, name_problem, settings_at, with_settings
from scanward.odl.parser import parse, parse_expression
from scanward.odl.printer import print_template
from scanward.odl.resolve import Address, field_paths, fields, resolved, walk
from scanward.odl.tree import Constant, Formula, Item, Length, Struct, Template, Variable, Zone
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.workflows.templates import paging
from scanward.workflows.templates.sample_pages import (
    Neighbours,
    fit_of,
    form_round,
    neighbours,
    page_before,
    typed_records,
)

FIRST_NAME = "form"
_NO_VALUE = "No value was found in that box. Draw it round a value and its label."
_LIST_GOES_ON = "The list now goes on over the page."
_UNFINISHED = "unfinished templates"


@dataclass(frozen=True, slots=True)
class Draft:
    """A template's text under its name in the project, and either what it means or what is wrong with it."""

    name: str
    text: str
    template: Template | None
    error: OdlError | None = None

    @property
    def sound(self) -> Template:
        if self.template is None:
            raise ScanwardError("The ODL text has a mistake. Put it right, or discard it, in the ODL tab.")
        return self.template


@lru_cache(maxsize=16)
def _drafted(name: str, text: str) -> Draft:
    try:
        return Draft(name, text, parse(text))
    except OdlError as error:
        return Draft(name, text, None, error)


def free_name(wanted: str, taken: Iterable[str]) -> str:
    folded = {name.casefold() for name in taken}
    return next(n for n in chain([wanted], (f"{wanted}_{k}" for k in count(2))) if n.casefold() not in folded)


def draft_of(project: Project, name: str) -> Draft | None:
    """Text with a mistake is kept beside the last sound version, which stays in use, until that is changed."""
    if (text := project.templates.text(name)) is None:
        return None
    unfinished = project.derived(None, _UNFINISHED).get(_unfinished_key(project, name))
    return _drafted(name, text) if unfinished is None else _with_name_checked(project, _drafted(name, unfinished))


def save_text(project: Project, name: str, text: str) -> str:
    """Takes text as typed, and gives the template's name, which the text may have changed."""
    draft = _with_name_checked(project, _drafted(name, text))
    if draft.template is None:
        project.derived(None, _UNFINISHED)[_unfinished_key(project, name)] = text
        return name
    with project.transaction():
        discard_unfinished(project, name)
        project.templates.save(draft.template.name, text, "Edit ODL", replaces=name)
    return draft.template.name


def discard_unfinished(project: Project, name: str) -> None:
    project.derived(None, _UNFINISHED).pop(_unfinished_key(project, name), None)


def _unfinished_key(project: Project, name: str) -> str:
    return f"{project.templates.version(name)} {name}"


def _with_name_checked(project: Project, draft: Draft) -> Draft:
    if draft.template is None or not (problem := _name_refusal(project, draft.template.name, draft.name)):
        return draft
    line, column = draft.template.root.position
    return replace(draft, template=None, error=OdlError(problem, line, column, "Choose another name."))


def _name_refusal(project: Project, name: str, own: str = "") -> str:
    others = {other.casefold() for other in project.templates.names() if other != own}
    return name_problem(name) or (f"there is a template named {name} already" if name.casefold() in others else "")


def _save(project: Project, name: str | None, template: Template, label: str) -> str:
    if problem := _name_refusal(project, template.name, name or ""):
        raise ScanwardError(problem)
    project.templates.save(template.name, print_template(template), label, replaces=name)
    return template.name


def create(project: Project, name: str) -> str:
    return _save(project, None, Template(Item(Struct(()), name.strip())), "New template")


def rename(project: Project, draft: Draft, name: str) -> str:
    template = draft.sound
    return _save(
        project, draft.name, replace(template, root=replace(template.root, name=name.strip())), "Rename template"
    )


def delete(project: Project, name: str) -> None:
    with project.transaction():
        discard_unfinished(project, name)
        project.templates.delete(name)


def import_file(project: Project, path: Path, label: str = "Import template") -> str:
    """A template whose name is taken comes in under another, so nothing is overwritten."""
    text = read_text(path)
    template = parse(text, str(path))
    name = free_name(template.name, project.templates.names())
    text = text if name == template.name else print_template(edits.with_name(template, name))
    project.templates.save(name, text, label)
    return name


def add_built_in(project: Project) -> str:
    """The template for laboratory reports, as a copy that can be edited."""
    return import_file(project, built_in_file(LAB_RESULTS), "Add built-in template")


def export_file(draft: Draft, path: Path) -> None:
    write_atomically(path, draft.text)


@dataclass(frozen=True, slots=True)
class Added:
    """What a box has made: the template's `name`, the new `fields`, and a `note` where it did more than add those."""

    name: str
    fields: Sequence[Address]
    note: str = ""


def add_box(project: Project, draft: Draft | None, page: Page, box: Box, key: PageKey | None = None) -> Added:
    """Adds the fields that a rough box suggests; with no `draft`, to a new template.

    With the page's `key`, a box on a further page of a form makes that a page of the template.
    """
    template = draft.sound if draft else Template(Item(Struct(()), free_name(FIRST_NAME, project.templates.names())))
    round_it = neighbours(project, key) if key else Neighbours()
    begun = bool(edits.members(template.root))
    if not begun or template.page is None:
        template = replace(template, page=(round(page.width), round(page.height)))
    if begun:
        grown, note = _with_box(template, page, box, round_it)
    else:
        grown, note = _with_items(template, propose(None, page, box), 1), ""
    known = set(field_paths(template))
    new = [each.address for each in fields(grown) if each.path not in known]
    if not new and not (note and grown != template):
        raise ScanwardError(_NO_VALUE)
    if note:
        grown = paging.with_header_shared(grown, form_round(grown, page, round_it))
    label = "Add fields" if len(new) > 1 else "Add field" if new else "Continue list"
    return Added(_save(project, draft.name if draft else None, grown, label), new, note)


def _with_box(template: Template, page: Page, box: Box, round_it: Neighbours) -> tuple[Template, str]:
    """Also gives a note if the template's pages have changed."""
    page = _form_under(box, template, page)
    fit = fit_of(template, page)
    follows = page_before(template, fit, round_it.before)
    written = follows.page.written + 1 if follows else fit.page.written
    if (follows or (fit.fits and not fit.page.overflow)) and (
        longer := paging.with_list_continued(template, written - 1, page, box)
    ):
        drawn_on_before = fit_of(longer, page).page.written == written
        return paging.with_page_after_list(longer, written) if drawn_on_before else longer, _LIST_GOES_ON
    if follows:
        items = paging.without_known_landmarks(propose(None, page, box, _names(template)), follows.match.sheet.page)
        if not any(map(has_fields, items)):
            raise ScanwardError(_NO_VALUE)
        grown = edits.with_page(template, written - 1, (round(page.width), round(page.height)), items)
        return grown, f"This is now page {written} of the template."
    own = fit.page.template
    items = _new_among(propose(own, page, box, _names(template)), own, page, box)
    if fit.page.overflow:
        items = [pushed_by(item, paging.table_on(template, written)) for item in items if has_fields(item)]
    return _with_items(template, items, written), ""


def _with_items(template: Template, items: Sequence[Item], written: int) -> Template:
    return edits.added(template, items, written) if items else template


def _form_under(box: Box, template: Template, page: Page) -> Page:
    """Of several forms on the page, the one that the box is drawn on."""
    areas = (part.text.area for part in match_page([template], page).parts)
    area = next((area for area in areas if area and area.contains(box.cx, box.cy)), None)
    return replace(page, words=tuple(w for w in page.words if area.contains(w.box.cx, w.box.cy))) if area else page


def _new_among(items: Sequence[Item], template: Template, page: Page, box: Box) -> list[Item]:
    """A box round a block may take in lines that are fields already, and two fields cannot share a value."""
    found = match(template, page)
    boxes = [(claim.is_value, claim.span.box) for claim in found.claims if claim.span] if found.matches else []
    values = [place for is_value, place in boxes if is_value]
    serving = [each for each in walk(resolved(template)) if len(each.address) > 1 and each.item.at]
    labels = [found.frame.to_page(each.item.at) for each in serving if each.item.at] if boxes else []
    # What a long list pushes along, and a header away from its own page, has no landmark but is where it was found.
    moving = (item for item in edits.members(resolved(template)) if (item.flow or item.on_pages) and has_fields(item))
    loose = {each.shape for item in moving for each in within(item) if isinstance(each.shape, Constant)}
    labels += [claim.span.box for claim in found.claims if boxes and claim.span and claim.item.shape in loose]

    def is_known(item: Item) -> bool:
        own = next((found.frame.to_page(member.at) for member in edits.members(item) if member.at), None)
        return own is not None and any(label.contains(own.cx, own.cy) for label in labels)

    words = [word.box for word in page.words if box.contains(word.box.cx, word.box.cy)]
    claimed = all(any(word.shared_area(place) for _, place in boxes) for word in words)
    fresh = [item for item in items if not is_known(item)]
    only_landmarks = len(fresh) < len(items) and all(isinstance(item.shape, Constant) for item in fresh)
    if only_landmarks or (claimed and any(word.shared_area(place) for word in words for place in values)):
        raise ScanwardError("What is in that box is a field already. Click it to change it.")
    return fresh


def add_labelled(project: Project, draft: Draft, label: str, written: int = 0) -> Address:
    """A text field, found by its label alone, on that written page or else the last."""
    if not label.strip():
        raise ScanwardError("a label is needed")
    words = "".join(character if character.isalnum() else " " for character in label.lower()).split()
    name = free_name("_".join(words) or "value", _names(draft.sound))
    grown = edits.added(
        draft.sound, [Item(Struct((Item(Constant(label.strip())), Item(Variable("text"), name))))], written
    )
    _save(project, draft.name, grown, "Add field")
    return next(each.address for each in fields(grown) if each.path == name)


def add_column(project: Project, draft: Draft, table: Address, heading: str) -> Address:
    """A text column, found by its heading."""
    if not (heading := heading.strip()):
        raise ScanwardError("a heading is needed")
    columns = edits.members(edits.item_at(draft.sound, table))
    for column in columns:
        if column.name and heading.casefold() in map(str.casefold, column.headings):
            raise ScanwardError(f"the column {column.name} has that heading already")
    name = name_for(heading, [column.name for column in columns], "column")
    grown = edits.with_column(draft.sound, table, Item(Variable("text"), name, optional=True, headings=(heading,)))
    _save(project, draft.name, grown, "Add column")
    return next(each.address for each in fields(grown) if each.address[:-1] == table and each.item.name == name)


def add_formula(project: Project, draft: Draft, text: str) -> Address:
    """A comparison becomes a rule, and arithmetic a computed field."""
    formula = Formula(parse_expression(text))
    name = "" if is_comparison(formula.expression) else free_name("computed", _names(draft.sound))
    grown = edits.added(draft.sound, [Item(formula, name)])
    _save(project, draft.name, grown, "Add computed field" if name else "Add rule")
    return (len(edits.members(grown.root)) - 1,)


def change(project: Project, draft: Draft, address: Address, settings: Settings, key: PageKey | None = None) -> None:
    """A new subject, or the header of a list that now goes on, is sought on the form whose page `key` is."""
    if settings == (old := settings_at(draft.sound, address)):
        return
    template = with_settings(draft.sound, address, settings)
    newly = settings.role == "subject" != old.role or settings.continues > old.continues
    if newly and key and (page := project.pages.page(key)):
        template = paging.with_header_shared(template, form_round(template, page, neighbours(project, key)))
    _save(project, draft.name, template, "Edit field")


def repeat_row(project: Project, draft: Draft, address: Address) -> None:
    """The fields that share a group with this one become the columns of a table."""
    name = free_name("rows", _names(draft.sound))
    grown = edits.changed(draft.sound, address[:-1], lambda row: replace(row, name=row.name or name, repeated=True))
    _save(project, draft.name, grown, "Repeat row")


def remove(project: Project, draft: Draft, address: Address, label: str) -> None:
    """A later page goes with its last field."""
    written = paging.page_at(draft.sound, address)
    own = [each.address for each in fields(draft.sound) if paging.page_at(draft.sound, each.address) == written]
    last = written > 1 and own and all(each[: len(address)] == address for each in own)
    smaller = edits.without_page(draft.sound, written) if last else edits.removed(draft.sound, address)
    _save(project, draft.name, smaller, label)


def move_zone(
    project: Project, draft: Draft, address: Address, frame: Registration, box: Box, join: str | None = None
) -> str | None:
    """`box` is on the page that `frame` is for. A side given as a share of the page stays one.

    Gives the step, for the rest of the gesture to `join`.
    """
    old, new = edits.item_at(draft.sound, address).zone, frame.to_zone(box)
    assert old is not None
    whole = dict(zip("wh", frame.sample, strict=True))
    sides = [
        Length(round(pixels.amount / whole[was.unit], 4), was.unit) if was.unit in whole else pixels
        for was, pixels in ((old.x0, new.x0), (old.y0, new.y0), (old.x1, new.x1), (old.y1, new.y1))
    ]
    text = print_template(edits.with_zone(draft.sound, address, Zone(*sides)))
    step = project.templates.save(draft.name, text, "Move zone", join=join)
    return step.id if step else join


def learned(project: Project, examples: Mapping[PageKey, Mapping[str, str]]) -> tuple[Template, Sequence[str]]:
    """A template from the values typed for some pages, and notes on it. It is slow, and saves nothing."""
    records = typed_records(project, examples)
    if not records:
        raise ScanwardError("type the name of a field, and its value on at least one page that has been read")
    result = learn_records(FIRST_NAME, records)
    return result.template, result.notes


def keep_learned(project: Project, template: Template, draft: Draft | None) -> str:
    """It fills `draft` if that is still empty, and is otherwise a new template."""
    empty = draft.name if draft and draft.template and not edits.members(draft.template.root) else None
    name = empty or free_name(FIRST_NAME, project.templates.names())
    return _save(project, empty, edits.with_name(template, name), "Learn template")


def _names(template: Template) -> Collection[str]:
    return {each.item.name for each in walk(resolved(template))} - {""}
