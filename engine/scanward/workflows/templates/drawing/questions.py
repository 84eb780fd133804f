"""What an author does with questions that are answered by a mark: drawing them, naming options, and adding up."""

from collections.abc import Collection, Sequence
from functools import reduce

from scanward.errors import ScanwardError
from scanward.extraction.marks.finding.items import items_for, labels_for, questions_in
from scanward.extraction.marks.finding.questions import Direction, FoundQuestion
from scanward.odl.editing import edits
from scanward.odl.editing.item_settings import ItemSettings, settings_at, with_settings
from scanward.odl.editing.option_edits import questions_of_same_grid, with_options_copied
from scanward.odl.resolve import Address, fields
from scanward.odl.tree import Expression, FieldName, Formula, Item, Marks, Operation, Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.workflows.templates.authoring import Draft, free_name, names_in, save
from scanward.workflows.templates.drawing import pen_boxes
from scanward.workflows.templates.drawing.boxes import Addition, begun_on
from scanward.workflows.templates.samples.sample_maker import filled_page

NO_OPTIONS = "No options were found in that box. Draw it round their boxes, or round the words that are ringed."
NO_SCORES = "No question has scores yet. Choose one, and give its options their scores."


def addition_for(
    project: Project, draft: Draft | None, page: Page, box: Box, key: PageKey, direction: Direction = ""
) -> Addition:
    """Questions where the box holds options, and else other fields. With a `direction`, the author says it does."""
    shown = filled_page(project, key)
    found = questions_in(shown.page if shown else page, shown.image if shown else None, box, direction)
    if found and shown:
        return pen_boxes.pen_addition(project, draft, key, shown, _placed(found))
    if found:
        template = begun_on(project, draft, page, key)
        return Addition(draft, template, edits.added(template, items_for(found, None, names_in(template))), page, key)
    if direction:
        raise ScanwardError(NO_OPTIONS)
    return pen_boxes.addition_for(project, draft, page, box, key)


def _placed(found: Sequence[FoundQuestion]) -> pen_boxes.ItemMaker:
    def make(to_zone: pen_boxes.ToZone, taken: Collection[str]) -> list[Item]:
        return [*labels_for(found, to_zone), *items_for(found, to_zone, taken)]

    return make


def change_with_grid(project: Project, draft: Draft, address: Address, settings: ItemSettings) -> None:
    """New names and scores for the options also go to the other questions of the grid."""
    old, template = settings_at(draft.sound, address), with_settings(draft.sound, address, settings)
    if (old.options, old.scores) != (settings.options, settings.scores):
        template = with_options_copied(template, address, questions_of_same_grid(draft.sound, address))
    save(project, draft.name, template, "Edit field")


def add_total(project: Project, draft: Draft) -> Address:
    """A computed field: the sum of all questions with scores."""
    terms: list[Expression] = [FieldName(path) for path in _scored(draft.sound)]
    if not terms:
        raise ScanwardError(NO_SCORES)
    total = Formula(reduce(lambda left, right: Operation("+", left, right), terms))
    grown = edits.added(draft.sound, [Item(total, free_name("total", names_in(draft.sound)))])
    save(project, draft.name, grown, "Add total")
    return (len(edits.members(grown.root)) - 1,)


def _scored(template: Template) -> list[str]:
    questions = ((each.path, each.item.shape) for each in fields(template) if isinstance(each.item.shape, Marks))
    return [path for path, marks in questions if any(option.score is not None for option in marks.options)]
