"""Which question follows an answer, an edit of rows or an undo, where that is not the queue's next."""

from scanward.page import Box
from scanward.project import Decision, Project, Step
from scanward.project.records.questions import Question
from scanward.project.types import ROW, VALUE
from scanward.workflows.review.value_answers import question_at


def still_asked(project: Project, question: Question) -> Question | None:
    """The question itself if it still waits, or else what is left of its whole row."""
    places = (question.place, *(question.row.others if question.row else ()))
    return next(filter(None, (project.questions.find((question.source, question.key, at)) for at in places)), None)


def reopened(project: Project, question: Question) -> Question | None:
    """Its value as it now stands, whether that waits or not."""
    return question_at(project, question.key, question.place) if question.source == VALUE else None


def after_row_edit(project: Project, edit: Decision) -> Question | None:
    """On a cell where the edit was made, or else on the nearest. One that waits comes first."""
    if edit.key is None or edit.box is None:
        return None
    standings = (each for record in project.records.on_page(edit.key) for each in record.on_page(edit.key))
    ranked = [
        (_distance(cell.value.box, edit.box), not cell.waiting, number, cell.anchor.place)
        for number, cell in enumerate(standings)
        if cell.row.name and cell.value.box
    ]
    return question_at(project, edit.key, min(ranked)[-1]) if ranked else None


def after_undo(project: Project, step: Step) -> Question | None:
    """On what was undone or redone."""
    undone = [each for each in step.decisions if each.key]
    if undone and undone[0].kind == ROW:
        return after_row_edit(project, undone[0])
    places = {(each.key, each.place) for each in undone}
    asked = (each for key in reversed(step.keys) for each in project.questions.on_page(key))
    question = next((each for each in asked if (each.key, each.place) in places), None)
    if question is None and len(undone) == 1 and undone[0].key and undone[0].kind == VALUE:
        return question_at(project, undone[0].key, undone[0].place)
    return question


def _distance(cell: Box, area: Box) -> float:
    return max(area.y0 - cell.cy, cell.cy - area.y1, 0) + max(-cell.x_overlap(area), 0)
