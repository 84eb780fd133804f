"""Learning in a project. Learning again updates the template, so that no rival of it is left behind."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from scanward.errors import FileError, ScanwardError
from scanward.extraction.built_in import BUILT_IN
from scanward.extraction.learning.alignment import lies_by_labels
from scanward.extraction.learning.fixed.learn import learn_with_pictures
from scanward.ocr.image import Image
from scanward.odl.editing import edits
from scanward.odl.resolve import field_paths, fields
from scanward.odl.tree import Item, Template, Variable
from scanward.page import Page, Pose
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.projects.images import posed_image
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.example_records import typed_records
from scanward.workflows.templates.form_pages import fit_of
from scanward.workflows.templates.samples.sampling import written_pages
from scanward.workflows.templates.scans import whole_page

_LEARNED_FROM = "learned from"


@dataclass(frozen=True, slots=True)
class Learning:
    """A template that was learned from the `pages`, with notes on it. It `updates` the one so named, if any."""

    template: Template
    notes: Sequence[str]
    pages: Sequence[PageKey]
    updates: str | None
    sample: Sequence[SamplePage]


def learned(project: Project, examples: Mapping[PageKey, Mapping[str, str]], draft: Draft | None = None) -> Learning:
    """From the values typed for some pages. `draft` is the template in hand. It is slow, and saves nothing."""
    for key in examples:
        whole_page(project, key)
    records = typed_records(project, examples)
    if not records:
        raise ScanwardError("type the name of a field, and its value on at least one page that has been read")
    keys = [key for key, values in examples.items() if values]
    name = authoring.name_after(project, records[0][0][0], keys[0])
    result = learn_with_pictures(name, records, _pictures(project, keys))
    earlier = _template_for(project, keys, [pages[0] for pages, _ in records], draft)
    template = result.template
    notes = [result.verdict, *result.notes] if result.misses else list(result.notes)
    if earlier:
        template = _with_settings_of(earlier, template)
        if lost := [path for path in field_paths(earlier) if path not in field_paths(template)]:
            notes.append(f"It no longer has {', '.join(lost)}, which the examples lack. Undo brings that back.")
    return Learning(template, notes, keys, earlier.name if earlier else None, _sample_of(project, template, keys))


def _pictures(project: Project, keys: Sequence[PageKey]) -> Callable[[Page], Image | None]:
    """For the pages of the examples' documents."""
    documents = {key.document for key in keys}
    every = project.pages.keys()
    theirs = (key for key in every if key.document in documents)
    own = {page: key for key in theirs if (page := project.pages.page(key))}

    def picture(page: Page) -> Image | None:
        try:
            return None if page.plain else posed_image(project, own[page], Pose())
        except FileError:
            return None

    return picture


def keep(project: Project, learning: Learning) -> str:
    """One step to undo. Gives the template's name."""
    names = project.templates.names()
    replaced = learning.updates if learning.updates in names else None
    name = replaced or authoring.free_name(learning.template.name, names)
    template = edits.with_name(replace(learning.template, samples=()), name)
    # The zones now refer to another page, so an earlier sample would put them in the wrong places.
    left_out = replaced is not None and project.templates.samples.of(replaced).left_out
    sample = KeptSample(tuple(replace(page, picture="") if left_out else page for page in learning.sample), left_out)
    with project.transaction():
        authoring.discard_unfinished(project, name)
        authoring.save(project, replaced, template, "Learn template", sample)
        project.settings[_LEARNED_FROM] = {"template": name, "pages": list(learning.pages)}
    return name


def _sample_of(project: Project, template: Template, keys: Sequence[PageKey]) -> list[SamplePage]:
    """For each written page, the picture that was learned, or else an example from which one may yet be made."""
    pages = [(key, page) for key in keys if (page := project.pages.page(key))]
    samples = []
    for own in written_pages(template):
        if picture := next(iter(own.samples), ""):
            samples.append(SamplePage(picture, tuple(keys)))
        else:
            lying = (key for key, page in pages if own.page and lies_by_labels(own, page) is not None)
            samples.append(SamplePage(drawn_on=next(lying, None)))
    return samples


def _template_for(
    project: Project, keys: Sequence[PageKey], pages: Sequence[Page], draft: Draft | None
) -> Template | None:
    """The one in hand if it is empty or for such pages; or else the one that they have, or that they last taught."""
    usable = {stored.name: stored.template for stored in project.records.templates().usable.values()}
    last = project.settings.get(_LEARNED_FROM, {})
    theirs = [project.proposals.template_of(key) for key in keys]
    theirs += [last["template"] for key in keys if list(key) in last.get("pages", ())]
    own = usable.get(draft.name) if draft else None
    if own and not edits.members(own.root):
        return own
    if own and (own.name in theirs or any(fit_of(own, page).fits for page in pages)):
        theirs.insert(0, own.name)
    return next((usable[name] for name in theirs if name in usable and name not in BUILT_IN), None)


def _with_settings_of(earlier: Template, template: Template) -> Template:
    """What the author has said of a field, and no example can show, stays."""
    said = {each.path: each.item for each in fields(earlier)}
    samples, template = template.samples, replace(template, samples=())
    roles = {each.item.role for each in fields(template)}
    for each in fields(template):
        if each.path in said and (item := _merged(said[each.path], each.item, roles)) != each.item:
            template = edits.replaced(template, each.address, item)
    return replace(template, samples=samples)


def _merged(old: Item, new: Item, roles: Collection[str]) -> Item:
    shape = new.shape
    if isinstance(old.shape, Variable) and isinstance(shape, Variable) and old.shape.kind == shape.kind:
        shape = replace(shape, low=old.shape.low, high=old.shape.high, order=shape.order or old.shape.order)
        free_role = "" if old.role in roles else old.role
        new = replace(new, role=new.role or free_role, unit=new.unit or old.unit)
    return replace(new, shape=shape, loinc=old.loinc, ucum=old.ucum)
