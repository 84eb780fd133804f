"""Making and changing a project's templates. Each function that saves is one step to undo."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, count
from pathlib import Path

from scanward.errors import OdlError, ScanwardError
from scanward.extraction.built_in import LAB_RESULTS, built_in_file
from scanward.extraction.learning.inference import name_for
from scanward.extraction.learning.names import title_name
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.samples.urls import is_filled, is_url
from scanward.formats.atomic import write_atomically
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import ItemSettings, name_problem, settings_at, with_settings
from scanward.odl.editing.sample_text import with_samples
from scanward.odl.formulas import is_comparison
from scanward.odl.parser import parse, parse_expression
from scanward.odl.printer import print_template
from scanward.odl.resolve import Address, fields, resolved, walk
from scanward.odl.tree import Constant, Formula, Item, Length, Struct, Template, Variable, Zone
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample
from scanward.workflows.templates import paging
from scanward.workflows.templates.form_pages import form_round, neighbours
from scanward.workflows.templates.samples.sampling import text_and_sample, written_pages

FIRST_NAME = "form"
_UNFINISHED = "unfinished templates"
_PLACEHOLDER_NAME = re.compile(r"(value|number|text)(_\d+)?")


@dataclass(frozen=True, slots=True)
class Draft:
    """A template's text under its name in the project, and either what it means or what is wrong with it."""

    name: str
    text: str
    template: Template | None
    error: OdlError | None = None

    @property
    def sound(self) -> Template:
        """The template, for an edit that cannot be made while the text has a mistake."""
        if self.template is None:
            raise ScanwardError("The ODL text has a mistake. Put it right, or discard it, in the ODL tab.")
        return self.template


@lru_cache(maxsize=16)
def _drafted(name: str, text: str) -> Draft:
    try:
        template = parse(text)
    except OdlError as error:
        return Draft(name, text, None, error)
    if any(sample and (not is_url(sample) or is_filled(sample)) for sample in template.samples):
        line = next((at for at, each in enumerate(text.splitlines(), 1) if each.lstrip().startswith("sample")), 1)
        hint = "Remove the line: the sample is made from the project's pages. Or import the template from its file."
        return Draft(name, text, None, OdlError("a page cannot be named as the sample here", line, 1, hint))
    return Draft(name, text, template)


def free_name(wanted: str, taken: Iterable[str]) -> str:
    folded = {name.casefold() for name in taken}
    numbered = (f"{wanted}_{number}" for number in count(2))
    return next(name for name in chain([wanted], numbered) if name.casefold() not in folded)


def is_placeholder_name(name: str) -> bool:
    """Whether it is such as `value_2`, which a field is given when no label was read beside it."""
    return _PLACEHOLDER_NAME.fullmatch(name) is not None


def name_after(project: Project, page: Page | None, key: PageKey | None) -> str:
    """For a new template: the page's title, if it has one."""

    def is_printed_elsewhere(text: str) -> bool:
        return key is not None and project.pages.printed_outside(key.document, text)

    title = title_name(page, is_printed_elsewhere) if page else ""
    return free_name(title if title and not name_problem(title) else FIRST_NAME, project.templates.names())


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
        stored = _drafted(name, project.templates.text(name) or "").template
        stale = not draft.template.samples and _sizes(draft.template) != _sizes(stored)
        sample = KeptSample(left_out=project.templates.samples.of(name).left_out) if stale else None
        project.templates.save(draft.template.name, text, "Edit ODL", replaces=name, sample=sample)
    return draft.template.name


def _sizes(template: Template | None) -> list[tuple[int, int] | None]:
    """A sample is for pages of these sizes, in this order."""
    return [page.page for page in written_pages(template)] if template else []


def discard_unfinished(project: Project, name: str) -> None:
    project.derived(None, _UNFINISHED).pop(_unfinished_key(project, name), None)


def _unfinished_key(project: Project, name: str) -> str:
    return f"{project.templates.version(name)} {name}"


def _with_name_checked(project: Project, draft: Draft) -> Draft:
    if draft.template is None:
        return draft
    problem = template_name_problem(project, draft.template.name, draft.name)
    if not problem:
        return draft
    line, column = draft.template.root.position
    return replace(draft, template=None, error=OdlError(problem, line, column, "Choose another name."))


def template_name_problem(project: Project, name: str, own: str = "") -> str:
    """Why the template now called `own`, or a new one, cannot have this name. Empty if it can."""
    others = {other.casefold() for other in project.templates.names() if other != own}
    return name_problem(name) or (f"there is a template named {name} already" if name.casefold() in others else "")


def save(project: Project, name: str | None, template: Template, label: str, sample: KeptSample | None = None) -> str:
    """In the place of the template `name`, if any. That one's sample stays, unless another is given."""
    if problem := template_name_problem(project, template.name, name or ""):
        raise ScanwardError(problem)
    project.templates.save(template.name, print_template(template), label, replaces=name, sample=sample)
    return template.name


def create(project: Project, name: str) -> str:
    return save(project, None, Template(Item(Struct(()), name.strip())), "New template")


def rename(project: Project, draft: Draft, name: str) -> str:
    template = draft.sound
    return save(
        project, draft.name, replace(template, root=replace(template.root, name=name.strip())), "Rename template"
    )


def delete(project: Project, name: str) -> None:
    with project.transaction():
        discard_unfinished(project, name)
        project.templates.delete(name)


def import_file(project: Project, path: Path, label: str = "Import template") -> str:
    """A template whose name is taken comes in under another, so nothing is overwritten."""
    text, sample = text_and_sample(path)
    template = parse(text, str(path))
    with project.transaction():
        name = free_name(template.name, project.templates.names())
        text = text if name == template.name else print_template(edits.with_name(template, name))
        project.templates.save(name, text, label, sample=sample)
    return name


def add_built_in(project: Project) -> str:
    """The template for laboratory reports, as a copy that can be edited."""
    return import_file(project, built_in_file(LAB_RESULTS), "Add built-in template")


def export_file(project: Project, draft: Draft, path: Path) -> None:
    """With its sample inside."""
    write_atomically(path, with_samples(draft.text, project.templates.samples.of(draft.name).pictures))


def add_labelled(project: Project, draft: Draft, label: str, written: int = 0) -> Address:
    """A text field, found by its label alone, on that written page or else the last."""
    if not label.strip():
        raise ScanwardError("a label is needed")
    words = "".join(character if character.isalnum() else " " for character in label.lower()).split()
    name = free_name("_".join(words) or "value", names_in(draft.sound))
    labelled = Item(Struct((Item(Constant(label.strip())), Item(Variable("text"), name))))
    grown = edits.added(draft.sound, [labelled], written)
    save(project, draft.name, grown, "Add field")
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
    save(project, draft.name, grown, "Add column")
    return next(each.address for each in fields(grown) if each.address[:-1] == table and each.item.name == name)


def add_formula(project: Project, draft: Draft, text: str) -> Address:
    """A comparison becomes a rule, and arithmetic a computed field."""
    formula = Formula(parse_expression(text))
    name = "" if is_comparison(formula.expression) else free_name("computed", names_in(draft.sound))
    grown = edits.added(draft.sound, [Item(formula, name)])
    save(project, draft.name, grown, "Add computed field" if name else "Add rule")
    return (len(edits.members(grown.root)) - 1,)


def change(
    project: Project, draft: Draft, address: Address, settings: ItemSettings, key: PageKey | None = None
) -> None:
    """A new subject, or the header of a list that now goes on, is sought on the form whose page `key` is."""
    if settings == (old := settings_at(draft.sound, address)):
        return
    template = with_settings(draft.sound, address, settings)
    becomes_subject = settings.role == "subject" and old.role != "subject"
    now_continues = settings.continues and not old.continues
    if (becomes_subject or now_continues) and key and (page := project.pages.page(key)):
        template = paging.with_header_shared(template, form_round(template, page, neighbours(project, key)))
    save(project, draft.name, template, "Edit field")


def repeat_row(project: Project, draft: Draft, address: Address) -> None:
    """The fields that share a group with this one become the columns of a table."""
    name = free_name("rows", names_in(draft.sound))
    grown = edits.changed(draft.sound, address[:-1], lambda row: replace(row, name=row.name or name, repeated=True))
    save(project, draft.name, grown, "Repeat row")


def remove(project: Project, draft: Draft, address: Address, label: str) -> None:
    """A later page goes with its last field."""
    written = paging.page_at(draft.sound, address)
    own = [each.address for each in fields(draft.sound) if paging.page_at(draft.sound, each.address) == written]
    last = written > 1 and own and all(each[: len(address)] == address for each in own)
    smaller = edits.without_page(draft.sound, written) if last else edits.removed(draft.sound, address)
    sample = project.templates.samples.of(draft.name).without_page(written) if last else None
    save(project, draft.name, smaller, label, sample)


def move_zone(
    project: Project, draft: Draft, address: Address, registration: Registration, box: Box, join: str | None = None
) -> str | None:
    """`box` is on the page that `registration` is for. A side given as a share of the page stays one.

    Gives the step, for the rest of the gesture to `join`.
    """
    old, new = edits.item_at(draft.sound, address).zone, registration.to_zone(box)
    assert old is not None
    whole = dict(zip("wh", registration.sample, strict=True))
    sides = [
        Length(round(pixels.amount / whole[was.unit], 4), was.unit) if was.unit in whole else pixels
        for was, pixels in ((old.x0, new.x0), (old.y0, new.y0), (old.x1, new.x1), (old.y1, new.y1))
    ]
    text = print_template(edits.with_zone(draft.sound, address, Zone(*sides)))
    step = project.templates.save(draft.name, text, "Move zone", join=join)
    return step.id if step else join


def names_in(template: Template) -> Collection[str]:
    return {each.item.name for each in walk(resolved(template))} - {""}
