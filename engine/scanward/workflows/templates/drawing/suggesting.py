"""Suggesting fields in a project: the page in hand is compared with others of its kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from scanward.errors import ScanwardError
from scanward.extraction.learning.propose import registration_of
from scanward.extraction.learning.suggestions import SuggestedField, Suggestion, items_of, suggest, with_fields
from scanward.extraction.page_text import PageText
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import name_problem
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.workflows.templates import paging, views
from scanward.workflows.templates.authoring import Draft, draft_of, names_in
from scanward.workflows.templates.drawing import boxes
from scanward.workflows.templates.drawing.boxes import AddedFields
from scanward.workflows.templates.drawing.screens import Screen, screen_for
from scanward.workflows.templates.page_groups import PageLooks
from scanward.workflows.templates.placement import place_in
from scanward.workflows.templates.samples.sample_maker import filled_page
from scanward.workflows.templates.scans import Scans, whole_page

OTHER_PAGES, OTHER_SCREENS = 6, 4


@dataclass(frozen=True, slots=True)
class Suggested:
    """What may be added to the `written` page of the `draft`, or to a new template. `keys` are the pages compared.

    The first is the one in hand, which `is_new_page` if it would become a further page of the template.
    """

    draft: Draft | None
    template_name: str
    written: int
    is_new_page: bool
    keys: Sequence[PageKey]
    page: Page
    suggestions: Sequence[Suggestion]
    screen: Screen | None = None

    @property
    def fields(self) -> list[SuggestedField]:
        return [field for each in self.suggestions for field in each.fields]


def suggested_fields(
    project: Project, draft: Draft | None, key: PageKey, between_pages: Callable[[], object] = lambda: None
) -> Suggested:
    """For the `draft` if it is empty or fits the page. It is slow, and saves nothing."""
    if (page := whole_page(project, key)) is None:
        raise ScanwardError("this page has not been read yet")
    begun = draft and edits.members(draft.sound.root)
    placement = place_in(Scans(project), project, draft, key, page) if draft and begun else None
    if placement and not (placement.matches or placement.is_new):
        draft = placement = None
    alike = PageLooks(project, between_pages).pages_like(key, OTHER_PAGES)
    others = {each: other for each in alike if (other := whole_page(project, each))}
    own = placement if placement and placement.matches else None
    registration = own.registration if own else registration_of(None, PageText(page))
    values = (*own.values, *views.values_on(project, key)) if own else ()
    known = [value.box for value in values if value.box and value.text]
    template = boxes.begun_on(project, draft, page, key)
    if screen := screen_for(project, template, boxes.kept_sample(project, draft), key):
        filled = {each: shown for each in list(others)[:OTHER_SCREENS] if (shown := filled_page(project, each))}
        if (placed := screen.suggestions(list(filled.values()), between_pages)) is not None:
            return Suggested(draft, template.name, 1, False, [key, *filled], page, placed, screen)
    found = suggest(page, list(others.values()), registration, names_in(template), known)
    written, is_new_page = (placement.page, placement.is_new) if placement else (1, False)
    return Suggested(draft, template.name, written, is_new_page, [key, *others], page, found)


def names_problem(suggested: Suggested, names: Iterable[str]) -> str:
    """Why the fields cannot have these names. Empty if they can."""
    taken = set(names_in(suggested.draft.sound)) if suggested.draft else set()
    for name in names:
        if problem := name_problem(name):
            return problem
        if name in taken:
            return f"there is a field named {name} already"
        taken.add(name)
    return ""


def add_suggested(
    project: Project, suggested: Suggested, names: Mapping[str, str], template_name: str = ""
) -> AddedFields:
    """The fields among `names`, each under its new name. `template_name` is for a new template. One step to undo."""
    draft, page, key = suggested.draft, suggested.page, suggested.keys[0]
    if (draft and draft_of(project, draft.name) != draft) or not project.pages.exists(key):
        raise ScanwardError("the template or its page has changed meanwhile. Ask for suggestions again")
    if problem := names_problem(suggested, names.values()):
        raise ScanwardError(problem)
    chosen = [own for each in suggested.suggestions if (own := with_fields(each, names))]
    if not chosen:
        raise ScanwardError("tick at least one field")
    template, written = boxes.begun_on(project, draft, page, key), suggested.written
    if template_name and draft is None:
        template = edits.with_name(template, template_name)
    if suggested.is_new_page:
        grown, note = boxes.with_new_page(template, written, page, items_of(chosen))
    else:
        present = list(paging.items_on(template, written).values())
        grown, note = edits.added(template, items_of(chosen, present), written), ""
    sample = suggested.screen.sample_for(grown) if suggested.screen else None
    return boxes.keep(project, boxes.Addition(draft, template, grown, page, key, note, sample))
